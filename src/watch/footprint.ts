import fs from "node:fs";
import path from "node:path";
import { foldersUp, isInside } from "../workspace/paths.js";
import type { Change } from "../workspace/write.js";
import { isNewerThan, type Snapshot } from "./snapshot.js";

/** The folders that one run writes in, as they were before, to tell the run's own changes from those of others. */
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
        // The run's write will change the folder's time, so only a watch can show what others do in it afterwards.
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

  /** Whether it changed since the run began. It must be a folder, or a file that the run did not write. */
  wasChangedByOthers(file: string): boolean {
    return this.#before.get(file)?.wasChanged ?? isNewerThan(this.#started, file);
  }
}
