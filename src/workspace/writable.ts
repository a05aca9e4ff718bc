import fs from "node:fs";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { runCommandSync, splitCommand } from "./command.js";

/** A rename would replace a read-only file without complaint, so this is asked first. */
export function requireWritable(file: string, command: string | undefined, cwd: string): void {
  if (isWritable(file)) return;
  const refuse = (message: string): Problem => new Problem("readOnly", message, startOf(file));
  if (command === undefined) {
    throw refuse('This file is read-only. Make it writable, or pass a command that does: --make-writable "chmod u+w".');
  }
  const fault = runCommandSync([...splitCommand(command), file], cwd);
  if (fault) throw refuse(`This file is read-only, and "${command}" ${fault}. Check that command.`);
  if (!isWritable(file)) throw refuse(`This file is still read-only after "${command}". Check that command.`);
}

function isWritable(file: string): boolean {
  // The administrator may write anything, but a file with no write bit is still meant to be left alone.
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats) return true;
  try {
    fs.accessSync(file, fs.constants.W_OK);
    return (stats.mode & 0o222) !== 0;
  } catch {
    return false;
  }
}
