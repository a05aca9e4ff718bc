import fs from "node:fs";
import path from "node:path";
import { hash } from "../hash.js";
import { makeCacheFolder } from "./cache-place.js";
import { readFile } from "./disk.js";
import { sweep, temporariesIn, temporaryBeside } from "./temporaries.js";

const CHECKSUM_LENGTH = 16;

/**
 * Keeps bytes by key between runs. An entry is replaced whole and carries a checksum, so whatever happens to it can
 * only cause a miss. Nothing here throws: a cache that cannot be used only costs time.
 */
export class CacheFolder {
  readonly #folder: string;
  readonly #limits: { files: number; bytes: number };

  constructor(folder: string, limits: { files: number; bytes: number }) {
    this.#folder = folder;
    this.#limits = limits;
  }

  read(key: string): Buffer | undefined {
    try {
      const stored = readFile(this.#pathOf(key), true);
      const content = stored?.subarray(CHECKSUM_LENGTH);
      const checksum = stored?.toString("latin1", 0, CHECKSUM_LENGTH);
      return content && checksum === hash(content, CHECKSUM_LENGTH) ? content : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, content: Buffer): void {
    if (content.length > this.#limits.bytes / 8) return;
    const target = this.#pathOf(key);
    const temporary = temporaryBeside(target);
    try {
      makeCacheFolder(this.#folder);
      fs.writeFileSync(temporary, Buffer.concat([Buffer.from(hash(content, CHECKSUM_LENGTH)), content]));
      fs.renameSync(temporary, target);
    } catch {
      sweep([temporary]);
    }
  }

  /** Removes the entries that were written longest ago, until the rest is within the limits. */
  prune(): void {
    try {
      sweep(temporariesIn(this.#folder));
      const files = fs.readdirSync(this.#folder).flatMap((name) => {
        const file = path.join(this.#folder, name);
        const stats = fs.lstatSync(file, { throwIfNoEntry: false });
        return stats?.isFile() ? { file, size: stats.size, time: stats.mtimeMs } : [];
      });
      let bytes = 0;
      for (const [index, { file, size }] of files.sort((first, second) => second.time - first.time).entries()) {
        if ((bytes += size) > this.#limits.bytes || index >= this.#limits.files) fs.rmSync(file, { force: true });
      }
    } catch {
      // The folder is missing or read-only.
    }
  }

  #pathOf(key: string): string {
    return path.join(this.#folder, hash(key, 32));
  }
}
