import fs from "node:fs";
import path from "node:path";
import { hash } from "../hash.js";
import { realPath, TEMPORARY_NAME } from "../workspace/paths.js";
import { Spellings } from "../workspace/spelling.js";

/** The coarsest clock of any file system: two saves as close as this may get the same time. */
const COARSEST_TICK_MS = 2000;
/** How far a file's time may lag behind the clock, where it is finer than a second. */
const FINE_TICK_MS = 20;
const LARGEST_HASHED = 8 * 1024 * 1024;

export interface Difference {
  file: string;
  /** Also true for what changed its kind, for a folder that changed, and for a link that leads elsewhere. */
  cameOrWent: boolean;
}

/** Told of a folder before it is listed, so that no later change goes unseen. */
export interface Observer {
  watch(folder: string): void;
  unwatch(folder: string): void;
}

interface Entry {
  kind: "file" | "folder" | "link";
  /** Differs when the entry may have changed. For a link, it is the real path. */
  stamp: string;
  changedAt: number;
  /** Kept for the files that a run depends on. */
  content?: Content;
}

interface Content {
  digest: string;
  hashedAt: number;
  /** When the last run that read the file ended. */
  usedAt: number;
  wasTouchedInRun: boolean;
}

/** What some folders held when they were last looked at. Events only say where to look; this says what changed. */
export class Snapshot {
  readonly #folders = new Map<string, Map<string, Entry>>();
  readonly #observer: Observer | undefined;
  #arrivals: string[] = [];
  /** As of the latest look. */
  #spellings = new Spellings();

  constructor(observer?: Observer) {
    this.#observer = observer;
  }

  /** Starts to track a folder. False for what is no folder, or cannot be listed. */
  track(folder: string): boolean {
    if (this.#folders.has(folder)) return true;
    if (!statsOf(folder, fs.statSync)?.isDirectory()) return false;
    this.#observer?.watch(folder);
    const names = namesIn(folder);
    if (!names) {
      this.#observer?.unwatch(folder);
      return false;
    }
    const entries = new Map<string, Entry>();
    const prefix = path.join(folder, path.sep);
    for (const name of names) {
      const entry = entryOf(prefix + name);
      if (entry) entries.set(name, entry);
    }
    this.#folders.set(folder, entries);
    this.#arrivals.push(folder);
    return true;
  }

  keepOnly(isNeeded: (folder: string) => boolean): void {
    for (const folder of this.#folders.keys()) if (!isNeeded(folder)) this.#untrack(folder);
  }

  /** The folders that have been tracked since this was last asked. What happened in them before is not known. */
  takeArrivals(): string[] {
    return this.#arrivals.splice(0);
  }

  /** The paths in a tracked folder. */
  list(folder: string, kind?: Entry["kind"]): string[] {
    const entries = [...(this.#folders.get(folder) ?? [])];
    return entries.filter(([, entry]) => !kind || entry.kind === kind).map(([name]) => path.join(folder, name));
  }

  has(file: string): boolean {
    return this.#entry(file) !== undefined;
  }

  /** Notes that a run has just used a file. From now on it has changed only when its content has. */
  remember(file: string): void {
    const entry = this.#entry(file);
    if (entry?.kind !== "file") return;
    const now = Date.now();
    if (!entry.content) {
      const digest = digestOf(file, entry);
      const isAsSeen = entryOf(file)?.stamp === entry.stamp;
      entry.content = { digest: isAsSeen ? digest : "unknown", hashedAt: now, usedAt: now, wasTouchedInRun: false };
    }
    entry.content.usedAt = now + 1;
  }

  /** Compares those paths with the disk, or everything without any. A path that is a tracked folder is gone through. */
  look(files?: Iterable<string>): Difference[] {
    const differences: Difference[] = [];
    this.#spellings = new Spellings();
    if (!files) for (const folder of this.#folders.keys()) this.#relist(folder, differences);
    for (const file of files ?? []) {
      this.#compare(file, differences);
      this.#revisit(file, differences);
    }
    return differences;
  }

  /** Watches and lists a folder anew, since it may have been replaced by one of the same name that the old watch misses. */
  #revisit(folder: string, differences: Difference[]): void {
    if (!this.#folders.has(folder)) return;
    this.#observer?.watch(folder);
    const inner = this.list(folder);
    this.#relist(folder, differences);
    for (const each of inner) this.#revisit(each, differences);
  }

  #relist(folder: string, differences: Difference[]): void {
    const names = namesIn(folder);
    const prefix = path.join(folder, path.sep);
    for (const name of new Set([...(this.#folders.get(folder)?.keys() ?? []), ...(names ?? [])])) {
      this.#compare(prefix + name, differences);
    }
    if (names) return;
    this.#untrack(folder);
    differences.push({ file: folder, cameOrWent: true });
  }

  #compare(file: string, differences: Difference[]): void {
    const entries = this.#folders.get(path.dirname(file));
    const name = path.basename(file);
    if (!entries || TEMPORARY_NAME.test(name)) return;
    // Where case is ignored, a file that was renamed to another case still answers to its old name.
    const isThere = this.#spellings.namesakeOf(file) === undefined;
    const [before, now] = [entries.get(name), isThere ? entryOf(file) : undefined];
    if (now) entries.set(name, now);
    else entries.delete(name);

    if (before?.kind === "file" && now?.kind === "file") {
      if (wasEdited(file, before, now)) differences.push({ file, cameOrWent: false });
    } else if (before?.stamp !== now?.stamp) {
      differences.push({ file, cameOrWent: true });
      // Inputs are recorded as real paths, so report the old target of a changed link to rerun those that read through it.
      for (const each of before?.kind === "link" ? this.#within(before.stamp) : []) {
        differences.push({ file: each, cameOrWent: false });
      }
    }
  }

  #within(file: string): string[] {
    return [file, ...this.list(file).flatMap((each) => this.#within(each))];
  }

  #entry(file: string): Entry | undefined {
    return this.#folders.get(path.dirname(file))?.get(path.basename(file));
  }

  #untrack(folder: string): void {
    this.#folders.delete(folder);
    this.#observer?.unwatch(folder);
  }
}

/** Whether a file, or the list of a folder, may have changed after that time. */
export function isNewerThan(time: number, file: string): boolean {
  const changedAt = statsOf(file)?.ctimeMs ?? -Infinity;
  return changedAt > time - (changedAt % 1000 === 0 ? COARSEST_TICK_MS : FINE_TICK_MS);
}

export function statsOf(file: string, stat = fs.lstatSync): fs.Stats | undefined {
  try {
    return stat(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function entryOf(file: string): Entry | undefined {
  const stats = statsOf(file);
  if (!stats) return undefined;
  const changedAt = stats.ctimeMs;
  if (stats.isSymbolicLink()) return { kind: "link", stamp: realPath(file), changedAt };
  if (stats.isDirectory()) return { kind: "folder", stamp: `${stats.ino} ${stats.mode}`, changedAt };
  return { kind: "file", stamp: [stats.ino, stats.size, stats.mtimeMs, changedAt].join(), changedAt };
}

/** Whether a file has changed, going by its digest where a run depends on it. Carries that digest over to `now`. */
function wasEdited(file: string, before: Entry, now: Entry): boolean {
  const known = before.content;
  const isTouched = before.stamp !== now.stamp;
  if (!known) return isTouched;
  now.content = known;
  if (!isTouched && known.hashedAt > before.changedAt + COARSEST_TICK_MS) return false;

  now.content = { ...known, hashedAt: Date.now(), digest: digestOf(file, now) };
  const differs = now.content.digest !== known.digest;
  // A file that was changed and changed back during a run may have been read in between, so it counts as edited. Not
  // twice in a row, or a template that always rewrites its own input would run for ever.
  if (isTouched) now.content.wasTouchedInRun = !differs && now.changedAt <= known.usedAt;
  return differs || (now.content.wasTouchedInRun && !known.wasTouchedInRun);
}

/** The mode is part of it, because making a file writable may mend an error. */
function digestOf(file: string, { stamp }: Entry): string {
  const stats = statsOf(file);
  try {
    return stats?.isFile() && stats.size <= LARGEST_HASHED ? `${stats.mode} ${hash(fs.readFileSync(file), 32)}` : stamp;
  } catch {
    return stamp;
  }
}

function namesIn(folder: string): string[] | undefined {
  try {
    return fs.readdirSync(folder).filter((name) => !TEMPORARY_NAME.test(name));
  } catch {
    return undefined;
  }
}
