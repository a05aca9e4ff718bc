import {
  commands,
  languages,
  ProgressLocation,
  Uri,
  window,
  workspace,
  type ExtensionContext,
  type TextDocument,
} from "vscode";
import { CodeLensRequest, ExecuteCommandRequest } from "vscode-languageclient/node";
import { MARKER } from "../../../src/regions/markers.js";
import { sourceKind } from "../../../src/workspace/source-kind.js";
import { GENERATE, ORIGIN, type Client } from "./client.js";
import { BlockFolding, foldBlocks } from "./folding.js";
import { onUserSave } from "./saving.js";
import { Servers, Unavailable } from "./servers.js";
import { suggestInMarkdown } from "./suggestions.js";

const LOCK_FILES = "**/{package-lock.json,pnpm-lock.yaml,yarn.lock,bun.lock,.pnp.cjs}";
/** A package manager may write its lock before the last of its packages. */
const INSTALL_PAUSE_MS = 2000;

const servers = new Servers();
const told = new Set<string>();

export function activate({ subscriptions }: ExtensionContext): void {
  const locks = workspace.createFileSystemWatcher(LOCK_FILES);
  let timer: NodeJS.Timeout | undefined;
  const installed = (): void => {
    clearTimeout(timer);
    timer = setTimeout(refresh, INSTALL_PAUSE_MS);
  };
  subscriptions.push(
    locks,
    locks.onDidCreate(installed),
    locks.onDidChange(installed),
    workspace.onDidOpenTextDocument(serve),
    workspace.onDidGrantWorkspaceTrust(refresh),
    workspace.onDidChangeWorkspaceFolders(refresh),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("presharp.nodePath") && restart()),
    workspace.onDidChangeTextDocument(suggestInMarkdown),
    onUserSave(generateOnSave),
    languages.registerFoldingRangeProvider("*", new BlockFolding()),
    commands.registerCommand(GENERATE, generate),
    commands.registerCommand(ORIGIN, origin),
    commands.registerCommand("presharp.fold", () => window.activeTextEditor && foldBlocks(window.activeTextEditor)),
    commands.registerCommand("presharp.restart", restart),
  );
  void refresh();
}

export function deactivate(): Promise<void> {
  return servers.stopAll();
}

async function refresh(): Promise<void> {
  await servers.refresh();
  await Promise.all(workspace.textDocuments.map(serve));
}

async function restart(): Promise<void> {
  told.clear();
  await servers.stopAll();
  await refresh();
}

/** A missing server is worth one message, and only where there is a template. */
async function serve(document: TextDocument): Promise<Client | undefined> {
  try {
    return await servers.clientFor(document.uri);
  } catch (thrown) {
    if (!(thrown instanceof Unavailable)) throw thrown;
    if (told.has(thrown.message) || !workspace.isTrusted || document.uri.scheme !== "file") return undefined;
    if (sourceKind(document.fileName) === "regions" && !document.getText().includes(MARKER)) return undefined;
    told.add(thrown.message);
    void window.showWarningMessage(thrown.message);
    return undefined;
  }
}

/** The server's lenses, actions and links name their file. The palette and keys mean the active one. */
async function withClient(given: unknown, body: (client: Client, uri: string) => Promise<unknown>): Promise<void> {
  const uri = typeof given === "string" ? Uri.parse(given) : window.activeTextEditor?.document.uri;
  try {
    if (!uri) throw new Unavailable("Open a file first.");
    const client = await servers.clientFor(uri);
    await body(client, client.code2ProtocolConverter.asUri(uri));
  } catch (thrown) {
    if (!(thrown instanceof Unavailable)) throw thrown;
    void window.showWarningMessage(thrown.message);
  }
}

function generate(given?: unknown): Promise<void> {
  return withClient(given, async (client, uri) => {
    if (await canGenerate(client, uri)) await execute(client, GENERATE, uri);
    else void window.showInformationMessage("This file has no template of its own to run.");
  });
}

function origin(given?: unknown, line: unknown = window.activeTextEditor?.selection.active.line): Promise<void> {
  return withClient(given, (client, uri) => execute(client, ORIGIN, uri, line));
}

async function generateOnSave(document: TextDocument): Promise<void> {
  if (!workspace.getConfiguration("presharp", document).get<boolean>("generateOnSave")) return;
  const client = await serve(document);
  if (!client) return;
  const uri = client.code2ProtocolConverter.asUri(document.uri);
  if (await canGenerate(client, uri)) await execute(client, GENERATE, uri);
}

async function canGenerate(client: Client, uri: string): Promise<boolean> {
  const lenses = await client.sendRequest(CodeLensRequest.type, { textDocument: { uri } });
  return lenses?.some(({ command }) => command?.command === GENERATE) ?? false;
}

async function execute(client: Client, command: string, ...words: unknown[]): Promise<void> {
  await window.withProgress({ location: ProgressLocation.Window, title: "Running presharp" }, () =>
    client.sendRequest(ExecuteCommandRequest.type, { command, arguments: words }),
  );
}
