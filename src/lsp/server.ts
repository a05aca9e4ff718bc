// `presharp --lsp`. A bundle of its own, so that no other run loads it.
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  createConnection,
  DidChangeWatchedFilesNotification,
  ErrorCodes,
  FileChangeType,
  ResponseError,
  TextDocuments,
  TextDocumentSyncKind,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { load } from "../load.js";
import { loadTypeScript } from "../typescript/connection.js";
import { Board } from "./board.js";
import { Checks } from "./checks.js";
import { Commands, GENERATE, ORIGIN } from "./commands.js";
import { Compiler } from "./compiler.js";
import { Documents, fileOf } from "./documents.js";
import { answerQuestions } from "./features.js";
import { Project } from "./project.js";
import type { Session } from "./session.js";

const WATCHED = "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,json,presharp,lock}";
const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [".", '"', "'", "/", "@"], resolveProvider: true },
  hoverProvider: true,
  signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: [")"] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: true,
  codeLensProvider: {},
  executeCommandProvider: { commands: [GENERATE, ORIGIN] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** The protocol library ends the process when the editor says so, closes the input or dies. */
export async function serve(): Promise<void> {
  const connection = createConnection(process.stdin, process.stdout);
  const buffers = new TextDocuments(TextDocument);
  const documents = new Documents(buffers);
  const project = new Project(documents);
  const compiler = new Compiler(await loadTypeScript(), documents, (message) => connection.console.warn(message));
  const board = new Board(connection, documents);
  const session: Session = { connection, capabilities: {}, documents, project, compiler, board };
  const checks = new Checks(session);
  const commands = new Commands(session);
  const diskChanged = (file?: string): void => {
    project.diskMayHaveChanged(file);
    compiler.diskMayHaveChanged();
    checks.all();
  };
  const withFile =
    (handle: (file: string, uri: string) => void) =>
    ({ document: { uri } }: { document: TextDocument }): void => {
      const file = fileOf(uri);
      if (file !== undefined) handle(file, uri);
    };

  let folders: string[] = [];
  connection.onInitialize(({ capabilities, workspaceFolders, rootUri, processId }) => {
    if (processId) compiler.editorId = processId;
    session.capabilities = capabilities;
    documents.setFolders((folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])));
    const { version } = load<{ version: string }>("./package.json");
    return { capabilities: CAPABILITIES, serverInfo: { name: "presharp", version } };
  });
  connection.onInitialized(() => {
    const { workspace } = session.capabilities;
    if (workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: WATCHED }] })
        .catch(() => {});
    }
    if (!workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const kept = folders.filter((folder) => !removed.some(({ uri }) => uri === folder));
      documents.setFolders((folders = [...kept, ...added.map(({ uri }) => uri)]));
      diskChanged();
    });
  });
  connection.onShutdown(() => compiler.close());

  // The library reports an opening as a change too.
  let justOpened: string | undefined;
  buffers.onDidOpen(
    withFile((file, uri) => {
      documents.opened((justOpened = file), uri);
      project.noticed(file);
    }),
  );
  buffers.onDidChangeContent(
    withFile((file) => {
      if (file !== justOpened) commands.edited(file);
      justOpened = undefined;
      checks.edited(file);
    }),
  );
  buffers.onDidSave(withFile(diskChanged));
  buffers.onDidClose(
    withFile((file) => {
      board.post(file, []);
      commands.closed(file);
      documents.closed(file);
      diskChanged(file);
    }),
  );
  connection.onDidChangeWatchedFiles(({ changes }) => {
    // No import leads to a new file of global declarations, so nothing has looked for it.
    if (changes.some(({ uri, type }) => type === FileChangeType.Created && /\.d\.[cm]?ts$/.test(uri))) compiler.close();
    diskChanged(changes.length === 1 ? fileOf(changes[0]?.uri ?? "") : undefined);
  });

  connection.onExecuteCommand(({ command, arguments: [uri, line] = [] }) => {
    const file = typeof uri === "string" ? fileOf(uri) : undefined;
    if (file !== undefined && command === GENERATE) return commands.generate(file);
    if (file !== undefined && command === ORIGIN && Number.isInteger(line) && line >= 0)
      return commands.origin(file, line);
    const usage = `The commands are ${GENERATE} with a file's URI, and ${ORIGIN} with a file's URI and a line.`;
    return new ResponseError(ErrorCodes.InvalidParams, usage);
  });
  answerQuestions(session);
  buffers.listen(connection);
  connection.listen();
}
