import { hash } from "../hash.js";
import { CacheFolder } from "../workspace/cache-folder.js";
import type { Verdict } from "./tool.js";

/** Changes whenever the stored form does, or the way in which a formatter is called. */
const VERSION = 2;
/** Kept for a file beyond those of the latest run, so that going back to a branch is quick. */
const OLDER_VERDICTS = 6;
const LIMITS = { files: 20_000, bytes: 128 * 1024 * 1024 };

/** `null` stands for a text that is formatted already. */
type Entries = Map<string, Verdict | null>;

/** Remembers formatters' verdicts, in one cache file for each formatted file. */
export class VerdictCache {
  readonly #folder: CacheFolder;
  readonly #pages = new Map<string, { stored: Entries; used: Entries; hasNews: boolean }>();

  constructor(folder: string) {
    this.#folder = new CacheFolder(folder, LIMITS);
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
    for (const [file, { stored, used }] of changed) {
      const older = [...stored].filter(([key]) => !used.has(key)).slice(0, OLDER_VERDICTS);
      this.#folder.write(`${VERSION}${file}`, Buffer.from(JSON.stringify([...used, ...older])));
    }
    return changed.length > 0;
  }

  prune(): void {
    this.#folder.prune();
  }

  #read(file: string): Entries {
    const json = this.#folder.read(`${VERSION}${file}`);
    return new Map(json && (JSON.parse(String(json)) as [string, Verdict | null][]));
  }
}
