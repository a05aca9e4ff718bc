import fs from "node:fs";
import { messageOf, Problem, startOf } from "../diagnostics/diagnostic.js";

export const MAX_SIZE = 64 * 1024 * 1024;

export function errorCode(thrown: unknown): string | undefined {
  return (thrown as NodeJS.ErrnoException | undefined)?.code;
}

export function isMissing(thrown: unknown): boolean {
  return errorCode(thrown) === "ENOENT" || errorCode(thrown) === "ENOTDIR";
}

/** "permission denied (EACCES)", without the path that Node adds. */
export function reasonOf(thrown: unknown): string {
  return messageOf(thrown).replace(/^(E[A-Z]+): ([^,]+).*$/s, "$2 ($1)");
}

export function unreadable(file: string, thrown: unknown): Problem {
  const message = `This cannot be read: ${reasonOf(thrown)}. Mend that, or list it under "exclude" in the config.`;
  return new Problem("unreadable", message, startOf(file));
}

export function tooLarge(file: string): Problem {
  const message = "This file is larger than 64 MiB, the limit for a source file. Split it, or exclude it.";
  return new Problem("fileTooLarge", message, { ...startOf(file), sourceLine: "" });
}

/** `undefined` when there is no such file. With `isSource`, the size limit applies. */
export function readFile(file: string, isSource = false): Buffer | undefined {
  let stats: fs.Stats | undefined;
  try {
    stats = fs.statSync(file, { throwIfNoEntry: false });
    // Reading a pipe or a device could block for ever.
    if (!stats?.isFile()) return undefined;
    if (!isSource || stats.size <= MAX_SIZE) return fs.readFileSync(file);
  } catch (thrown) {
    if (isMissing(thrown)) return undefined;
    throw unreadable(file, thrown);
  }
  throw tooLarge(file);
}

/** Whether a file is beyond any output, even with each line end made CRLF. Such a file is never read. */
export function exceedsAnyOutput(file: string): boolean {
  try {
    return (fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0) > 2 * MAX_SIZE;
  } catch {
    return false;
  }
}

export function sameContent(first: Buffer | null | undefined, second: Buffer | null | undefined): boolean {
  return first && second ? first.equals(second) : !first && !second;
}

export function leadsToFile(link: string): boolean {
  try {
    return fs.statSync(link).isFile();
  } catch {
    return false;
  }
}

/** A link counts, wherever it leads. */
export function exists(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** None for a folder that is yet to come, or cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
