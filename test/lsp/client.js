// An editor, as far as a language server can tell: the protocol library's client, with buffers that it keeps in step.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { createProtocolConnection } from "vscode-languageserver/node";

const CLI = path.join(import.meta.dirname, "../../bin/presharp.js");
const CURSOR = "‸";
const CAPABILITIES = {
  workspace: { applyEdit: true, workspaceEdit: { documentChanges: true, resourceOperations: ["create", "delete"] } },
  textDocument: { hover: { contentFormat: ["markdown"] } },
  general: { markdown: { parser: "marked" } },
  window: { showDocument: { support: true } },
};

export class Editor {
  buffers = new Map();
  /** The last diagnostics of each file, the messages, and the places that the server asked to show. */
  published = new Map();
  messages = [];
  shown = [];
  logged = [];
  #events = new EventEmitter();
  #version = 0;

  static async start(folder, { capabilities = CAPABILITIES, words = ["--stdio"], env, processId = null } = {}) {
    const editor = new Editor(folder, words, env);
    const rootUri = pathToFileURL(folder).href;
    editor.server = await editor.connection.sendRequest("initialize", { processId, rootUri, capabilities });
    await editor.connection.sendNotification("initialized", {});
    return editor;
  }

  constructor(folder, words, env) {
    this.folder = folder;
    this.child = spawn(process.execPath, [CLI, "--lsp", ...words], { cwd: folder, env, stdio: ["pipe", "pipe", 2] });
    this.exited = once(this.child, "exit");
    const connection = (this.connection = createProtocolConnection(this.child.stdout, this.child.stdin));
    connection.onNotification("textDocument/publishDiagnostics", (params) => {
      this.published.set(this.nameOf(params.uri), params);
      this.#events.emit("published");
    });
    connection.onNotification("window/showMessage", ({ message }) => this.messages.push(message));
    connection.onNotification("window/logMessage", ({ message }) => this.logged.push(message));
    connection.onRequest("window/showDocument", (params) => ({ success: this.shown.push(params) > 0 }));
    connection.onRequest("workspace/applyEdit", ({ edit }) => ({ applied: this.apply(edit) }));
    connection.onClose(() => connection.dispose());
    connection.listen();
  }

  uriOf(name) {
    return pathToFileURL(path.join(this.folder, name)).href;
  }

  nameOf(uri) {
    return path.relative(this.folder, fileURLToPath(uri)).replaceAll(path.sep, "/");
  }

  text(name) {
    return this.buffers.get(name)?.getText() ?? fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  #document(name) {
    return this.buffers.get(name) ?? TextDocument.create("", "", 0, this.text(name));
  }

  /** Opens the buffer or replaces its text. Gives the place of the ‸ in that text. */
  type(name, marked = this.text(name)) {
    const [uri, text] = [this.uriOf(name), marked.replace(CURSOR, "")];
    if (this.buffers.has(name)) this.change(name, [{ text }]);
    else {
      const version = ++this.#version;
      this.buffers.set(name, TextDocument.create(uri, "", version, text));
      this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "plaintext", version, text } });
    }
    return { textDocument: { uri }, position: this.buffers.get(name).positionAt(marked.indexOf(CURSOR)) };
  }

  /** The place of the ‸, in the first text of that file that is like `marked`. */
  at(name, marked) {
    const start = this.text(name).indexOf(marked.replace(CURSOR, ""));
    if (start < 0) throw new Error(`${name} has no ${marked}`);
    if (!this.buffers.has(name)) this.type(name);
    const position = this.buffers.get(name).positionAt(start + marked.indexOf(CURSOR));
    return { textDocument: { uri: this.uriOf(name) }, position };
  }

  change(name, contentChanges) {
    const { uri, version } = TextDocument.update(this.buffers.get(name), contentChanges, ++this.#version);
    this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
  }

  save(name) {
    fs.mkdirSync(path.dirname(path.join(this.folder, name)), { recursive: true });
    fs.writeFileSync(path.join(this.folder, name), this.text(name));
    this.notify("textDocument/didSave", { textDocument: { uri: this.uriOf(name) } });
  }

  close(...names) {
    for (const name of names.length > 0 ? names : [...this.buffers.keys()]) {
      this.buffers.delete(name);
      this.notify("textDocument/didClose", { textDocument: { uri: this.uriOf(name) } });
    }
  }

  /** Changes buffers, and saves none. */
  apply({ changes = {}, documentChanges = [] }) {
    const plain = Object.entries(changes).map(([uri, edits]) => ({ textDocument: { uri, version: null }, edits }));
    for (const { kind, uri, textDocument, edits } of [...plain, ...documentChanges]) {
      const name = this.nameOf(uri ?? textDocument.uri);
      if (kind === "create") {
        // As in VS Code and Neovim, the new file is on the disk at once, and its text is not.
        this.type(name, "");
        this.save(name);
      } else if (kind === "delete") {
        if (this.buffers.has(name)) this.close(name);
        fs.rmSync(path.join(this.folder, name));
      } else {
        if (textDocument.version !== null && textDocument.version !== this.buffers.get(name)?.version) return false;
        if (!this.buffers.has(name)) this.type(name);
        this.type(name, TextDocument.applyEdits(this.buffers.get(name), edits));
      }
    }
    return true;
  }

  notify(method, params) {
    void this.connection.sendNotification(method, params);
  }

  ask(feature, params) {
    return this.connection.sendRequest(`textDocument/${feature}`, params);
  }

  run(command, ...words) {
    return this.connection.sendRequest("workspace/executeCommand", { command, arguments: words });
  }

  async completions(params) {
    const answer = await this.ask("completion", params);
    return answer?.items ?? answer ?? [];
  }

  async labels(params) {
    return (await this.completions(params)).map(({ label }) => label);
  }

  /** A range as `line:column text`, counted from 1. */
  show(name, range) {
    return `${range.start.line + 1}:${range.start.character + 1} ${this.#document(name).getText(range)}`;
  }

  places(locations) {
    return locations.map(({ uri, range }) => `${this.nameOf(uri)}:${this.show(this.nameOf(uri), range)}`).toSorted();
  }

  /** What is shown now, as `line:column text: code`. */
  problems(name) {
    return (this.published.get(name)?.diagnostics ?? []).map(
      ({ range, code, message }) => `${this.show(name, range)}: ${/^TS\d+/.exec(message)?.[0] ?? code}`,
    );
  }

  /** Types that text, and waits for its diagnostics. */
  async check(name, text) {
    this.type(name, text);
    const { version } = this.buffers.get(name);
    while (this.published.get(name)?.version !== version) await once(this.#events, "published");
    return this.problems(name);
  }

  async stop() {
    if (this.child.exitCode !== null || this.child.signalCode !== null) return this.child.exitCode;
    await this.connection.sendRequest("shutdown");
    this.notify("exit");
    return (await this.exited)[0];
  }
}
