import fs from "node:fs";
import path from "node:path";
import { errorCode } from "./disk.js";
import { TEMPORARY_NAME } from "./paths.js";

/** A process id may be used again, but no write takes this long. */
const ABANDONED_AFTER_MS = 10 * 60 * 1000;

/** Beside the file, because only a rename within one file system is atomic. */
export function temporaryBeside(file: string): string {
  return path.join(path.dirname(file), `.presharp-${process.pid}-${Math.random().toString(36).slice(2, 10)}.tmp`);
}

export function temporariesIn(folder: string): string[] {
  try {
    const names = fs.readdirSync(folder).filter((name) => TEMPORARY_NAME.test(name));
    return names.map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}

/** Removes what killed runs left behind, and spares the files of a run that is going on. */
export function sweep(temporaries: string[]): void {
  for (const file of temporaries) {
    const owner = Number(TEMPORARY_NAME.exec(path.basename(file))?.[1]);
    try {
      if (!isAnotherRun(owner) || Date.now() - fs.lstatSync(file).mtimeMs > ABANDONED_AFTER_MS) fs.unlinkSync(file);
    } catch {
      // Another run was quicker, or the folder is read-only.
    }
  }
}

function isAnotherRun(id: number): boolean {
  // In a container, each run may get the same id.
  if (id === process.pid || id === 0) return false;
  try {
    return process.kill(id, 0);
  } catch (thrown) {
    return errorCode(thrown) === "EPERM";
  }
}
