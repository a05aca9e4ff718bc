import path from "node:path";
import { CancellationTokenSource, Uri, workspace, type LogOutputChannel } from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  type DynamicFeature,
  type Middleware,
  type StaticFeature,
  type WorkspaceEdit,
} from "vscode-languageclient/node";
import type { Installation } from "./installation.js";
import { saveQuietly } from "./saving.js";

export const GENERATE = "presharp.generate";
export const ORIGIN = "presharp.origin";

export interface Launch {
  installation: Installation;
  node: string;
  cwd: string;
  output: LogOutputChannel;
  /** Whether another installation answers for that file. */
  isForeign: (uri: Uri) => boolean;
}

/** The connection to one installation's server. */
export class Client extends LanguageClient {
  constructor({ installation: { root, nodeOptions }, node, cwd, output, isForeign }: Launch) {
    const env = { ...process.env, NODE_OPTIONS: [...nodeOptions, process.env["NODE_OPTIONS"] ?? ""].join(" ").trim() };
    super(
      "presharp",
      "PreSharp",
      { command: node, args: [path.join(root, "bin/presharp.js"), "--lsp"], options: { cwd, env } },
      {
        // Any file can hold a region, or be read or written by one.
        documentSelector: [{ scheme: "file" }],
        outputChannel: output,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        markdown: { isTrusted: { enabledCommands: [ORIGIN] } },
        middleware: middleware(isForeign),
      },
    );
  }

  /** A command can be registered only once, so the extension does that for all servers. */
  override registerFeature(feature: StaticFeature | DynamicFeature<unknown>): void {
    if ("registrationType" in feature && feature.registrationType.method === ExecuteCommandRequest.method) return;
    super.registerFeature(feature);
  }
}

function middleware(isForeign: Launch["isForeign"]): Middleware {
  return {
    async sendRequest(type, params, token, next) {
      const uri = (params as { textDocument?: { uri: string } } | undefined)?.textDocument?.uri;
      return uri !== undefined && isForeign(Uri.parse(uri)) ? (null as never) : next(type, params, token);
    },
    handleDiagnostics: (uri, diagnostics, next) => next(uri, isForeign(uri) ? [] : diagnostics),
    workspace: {
      // An output and its lock must reach the disk together. Unsaved work stays the user's to save.
      async handleApplyEdit(params, next) {
        const unsaved = new Set(workspace.textDocuments.filter(({ isDirty }) => isDirty));
        const result = await next(params, new CancellationTokenSource().token);
        const edited = new Set(urisIn(params.edit).map((uri) => Uri.parse(uri).toString()));
        const documents = workspace.textDocuments.filter((each) => edited.has(each.uri.toString()));
        if ("applied" in result && result.applied) await saveQuietly(documents.filter((each) => !unsaved.has(each)));
        return result;
      },
    },
  };
}

function urisIn({ changes = {}, documentChanges = [] }: WorkspaceEdit): string[] {
  return [
    ...Object.keys(changes),
    ...documentChanges.flatMap((each) => ("edits" in each ? each.textDocument.uri : [])),
  ];
}
