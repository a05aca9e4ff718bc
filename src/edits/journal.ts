import fs from "node:fs";
import path from "node:path";
import { makeCacheFolder } from "../workspace/cache-place.js";
import { exists } from "../workspace/disk.js";
import { relativePath } from "../workspace/paths.js";
import { sweep, temporariesIn, temporaryBeside } from "../workspace/temporaries.js";

const GENERATIONS = 8;
const LARGEST_ENTRY = 2 * 1024 * 1024;
const LARGEST_JOURNAL = 16 * 1024 * 1024;
/** Below this size, rewriting the journal saves nothing worth the write. */
const SMALL_JOURNAL = 256 * 1024;
/** In place of a value: the newest one is now on disk. */
const LANDED = "=";
/** In place of a value: nothing is known any more. */
const FORGOTTEN = "-";

/** Values as JSON, oldest first. `landed` is the last that was seen on disk. */
interface Entry {
  values: string[];
  landed: string | undefined;
}

/**
 * The recent values of each file under a root, as lines of `"file"<tab>value`. Runs only append, so those that overlap
 * keep each other's lines. What cannot be read or written is only knowledge lost.
 */
export class Journal<Value> {
  readonly #file: string;
  readonly #root: string;
  readonly #isValue: (value: unknown) => value is Value;
  readonly #entries = new Map<string, Entry>();
  #size = 0;
  #unsaved = "";

  constructor(file: string, root: string, isValue: (value: unknown) => value is Value) {
    this.#file = file;
    this.#root = root;
    this.#isValue = isValue;
    let text = "";
    try {
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      this.#size = stats?.size ?? 0;
      if (stats?.isFile() && stats.size <= 2 * LARGEST_JOURNAL) text = fs.readFileSync(file, "utf8");
    } catch {
      // As good as empty.
    }
    for (const line of text.split("\n")) {
      const tab = line.indexOf("\t");
      if (tab > 0) this.#apply(line.slice(0, tab), line.slice(tab + 1));
    }
  }

  get files(): string[] {
    return [...this.#entries.keys()].flatMap((key) => this.#fileOf(key) ?? []);
  }

  /** Oldest first. */
  all(file: string): Value[] {
    return this.#parse(this.#entries.get(this.#keyOf(file))?.values ?? []);
  }

  /** What the file may hold now: the value last seen on disk, and those made since. */
  current(file: string): Value[] {
    const { values = [], landed = "" } = this.#entries.get(this.#keyOf(file)) ?? {};
    return this.#parse(values.slice(Math.max(0, values.indexOf(landed))));
  }

  add(file: string, value: Value, isOnDisk: boolean): void {
    const key = this.#keyOf(file);
    const json = JSON.stringify(value);
    const entry = this.#entries.get(key);
    if (json.length > LARGEST_ENTRY) return this.forget(file);
    if (entry?.values.at(-1) !== json) this.#append(key, json);
    if (isOnDisk && entry?.landed !== json) this.#append(key, LANDED);
  }

  forget(file: string): void {
    const key = this.#keyOf(file);
    if (this.#entries.has(key)) this.#append(key, FORGOTTEN);
  }

  save(mayCreate: boolean): void {
    if (this.#unsaved === "" || (this.#size === 0 && !mayCreate)) return;
    // The first line end closes a line that a killed run left unfinished.
    const added = `\n${this.#unsaved}`;
    const before = this.#size;
    this.#unsaved = "";
    this.#size += Buffer.byteLength(added);
    try {
      if (before === 0) prepare(path.dirname(this.#file));
      const hasDoubled = before > 0 && Math.floor(Math.log2(this.#size)) > Math.floor(Math.log2(before));
      if (this.#size > LARGEST_JOURNAL || (hasDoubled && this.#size > SMALL_JOURNAL)) this.#compact();
      else write(this.#file, "a", added);
    } catch {
      // A read-only checkout or a full disk must not fail the run.
    }
  }

  #append(key: string, value: string): void {
    this.#apply(key, value);
    this.#unsaved += `${key}\t${value}\n`;
  }

  #apply(key: string, value: string): void {
    const entry = this.#entries.get(key) ?? { values: [], landed: undefined };
    // The map stays in the order of last use.
    this.#entries.delete(key);
    if (value === FORGOTTEN) return;
    this.#entries.set(key, entry);
    if (value === LANDED) entry.landed = entry.values.at(-1);
    else {
      entry.values = [...entry.values.filter((each) => each !== value), value];
      if (entry.values.length > GENERATIONS) entry.values.splice(entry.values[0] === entry.landed ? 1 : 0, 1);
    }
  }

  /** Keeps the most recently used files that still exist, up to half the limit. */
  #compact(): void {
    let text = "";
    for (const [key, { values, landed }] of [...this.#entries].reverse()) {
      const rows = values.map((value) => `${key}\t${value}\n${value === landed ? `${key}\t${LANDED}\n` : ""}`).join("");
      const isYetToCome = values.at(-1) !== landed;
      const fits = text.length + rows.length <= LARGEST_JOURNAL / 2;
      if (fits && (isYetToCome || exists(this.#fileOf(key) ?? ""))) text = rows + text;
    }
    const temporary = temporaryBeside(this.#file);
    try {
      write(temporary, "wx", text);
      fs.renameSync(temporary, this.#file);
      this.#size = text.length;
    } finally {
      sweep(temporariesIn(path.dirname(this.#file)));
    }
  }

  #keyOf(file: string): string {
    const isBelow = file.startsWith(this.#root) && file[this.#root.length] === "/";
    return JSON.stringify(isBelow ? file.slice(this.#root.length + 1) : relativePath(this.#root, file));
  }

  #fileOf(key: string): string | undefined {
    const name = parseJson(key);
    return typeof name === "string" ? path.resolve(this.#root, name) : undefined;
  }

  #parse(values: string[]): Value[] {
    return values.map(parseJson).filter(this.#isValue);
  }
}

/** Hides the folder from git, also where node_modules is not ignored. */
function prepare(folder: string): void {
  makeCacheFolder(folder);
  if (!exists(path.join(folder, ".gitignore"))) write(path.join(folder, ".gitignore"), "w", "*\n");
}

/** In one call, so that the appends of two runs do not interleave. */
function write(file: string, flag: string, text: string): void {
  const descriptor = fs.openSync(file, flag);
  try {
    fs.writeSync(descriptor, text);
  } finally {
    fs.closeSync(descriptor);
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
