import path from "node:path";
import { diagnosticOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { contentHash, readLock, type Lock, type LockEntry } from "../workspace/lock.js";
import { LOCK_NAME } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";

/** The locks that a run knows of, as one. */
export class Ledger {
  readonly locks = new Map<string, Lock>();
  /** Why a lock cannot be used, by its file. */
  readonly unusable = new Map<string, Diagnostic>();
  readonly byFile = new Map<string, LockEntry[]>();
  readonly byTemplate = new Map<string, LockEntry[]>();
  readonly #buffers: FileView["changes"];

  /** An editor's `unsaved` buffers stand in for locks and outputs alike, since it gets the two together. */
  constructor(folders: Iterable<string>, unsaved?: FileView) {
    this.#buffers = new Map(unsaved?.changes);
    for (const folder of folders) {
      const file = path.join(folder, LOCK_NAME);
      try {
        this.locks.set(file, readLock(file, this.#buffers.get(file) ?? undefined));
      } catch (thrown) {
        this.unusable.set(file, diagnosticOf(thrown));
      }
      for (const entry of this.locks.get(file)?.entries ?? []) this.add(entry);
    }
  }

  add(entry: LockEntry): void {
    addTo(this.byFile, entry.file, entry);
    addTo(this.byTemplate, entry.template, entry);
  }

  isKept(file: string): boolean {
    return this.byFile.get(file)?.some((entry) => entry.isKept) ?? false;
  }

  get diagnostics(): Diagnostic[] {
    return [...this.unusable.values(), ...[...this.locks.values()].flatMap((lock) => lock.diagnostics)];
  }

  /** Whether a file is listed, and has the content that presharp gave it. */
  isUnedited(file: string, content: Buffer): boolean {
    const entries = this.byFile.get(file);
    const hash = entries && contentHash(this.#buffers.get(file) ?? content);
    return entries?.some((entry) => entry.hash === hash) ?? false;
  }
}

export function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
