import fs from "node:fs";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { reasonOf } from "./disk.js";

/** A rename would replace a read-only file without complaint, so this is asked first. */
export function requireWritable(file: string, command: string | undefined, cwd: string): void {
  if (isWritable(file)) return;
  const refuse = (message: string): Problem => new Problem("readOnly", message, startOf(file));
  if (command === undefined) {
    throw refuse('This file is read-only. Make it writable, or pass a command that does: --make-writable "chmod u+w".');
  }
  const [program = "", ...words] = splitCommand(command);
  const { spawnSync } = load<typeof import("node:child_process")>("node:child_process");
  const { error, status, signal } = spawnSync(program, [...words, file], { cwd, stdio: ["ignore", 2, 2] });
  const outcome = error ? `could not be started (${reasonOf(error)})` : `ended with ${signal ?? `status ${status}`}`;
  if (status !== 0) throw refuse(`This file is read-only, and "${command}" ${outcome}. Check that command.`);
  if (!isWritable(file)) throw refuse(`This file is still read-only after "${command}". Check that command.`);
}

/** Quotes group words. A backslash is plain text, as in a Windows path. */
export function splitCommand(command: string): string[] {
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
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
