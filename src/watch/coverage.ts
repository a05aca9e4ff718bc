import path from "node:path";
import { load } from "../load.js";
import type { Inputs } from "../workspace/reader.js";
import { foldersUp, isInside } from "../workspace/paths.js";
import type { Glob } from "../workspace/view.js";
import type { Snapshot } from "./snapshot.js";

/** Makes a snapshot track the folders in which a change to some files or globs would show. */
export class Coverage {
  /** The folders of the files and of possible matches. For a missing folder, the nearest one above it that exists. */
  readonly folders = new Set<string>();
  readonly #above = new Set<string>();
  readonly #seen = new Set<string>();
  readonly #snapshot: Snapshot;
  readonly #root: string;

  constructor(snapshot: Snapshot, root: string) {
    this.#snapshot = snapshot;
    this.#root = root;
  }

  readonly includes = (folder: string): boolean => this.folders.has(folder) || this.#above.has(folder);

  add({ files, globs }: Inputs): this {
    for (const file of files) this.#addFolder(path.dirname(file));
    for (const glob of globs) if (this.#isNew(JSON.stringify(glob))) this.#addGlob(glob);
    return this;
  }

  #addFolder(start: string): void {
    if (!this.#isNew(start)) return;
    let isAbove = false;
    // Track the parents up to the root too, because a watch does not report that a folder above it was renamed.
    for (const folder of foldersUp(start)) {
      if (isAbove && this.#above.has(folder)) return;
      if (!this.#snapshot.track(folder)) continue;
      (isAbove ? this.#above : this.folders).add(folder);
      if (isInside(folder, this.#root)) return;
      isAbove = true;
    }
  }

  #addGlob({ folder, patterns }: Glob): void {
    for (const task of load<typeof import("fast-glob")>("fast-glob").generateTasks(patterns)) {
      for (const pattern of task.positive) {
        const { base, glob, isGlob } = load<typeof import("picomatch")>("picomatch").scan(pattern, { unescape: true });
        const start = path.resolve(folder, isGlob ? base : path.dirname(base));
        this.#addFolder(start);
        this.#descend(start, glob, glob.includes("**") ? Infinity : glob.split("/").length - 1);
      }
    }
  }

  #descend(folder: string, pattern: string, depth: number): void {
    for (const inner of depth > 0 ? this.#snapshot.list(folder, "folder") : []) {
      if (!mayEnter(pattern, path.basename(inner)) || !this.#snapshot.track(inner)) continue;
      this.folders.add(inner);
      this.#descend(inner, pattern, depth - 1);
    }
  }

  #isNew(key: string): boolean {
    return this.#seen.size < this.#seen.add(key).size;
  }
}

function mayEnter(pattern: string, name: string): boolean {
  if (name === "node_modules") return pattern.includes(name);
  return name !== ".git" && (!name.startsWith(".") || /(^|[/(|])\..*\//.test(pattern));
}
