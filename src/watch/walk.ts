import path from "node:path";
import type { Settings } from "../config/settings.js";
import { discover, type Discovery } from "../workspace/discover.js";
import { isInside, LOCK_NAME } from "../workspace/paths.js";
import { select } from "../workspace/patterns.js";
import type { Difference, Snapshot } from "./snapshot.js";

const IGNORE_NAME = ".gitignore";

/** The files that a plain run would find, searched for again whenever a change may add or remove one. */
export class Walk {
  found: Discovery;
  /** The files and folders that were named, which need not exist. */
  readonly starts: string[];
  readonly #discover: () => Discovery;

  constructor(settings: Settings, snapshot: Snapshot) {
    this.#discover = () => discover(settings, (folder) => snapshot.track(folder));
    this.starts = settings.include.map((pattern) => select(pattern).start);
    this.found = this.#discover();
  }

  /** Gives the files that those changes brought into the run, or took out of it. */
  update(differences: Difference[]): string[] {
    const rulesChanged = differences.some(({ file }) => path.basename(file) === IGNORE_NAME);
    if (!rulesChanged && !differences.some(({ file, cameOrWent }) => cameOrWent && this.#mayChangeWalk(file)))
      return [];

    const before = this.found.candidates;
    this.found = this.#discover();
    const changed: string[] = [];
    for (const [file, candidate] of this.found.candidates) {
      const earlier = before.get(file);
      if (!earlier || (rulesChanged && earlier.isSkipped?.(file) !== candidate.isSkipped?.(file))) changed.push(file);
    }
    for (const file of before.keys()) if (!this.found.candidates.has(file)) changed.push(file);
    return changed;
  }

  #mayChangeWalk(file: string): boolean {
    return (
      this.found.folders.has(path.dirname(file)) ||
      this.found.candidates.has(file) ||
      path.basename(file) === LOCK_NAME ||
      this.starts.some((start) => isInside(file, start))
    );
  }
}
