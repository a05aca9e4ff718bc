import fs from "node:fs";
import type { Documents } from "./documents.js";

/** The disk is looked at again after this many times as long as the last look took, so that a large project stays quick. */
const REST = 20;

/** Remembers the state of each file and folder that TypeScript asked about, since it never asks twice. */
export class Changes {
  readonly #documents: Documents;
  readonly #states = new Map<string, string>();
  readonly #buffered = new Set<string>();
  #nextLook = 0;

  constructor(documents: Documents) {
    this.#documents = documents;
  }

  note(file: string): void {
    if (!this.#states.has(file)) this.#states.set(file, this.#stateOf(file));
  }

  expectSome(): void {
    this.#nextLook = 0;
  }

  /** The scripts whose text has changed, or `all` where imports may now lead elsewhere. */
  take(): string[] | "all" {
    const start = performance.now();
    const isDue = start >= this.#nextLook;
    const changed: string[] = [];
    for (const file of isDue ? this.#states.keys() : new Set([...this.#buffered, ...this.#documents.files])) {
      const before = this.#states.get(file);
      const now = before === undefined ? before : this.#stateOf(file);
      if (now === undefined || now === before) continue;
      if (now === "" || before === "" || !/\.[cm]?[jt]sx?$/.test(file)) return "all";
      this.#states.set(file, now);
      changed.push(file);
    }
    if (isDue) this.#nextLook = start + (performance.now() - start) * REST;
    return changed;
  }

  forget(): void {
    this.#states.clear();
    this.#buffered.clear();
  }

  #stateOf(file: string): string {
    const buffer = this.#documents.bufferOf(file);
    if (buffer) {
      this.#buffered.add(file);
      return `buffer ${buffer.getText()}`;
    }
    try {
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      return !stats ? "" : stats.isDirectory() ? "folder" : `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    } catch {
      return "";
    }
  }
}
