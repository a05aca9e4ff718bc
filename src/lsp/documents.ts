import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocuments } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { readFile } from "../workspace/disk.js";
import { decode } from "../workspace/encoding.js";
import { isInside, realPath } from "../workspace/paths.js";
import { FileView } from "../workspace/view.js";

/** The editor's buffers and folders, by real path. Only those with a `file:` URI count. */
export class Documents {
  readonly #buffers: TextDocuments<TextDocument>;
  readonly #uris = new Map<string, string>();
  readonly #bytes = new WeakMap<TextDocument, { text: string; bytes: Buffer }>();
  #folders: { given: string; real: string }[] = [];

  constructor(buffers: TextDocuments<TextDocument>) {
    this.#buffers = buffers;
  }

  setFolders(uris: string[]): void {
    const given = uris.flatMap((uri) => pathOf(uri) ?? []).sort((first, second) => second.length - first.length);
    this.#folders = given.map((folder) => ({ given: folder, real: realPath(folder) }));
  }

  opened(file: string, uri: string): void {
    this.#uris.set(file, uri);
  }

  closed(file: string): void {
    this.#uris.delete(file);
  }

  get files(): string[] {
    return [...this.#uris.keys()];
  }

  /** The folder that a run for this file starts in. */
  folderOf(file: string): string {
    return this.#folders.find(({ real }) => isInside(real, file))?.real ?? path.dirname(file);
  }

  /** As the editor spells it, or else it would open the file a second time. */
  uriOf(file: string): string {
    const folder = this.#folders.find(({ real }) => isInside(real, file));
    const given = folder ? path.join(folder.given, path.relative(folder.real, file)) : file;
    return this.#uris.get(file) ?? pathToFileURL(given).href;
  }

  bufferOf(file: string): TextDocument | undefined {
    const uri = this.#uris.get(file);
    return uri === undefined ? undefined : this.#buffers.get(uri);
  }

  /** From the buffer or the disk. A byte-order mark that the editor counts as a column stays one. */
  textOf(file: string, encoding?: string): string | undefined {
    const buffered = this.bufferOf(file)?.getText();
    if (buffered !== undefined) return buffered.replace(/^\uFEFF/, " ");
    const bytes = readFile(file, true);
    return bytes && decode(bytes, encoding).text;
  }

  /** The disk, with the buffers laid over it. */
  view(): FileView {
    const view = new FileView();
    for (const file of this.files) {
      const buffer = this.bufferOf(file);
      if (!buffer) continue;
      const text = buffer.getText();
      let known = this.#bytes.get(buffer);
      if (known?.text !== text) this.#bytes.set(buffer, (known = { text, bytes: Buffer.from(text) }));
      view.changes.set(file, known.bytes);
    }
    return view;
  }
}

export function fileOf(uri: string): string | undefined {
  const file = pathOf(uri);
  return file === undefined ? undefined : realPath(file);
}

function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}
