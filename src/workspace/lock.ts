import path from "node:path";
import { Problem, warning, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { hash } from "../hash.js";
import { readFile } from "./disk.js";
import { decode, withLineEnd } from "./encoding.js";
import { lineEndOf } from "../regions/line.js";
import { byCodePoint, LOCK_NAME, relativePath } from "./paths.js";
import { Spellings } from "./spelling.js";

const VERSION = 1;
const HEADING = "# The files that presharp wrote for the templates in this folder. Commit this file; do not edit it.";
/** Begins the line of a kept file. To a release that knows no such files it is a comment, so that it deletes none. */
const KEEP = "# keep ";
const ENTRY = /^("(?:[^"\\]|\\.)+") ("(?:[^"\\]|\\.)+") ([\da-f]{16})$/;
/** More than any path needs, and too little to overflow the stack of the pattern above. */
const LONGEST_LINE = 100_000;
const IGNORED_LINE = /^(?:$|#|([<=>|])\1{6}(?: |$))/;

/** One line of a lock. After a merge or a killed run a file may have several, one for each content it may have. */
export interface LockEntry {
  /** Absolute paths, in the case that the disk has. The template lies beside the lock. */
  file: string;
  template: string;
  /** The file's path in the case that its template gives, so that the lock is the same on every system. */
  spelling?: string;
  hash: string;
  /** The file was there before its template, or the template amends it, so it is never deleted. */
  isKept?: boolean;
}

export interface Lock {
  file: string;
  bytes: Buffer | undefined;
  entries: LockEntry[];
  diagnostics: Diagnostic[];
}

export function lockFileOf(template: string): string {
  return path.join(path.dirname(template), LOCK_NAME);
}

/** Ignores line-end style, which git may change. */
export function contentHash(content: Buffer): string {
  return hash(
    content.includes(13) ? Buffer.from(withLineEnd(content.toString("latin1"), "\n"), "latin1") : content,
    16,
  );
}

/** Takes both sides of a merge conflict, and drops what it cannot read. */
export function readLock(file: string, bytes = readFile(file, true)): Lock {
  const lock: Lock = { file, bytes, entries: [], diagnostics: [] };
  const rows = bytes ? decode(bytes).text.split(/\r\n?|\n/) : [];
  const [folder, spellings] = [path.dirname(file), new Spellings()];
  for (const [index, row] of rows.entries()) {
    const location: Location = { file, line: index + 1, column: 1 };
    const line = row.trim();
    const [, version] = /^version (\d+)$/.exec(line) ?? [];
    if (Number(version) > VERSION) {
      throw new Problem("badLock", "This lock was written by a later release. Update presharp.", location);
    }
    const isKept = line.startsWith(`${KEEP}"`);
    if (version !== undefined || (!isKept && IGNORED_LINE.test(line))) continue;
    const entry = parseEntry(line.slice(isKept ? KEEP.length : 0), folder);
    if (entry) {
      const onDisk = { file: spellings.onDisk(entry.file, folder), template: spellings.onDisk(entry.template, folder) };
      lock.entries.push({ ...entry, ...onDisk, spelling: entry.file, isKept });
    } else if (lock.diagnostics.length === 0) {
      const message = "This line is damaged and counts for nothing. A run writes the lock afresh.";
      lock.diagnostics.push(warning("badLock", message, location));
    }
  }
  return lock;
}

/** What a lock should hold to list those entries. One that lists nothing should not be there. */
export function lockContent({ file, bytes }: Lock, entries: LockEntry[]): Buffer | undefined {
  if (entries.length === 0) return undefined;
  const rows = entries.map((entry) => {
    const names = [relativePath(path.dirname(file), entry.spelling ?? entry.file), path.basename(entry.template)];
    return `${entry.isKept ? KEEP : ""}${names.map((name) => JSON.stringify(name)).join(" ")} ${entry.hash}`;
  });
  const lines = [HEADING, `version ${VERSION}`, ...[...new Set(rows)].sort(byCodePoint), ""];
  return Buffer.from(lines.join(bytes ? lineEndOf(decode(bytes).text) : "\n"));
}

export function parseEntry(line: string, folder: string): LockEntry | undefined {
  const [, quotedFile, quotedTemplate, digest] = (line.length <= LONGEST_LINE && ENTRY.exec(line)) || [];
  if (digest === undefined) return undefined;
  try {
    const [file, template] = JSON.parse(`[${quotedFile},${quotedTemplate}]`) as [string, string];
    const isName = template === path.basename(template) && template !== "." && template !== "..";
    if (!isName || path.isAbsolute(file) || (file + template).includes("\0")) return undefined;
    return { file: path.resolve(folder, file), template: path.join(folder, template), hash: digest };
  } catch {
    return undefined;
  }
}
