import fs from "node:fs";
import { messageOf, Problem, startOf } from "../diagnostics/diagnostic.js";
import { pause } from "../terminal.js";

export const MAX_SIZE = 64 * 1024 * 1024;
/** On Windows a file cannot be used while another program has it open. A virus scanner or an indexer soon lets go. */
const WAITS_MS = [10, 20, 40, 80, 160, 320, 640, 1280];
/** For a while after waiting in vain, or a folder of forbidden files would take minutes. */
const SHORT_WAITS_MS = [10, 20, 40];
const IMPATIENT_SECONDS = 5;

/** Taken before the engine watches the clock, which would blame the template that reads. */
const uptime = process.uptime.bind(process);
let gaveUpAt = -Infinity;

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

/** Windows says EBUSY of a file that is held open, and EPERM both of one that is and of one that is forbidden. */
function mayBeHeld(thrown: unknown, platform: string = process.platform): boolean {
  return platform === "win32" && /^(EPERM|EACCES|EBUSY)$/.test(errorCode(thrown) ?? "");
}

/** Why a file cannot be used, and the start of a sentence on what to do. */
export function obstacleOf(thrown: unknown): string {
  const code = errorCode(thrown);
  if (!mayBeHeld(thrown)) return `${reasonOf(thrown)}. Mend that`;
  if (code === "EBUSY") return "another program has it open (EBUSY). Close it there";
  return `another program has it open, or you lack the permission (${code}). Close it there or mend that`;
}

/** Tries again for a while where another program may have the file open. */
export function patiently<Result>(action: () => Result, platform: string = process.platform): Result {
  for (let tries = 0; ; tries++) {
    try {
      return action();
    } catch (thrown) {
      if (!mayBeHeld(thrown, platform)) throw thrown;
      const wait = (uptime() - gaveUpAt < IMPATIENT_SECONDS ? SHORT_WAITS_MS : WAITS_MS)[tries];
      if (wait === undefined) {
        gaveUpAt = uptime();
        throw thrown;
      }
      pause(wait);
    }
  }
}

export function unreadable(file: string, thrown: unknown): Problem {
  const message = `This cannot be read: ${obstacleOf(thrown)}, or list it under "exclude" in the config.`;
  return new Problem("unreadable", message, { ...startOf(file), sourceLine: "" });
}

export function tooLarge(file: string): Problem {
  const message = "This file is larger than 64 MiB, the limit for a source file. Split it, or exclude it.";
  return new Problem("fileTooLarge", message, { ...startOf(file), sourceLine: "" });
}

/** `undefined` when there is no such file. With `isSource`, the size limit applies. */
export function readFile(file: string, isSource = false): Buffer | undefined {
  let stats: fs.Stats | undefined;
  try {
    stats = patiently(() => fs.statSync(file, { throwIfNoEntry: false }));
    // Reading a pipe or a device could block for ever.
    if (!stats?.isFile()) return undefined;
    if (!isSource || stats.size <= MAX_SIZE) return patiently(() => fs.readFileSync(file));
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
