import fs from "node:fs";
import path from "node:path";
import { foldersUp, isInside } from "../workspace/paths.js";
import type { Change } from "../workspace/write.js";
import { isNewerThan, type Snapshot } from "./snapshot.js";

/** The folders that one run writes in. Its writes make them, remove them and change their times, and that is no news. */
export class Footprint {
  readonly #started = Date.now();
  readonly #before = new Map<string, { existed: boolean; wasChanged: boolean }>();
  readonly #snapshot: Snapshot;
  readonly #root: string;

  constructor(snapshot: Snapshot, root: string) {
    this.#snapshot = snapshot;
    this.#root = root;
  }

  beforeWriting(pending: Change[]): void {
    for (const { file } of pending) {
      for (const folder of foldersUp(path.dirname(file))) {
        if (this.#before.has(folder) || !isInside(this.#root, folder)) break;
        // From here on its time tells nothing, so it must be followed.
        this.#snapshot.track(folder);
        this.#before.set(folder, { existed: fs.existsSync(folder), wasChanged: isNewerThan(this.#started, folder) });
      }
    }
  }

  foldersThatCameOrWent(): string[] {
    return [...this.#before]
      .filter(([folder, { existed }]) => existed !== fs.existsSync(folder))
      .map(([folder]) => folder);
  }

  /** For a file that the run did not write, or any folder. */
  wasChangedByOthers(file: string): boolean {
    return this.#before.get(file)?.wasChanged ?? isNewerThan(this.#started, file);
  }
}
