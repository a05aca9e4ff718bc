import path from "node:path";
import { discover, type Discovery, type Scope } from "../workspace/discover.js";
import { isInside, LOCK_NAME } from "../workspace/paths.js";
import { select } from "../workspace/patterns.js";
import type { Difference, Snapshot } from "./snapshot.js";

const IGNORE_NAME = ".gitignore";

/** What a plain run would find, kept up to date. */
export class Tree {
  found: Discovery;
  /** The files and folders that were named, which need not exist. */
  readonly starts: string[];
  readonly #walk: () => Discovery;

  constructor(scope: Scope, snapshot: Snapshot) {
    this.#walk = () => discover(scope, (folder) => snapshot.track(folder));
    this.starts = scope.include.map((pattern) => select(pattern).start);
    this.found = this.#walk();
  }

  /** Gives the files that a run now takes and did not, or the reverse. */
  update(differences: Difference[]): string[] {
    const rulesChanged = differences.some(({ file }) => path.basename(file) === IGNORE_NAME);
    if (!rulesChanged && !differences.some(({ file, cameOrWent }) => cameOrWent && this.#shapes(file))) return [];

    const before = this.found.candidates;
    this.found = this.#walk();
    const changed: string[] = [];
    for (const [file, candidate] of this.found.candidates) {
      const earlier = before.get(file);
      if (!earlier || (rulesChanged && earlier.isSkipped?.(file) !== candidate.isSkipped?.(file))) changed.push(file);
    }
    for (const file of before.keys()) if (!this.found.candidates.has(file)) changed.push(file);
    return changed;
  }

  #shapes(file: string): boolean {
    return (
      this.found.folders.has(path.dirname(file)) ||
      this.found.candidates.has(file) ||
      path.basename(file) === LOCK_NAME ||
      this.starts.some((start) => isInside(file, start))
    );
  }
}
