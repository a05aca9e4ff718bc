import fs from "node:fs";
import { Problem } from "../diagnostics/diagnostic.js";
import { decodeInput } from "./encoding.js";
import { realPath, relativePath } from "./paths.js";
import type { FileView, Glob } from "./view.js";

export interface Inputs {
  /** Real paths, those that were looked for and not found included. */
  files: string[];
  globs: Glob[];
}

export const NO_INPUTS: Readonly<Inputs> = { files: [], globs: [] };

interface ReaderSettings {
  encoding: string | undefined;
  /** The folder that paths in messages are relative to. */
  cwd: string;
}

/** Reads files for one template, and remembers them as its inputs. */
export class Reader {
  readonly view: FileView;
  readonly #settings: ReaderSettings;
  readonly #files = new Set<string>();
  readonly #globs: Glob[] = [];

  constructor(view: FileView, settings: ReaderSettings) {
    this.view = view;
    this.#settings = settings;
  }

  get encoding(): string | undefined {
    return this.#settings.encoding;
  }

  get inputs(): Inputs {
    return { files: [...this.#files], globs: this.#globs };
  }

  /** Returns the real path. */
  record(file: string): string {
    return this.recordReal(realPath(file));
  }

  recordReal(real: string): string {
    this.#files.add(real);
    return real;
  }

  /** A file that must be there. */
  bytes(file: string, isSource = false): { file: string; bytes: Buffer } {
    const real = this.record(file);
    const bytes = this.view.read(real, isSource);
    if (bytes) return { file: real, bytes };
    const name = relativePath(this.#settings.cwd, file);
    const isFolder = fs.existsSync(real) && !this.view.changes.has(real);
    const message = isFolder ? `${name} is not a file.` : `There is no file ${name}.`;
    throw new Problem("unreadable", `${message} Check the path, which is relative to the template's file.`);
  }

  text(file: string, isSource = false): { file: string; text: string } {
    const { file: real, bytes } = this.bytes(file, isSource);
    return { file: real, text: decodeInput(real, bytes, this.encoding) };
  }

  /** A template or a module. */
  readonly source = (file: string): { file: string; text: string } => this.text(file, true);

  glob(glob: Glob): string[] {
    this.#globs.push(glob);
    return this.view.glob(glob);
  }
}
