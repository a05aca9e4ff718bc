import fs from "node:fs";
import path from "node:path";
import { isProblem, Problem, startOf } from "../diagnostics/diagnostic.js";
import { isMissing, namesIn, obstacleOf, patiently, readFile, sameContent } from "./disk.js";
import { temporaryBeside } from "./temporaries.js";
import { requireWritable } from "./writable.js";

/** `undefined` stands for no file. */
export interface Change {
  /** A real path, so that a write follows links. */
  file: string;
  before: Buffer | undefined;
  after: Buffer | undefined;
  /** Holds hand-written text, so it must reach the disk before it replaces the old file. */
  isSource?: boolean;
  /** Whoever may read the file may run it. `before` and `after` may then be the same. */
  isExecutable?: boolean;
  /** In a report, the path that the file had, where only its case has changed. */
  renamedFrom?: string;
}

export interface WriteOptions {
  makeWritable: string | undefined;
  cwd: string;
}

/** Makes all of the changes or none. At every moment each file is wholly old or wholly new. */
export function writeAll(changes: Change[], { makeWritable, cwd }: WriteOptions): void {
  const staged = new Map<Change, string>();
  const done: Change[] = [];
  try {
    each(changes, (change) => requireWritable(change.file, makeWritable, cwd));
    each(changes, (change) => change.after && stage(change, change.after, staged));
    if (changes.length > 1) each(changes, isStillToDo);
    // Deletions come last, so that they never need undoing for a write that fails.
    const ordered = [...changes.filter(({ after }) => after), ...changes.filter(({ after }) => !after)];
    const make = (change: Change): void => {
      if (!isStillToDo(change)) return;
      const temporary = staged.get(change);
      if (temporary === undefined) remove(change.file);
      else fs.renameSync(temporary, change.file);
      staged.delete(change);
      done.push(change);
    };
    // Each try compares anew, because the program that has the file open may be saving it.
    each(ordered, (change) => patiently(() => make(change)));
  } catch (thrown) {
    done.forEach(undo);
    throw thrown;
  } finally {
    for (const temporary of staged.values()) attempt(() => patiently(() => remove(temporary)));
  }
}

/** Gives a file or folder its own name in another case. */
export function changeCase(file: string, name: string): void {
  const folder = path.dirname(file);
  const target = path.join(folder, name);
  try {
    patiently(() => fs.renameSync(file, target));
    if (!namesIn(folder).includes(path.basename(file))) return;
    // Some file systems take that for no change. This name is no temporary's, so that nothing sweeps it up after a kill.
    const between = `${target}.presharp-${process.pid}`;
    patiently(() => fs.renameSync(file, between));
    try {
      patiently(() => fs.renameSync(between, target));
    } catch (thrown) {
      attempt(() => fs.renameSync(between, file));
      throw thrown;
    }
  } catch (thrown) {
    const message = `This cannot be renamed to ${name}: ${obstacleOf(thrown)}, and run presharp again.`;
    throw new Problem("unwritable", message, { ...startOf(file), sourceLine: "" });
  }
}

function each(changes: Change[], action: (change: Change) => unknown): void {
  for (const change of changes) {
    try {
      action(change);
    } catch (thrown) {
      if (isProblem(thrown)) throw thrown;
      const message = `This cannot be ${change.after ? "written" : "deleted"}: ${obstacleOf(thrown)}, and run presharp again.`;
      throw new Problem("unwritable", message, { ...startOf(change.file), sourceLine: "" });
    }
  }
}

function stage(change: Change, content: Buffer, staged: Map<Change, string>): void {
  const old = change.before && fs.statSync(change.file, { throwIfNoEntry: false });
  if (!old) fs.mkdirSync(path.dirname(change.file), { recursive: true });
  const temporary = temporaryBeside(change.file);
  const descriptor = fs.openSync(temporary, "wx", old ? 0o600 : change.isExecutable ? 0o777 : 0o666);
  staged.set(change, temporary);
  try {
    fs.writeFileSync(descriptor, content);
    if (old) {
      // Only an administrator may give a file away, and some file systems have no modes.
      attempt(() => fs.fchownSync(descriptor, process.getuid?.() === 0 ? old.uid : -1, old.gid));
      const runBits = change.isExecutable ? (old.mode & 0o444) >> 2 : 0;
      attempt(() => fs.fchmodSync(descriptor, (old.mode & 0o7777) | runBits));
    }
    if (change.isSource) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** False when another run has made the same change. */
function isStillToDo({ file, before, after }: Change): boolean {
  const now = readFile(file);
  if (sameContent(now, before)) return true;
  if (sameContent(now, after)) return false;
  const message = "This file changed while presharp was running, so it was left alone. Run presharp again.";
  throw new Problem("changedMeanwhile", message, startOf(file));
}

function remove(file: string): void {
  try {
    fs.unlinkSync(file);
  } catch (thrown) {
    if (!isMissing(thrown)) throw thrown;
  }
}

function undo(change: Change): void {
  const reverse = { ...change, before: change.after, after: change.before };
  attempt(() => writeAll([reverse], { makeWritable: undefined, cwd: "." }));
}

function attempt(action: () => void): void {
  try {
    action();
  } catch {
    // Each caller can do without it.
  }
}
