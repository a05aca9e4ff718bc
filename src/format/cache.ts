import fs from "node:fs";
import path from "node:path";
import { hash } from "../hash.js";
import { sweep, temporariesIn, temporaryBeside } from "../workspace/temporaries.js";
import type { Verdict } from "./tool.js";

/** Changes whenever the stored form does, or the way in which a formatter is called. */
const VERSION = 2;
const CHECKSUM_LENGTH = 16;
/** Kept for a file beyond those of the latest run, so that going back to a branch is quick. */
const OLDER_VERDICTS = 6;
const MOST_FILES = 20_000;
const MOST_BYTES = 128 * 1024 * 1024;

/** `null` stands for a text that is formatted already. */
type Entries = Map<string, Verdict | null>;

/**
 * Remembers formatters' verdicts, in one cache file for each formatted file. A cache file is replaced whole and
 * carries a checksum, so whatever happens to it can only cause a miss.
 */
export class VerdictCache {
  readonly #folder: string;
  readonly #pages = new Map<string, { stored: Entries; used: Entries; hasNews: boolean }>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  async verdict(file: string, fingerprint: string, text: string, compute: () => Promise<Verdict>): Promise<Verdict> {
    let page = this.#pages.get(file);
    if (!page) this.#pages.set(file, (page = { stored: this.#read(file), used: new Map(), hasNews: false }));
    const key = hash(fingerprint + text, 32);
    let entry = page.used.has(key) ? page.used.get(key) : page.stored.get(key);
    if (entry === undefined) {
      const verdict = await compute();
      entry = verdict.kind === "formatted" && verdict.text === text ? null : verdict;
      page.hasNews = true;
    }
    page.used.set(key, entry);
    return entry ?? { kind: "formatted", text };
  }

  /** Writes what was learnt, and gives whether there was any. */
  save(): boolean {
    const changed = [...this.#pages].filter(([, { hasNews }]) => hasNews);
    this.#pages.clear();
    try {
      if (changed.length > 0) fs.mkdirSync(this.#folder, { recursive: true });
      for (const [file, { stored, used }] of changed) {
        const older = [...stored].filter(([key]) => !used.has(key)).slice(0, OLDER_VERDICTS);
        this.#write(file, JSON.stringify([...used, ...older]));
      }
    } catch {
      // A cache that cannot be written only costs time.
    }
    return changed.length > 0;
  }

  /** Removes the files that were written longest ago, until the rest is within the limits. */
  prune(): void {
    sweep(temporariesIn(this.#folder));
    try {
      const files = fs.readdirSync(this.#folder).flatMap((name) => {
        const file = path.join(this.#folder, name);
        const stats = fs.lstatSync(file, { throwIfNoEntry: false });
        return stats?.isFile() ? { file, size: stats.size, time: stats.mtimeMs } : [];
      });
      let bytes = 0;
      for (const [index, { file, size }] of files.sort((first, second) => second.time - first.time).entries()) {
        if ((bytes += size) > MOST_BYTES || index >= MOST_FILES) fs.rmSync(file, { force: true });
      }
    } catch {
      // The same.
    }
  }

  #pathOf(file: string): string {
    return path.join(this.#folder, hash(`${VERSION}${file}`, 32));
  }

  #read(file: string): Entries {
    try {
      const content = fs.readFileSync(this.#pathOf(file), "utf8");
      const json = content.slice(CHECKSUM_LENGTH);
      const isIntact = content.startsWith(hash(json, CHECKSUM_LENGTH));
      return new Map(isIntact ? (JSON.parse(json) as [string, Verdict | null][]) : []);
    } catch {
      return new Map();
    }
  }

  #write(file: string, json: string): void {
    if (json.length > MOST_BYTES / 8) return;
    const target = this.#pathOf(file);
    const temporary = temporaryBeside(target);
    try {
      fs.writeFileSync(temporary, hash(json, CHECKSUM_LENGTH) + json);
      fs.renameSync(temporary, target);
    } catch (thrown) {
      fs.rmSync(temporary, { force: true });
      throw thrown;
    }
  }
}
