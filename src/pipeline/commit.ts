import path from "node:path";
import type { Settings } from "../config/settings.js";
import { catalogue } from "../diagnostics/catalogue.js";
import { diagnosticOf, hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import { readFile, sameContent } from "../workspace/disk.js";
import { contentHash, lockContent, lockFileOf, readLock, type Lock, type LockEntry } from "../workspace/lock.js";
import { isInside, realPath } from "../workspace/paths.js";
import { inTurn, sweep, temporariesIn } from "../workspace/temporaries.js";
import { writeAll, type Change } from "../workspace/write.js";
import { addTo, type Ledger } from "./ledger.js";
import type { LockedPlan } from "./plan.js";

/** An attempt fails only when another run has got its own change in. */
const LOCK_ATTEMPTS = 100;

type Steps = [template: string, plan: LockedPlan][];

export interface Committed {
  changes: Change[];
  diagnostics: Diagnostic[];
}

/** What `commit` would change, were no write to fail. */
export function pendingChanges(planned: Map<string, LockedPlan>, ledger: Ledger): Change[] {
  const plans = withoutErrors(planned);
  const finalEntries = entriesAfter(plans);
  const locks = lockFilesOf(plans, ledger).flatMap((file) => {
    const lock = ledger.locks.get(file) ?? noLock(file);
    return changeOf(lock, finalEntries(lock));
  });
  return [...plans.flatMap(([, plan]) => plan.changes), ...locks];
}

/**
 * The one place that writes. `pending` is what `pendingChanges` gave. `mayGoOn` is asked before each source's files, and
 * stops the run by giving false.
 */
export async function commit(
  planned: Map<string, LockedPlan>,
  pending: Change[],
  ledger: Ledger,
  settings: Settings,
  mayGoOn: () => Promise<boolean> | boolean,
): Promise<Committed> {
  const plans = withoutErrors(planned);
  const committed: Committed = { changes: [], diagnostics: [] };
  sweep(foldersOfKilledRuns(pending, ledger, settings.root).flatMap(temporariesIn));
  if (pending.length === 0 || !(await mayGoOn())) return committed;

  // Both the old and the new content are listed first, so that the next run knows its files however this one ends.
  const intents = entriesByLock(
    plans.filter(([, { changes }]) => changes.some((each) => each.after && !each.isSource)),
  );
  const unlisted = new Set<string>();
  for (const [file, entries] of intents) {
    if (!updateLock(file, (lock) => [...lock.entries, ...entries], settings, committed)) unlisted.add(file);
  }

  const done: Steps = [];
  const failed = new Set<string>();
  let goesOn = true;
  for (const [template, plan] of plans) {
    if (plan.changes.length > 0) goesOn &&= await mayGoOn();
    const isHeld =
      plan.changes.length > 0 && (!goesOn || (plan.entries.length > 0 && unlisted.has(lockFileOf(template))));
    if (isHeld || !write(plan.changes, plan.settings, committed)) failed.add(template);
    else done.push([template, plan]);
  }

  const finalEntries = entriesAfter(done);
  const absent = new Set(done.flatMap(([, plan]) => plan.absent));
  for (const file of lockFilesOf(plans, ledger).filter((each) => !unlisted.has(each))) {
    const original = ledger.locks.get(file) ?? noLock(file);
    const entriesFor = (lock: Lock): LockEntry[] => {
      const withdrawn = [
        ...lock.entries.filter((entry) => !failed.has(entry.template) || isOnDisk(entry)),
        ...original.entries.filter(({ template }) => failed.has(template)),
      ];
      const entries = finalEntries({ ...lock, entries: withdrawn });
      // What another run has made meanwhile must stay listed, or nothing would ever delete it.
      const judged = original.entries.filter((entry) => !absent.has(entry.file));
      const known = new Set([...entries, ...judged].map((entry) => entry.file));
      return [...entries, ...lock.entries.filter((entry) => !known.has(entry.file) && isOnDisk(entry))];
    };
    const written = updateLock(file, entriesFor, settings, committed);
    if (written && !sameContent(original.bytes, written.content)) {
      committed.changes.push({ file, before: original.bytes, after: written.content });
    }
  }
  return committed;
}

/** Where a killed run may have been writing, be it a folder that no walk comes by. Its locks say what it was about to do. */
function foldersOfKilledRuns(pending: Change[], { locks }: Ledger, root: string): string[] {
  const listed = pending.flatMap(({ file }) => locks.get(file)?.entries ?? []);
  const foldersOf = (items: { file: string }[]): string[] => [...new Set(items.map(({ file }) => path.dirname(file)))];
  const inRoot = foldersOf(listed).filter((folder) => isInside(root, realPath(folder)));
  return [...new Set([...foldersOf([...pending, ...locks.values()]), ...inRoot])];
}

function write(changes: Change[], settings: Settings, committed: Committed): boolean {
  try {
    if (changes.length > 0) writeAll(changes, settings);
  } catch (thrown) {
    committed.diagnostics.push(diagnosticOf(thrown));
    return false;
  }
  for (const change of changes) committed.changes.push(change);
  return true;
}

/** Reads the lock afresh, because another run may be writing the files of other templates in its folder. */
function updateLock(
  file: string,
  entriesFor: (lock: Lock) => LockEntry[],
  settings: Settings,
  committed: Committed,
): { content: Buffer | undefined } | undefined {
  for (let attempt = 1; ; attempt++) {
    try {
      const lock = readLock(file);
      const changes = changeOf(lock, entriesFor(lock));
      if (changes.length > 0) inTurn(path.dirname(file), () => writeAll(changes, settings));
      return { content: changes[0] ? changes[0].after : lock.bytes };
    } catch (thrown) {
      const diagnostic = diagnosticOf(thrown);
      if (diagnostic.code === catalogue.changedMeanwhile.code && attempt < LOCK_ATTEMPTS) continue;
      committed.diagnostics.push(diagnostic);
      return undefined;
    }
  }
}

/** The entries of a lock once those plans are done. A file that changed hands is listed only for its new template. */
function entriesAfter(plans: Steps): (lock: Lock) => LockEntry[] {
  const templates = new Set(plans.map(([template]) => template));
  const files = new Set(plans.flatMap(([, { entries }]) => entries.map((entry) => entry.file)));
  const added = entriesByLock(plans);
  for (const [template, { awaiting }] of plans) {
    for (const entry of awaiting) if (!files.has(entry.file)) addTo(added, lockFileOf(template), entry);
  }
  return (lock) => [
    ...lock.entries.filter(({ template, file }) => !templates.has(template) && !files.has(file)),
    ...(added.get(lock.file) ?? []),
  ];
}

function isOnDisk({ file, hash }: LockEntry): boolean {
  try {
    const content = readFile(file, true);
    return content !== undefined && contentHash(content) === hash;
  } catch {
    return false;
  }
}

function entriesByLock(plans: Steps): Map<string, LockEntry[]> {
  const byLock = new Map<string, LockEntry[]>();
  for (const [, { entries }] of plans) for (const entry of entries) addTo(byLock, lockFileOf(entry.template), entry);
  return byLock;
}

function lockFilesOf(plans: Steps, ledger: Ledger): string[] {
  return [...new Set([...ledger.locks.keys(), ...entriesByLock(plans).keys()])];
}

function changeOf(lock: Lock, entries: LockEntry[]): Change[] {
  const after = lockContent(lock, entries);
  return sameContent(lock.bytes, after) ? [] : [{ file: lock.file, before: lock.bytes, after }];
}

function noLock(file: string): Lock {
  return { file, bytes: undefined, entries: [], diagnostics: [] };
}

function withoutErrors(planned: Map<string, LockedPlan>): Steps {
  return [...planned].filter(([, { diagnostics }]) => !hasErrors(diagnostics));
}
