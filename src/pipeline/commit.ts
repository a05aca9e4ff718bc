import path from "node:path";
import type { Settings } from "../config/settings.js";
import { catalogue } from "../diagnostics/catalogue.js";
import { diagnosticOf, hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import { sameContent } from "../workspace/disk.js";
import { lockContent, lockFileOf, readLock, type Lock, type LockEntry } from "../workspace/lock.js";
import { sweep, temporariesIn } from "../workspace/temporaries.js";
import { writeAll, type Change } from "../workspace/write.js";
import { addTo, type Ledger } from "./ledger.js";
import type { LockedStep } from "./plan.js";

const LOCK_ATTEMPTS = 5;

type Steps = [template: string, step: LockedStep][];

export interface Committed {
  changes: Change[];
  diagnostics: Diagnostic[];
}

/** What `commit` would change, were no write to fail. */
export function pendingChanges(planned: Map<string, LockedStep>, ledger: Ledger): Change[] {
  const steps = withoutErrors(planned);
  const finalEntries = entriesAfter(steps);
  const locks = lockFilesOf(steps, ledger).flatMap((file) => {
    const lock = ledger.locks.get(file) ?? noLock(file);
    return changeOf(lock, finalEntries(lock));
  });
  return [...steps.flatMap(([, step]) => step.changes), ...locks];
}

/** The one place that writes. `mayGoOn` is asked before each source's files, and stops the run by giving false. */
export async function commit(
  planned: Map<string, LockedStep>,
  ledger: Ledger,
  settings: Settings,
  mayGoOn: () => Promise<boolean> | boolean,
): Promise<Committed> {
  const steps = withoutErrors(planned);
  const committed: Committed = { changes: [], diagnostics: [] };
  const pending = pendingChanges(planned, ledger);
  if (pending.length === 0 || !(await mayGoOn())) return committed;
  sweep([...new Set(pending.map(({ file }) => path.dirname(file)))].flatMap(temporariesIn));

  // Both the old and the new content are listed first, so that the next run knows its files however this one ends.
  const intents = entriesByLock(
    steps.filter(([, { changes }]) => changes.some((each) => each.after && !each.isSource)),
  );
  const unlisted = new Set<string>();
  for (const [file, entries] of intents) {
    if (!updateLock(file, (lock) => [...lock.entries, ...entries], settings, committed)) unlisted.add(file);
  }

  const done: Steps = [];
  const failed = new Set<string>();
  let goesOn = true;
  for (const [template, step] of steps) {
    if (step.changes.length > 0) goesOn &&= await mayGoOn();
    const isHeld =
      step.changes.length > 0 && (!goesOn || (step.entries.length > 0 && unlisted.has(lockFileOf(template))));
    if (isHeld || !write(step.changes, settings, committed)) failed.add(template);
    else done.push([template, step]);
  }

  const finalEntries = entriesAfter(done);
  for (const file of lockFilesOf(steps, ledger).filter((each) => !unlisted.has(each))) {
    const original = ledger.locks.get(file) ?? noLock(file);
    const withdrawn = (lock: Lock): LockEntry[] => [
      ...lock.entries.filter(({ template }) => !failed.has(template)),
      ...original.entries.filter(({ template }) => failed.has(template)),
    ];
    const written = updateLock(
      file,
      (lock) => finalEntries({ ...lock, entries: withdrawn(lock) }),
      settings,
      committed,
    );
    if (written && !sameContent(original.bytes, written.content)) {
      committed.changes.push({ file, before: original.bytes, after: written.content });
    }
  }
  return committed;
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
      writeAll(changes, settings);
      return { content: changes[0] ? changes[0].after : lock.bytes };
    } catch (thrown) {
      const diagnostic = diagnosticOf(thrown);
      if (diagnostic.code === catalogue.changedMeanwhile.code && attempt < LOCK_ATTEMPTS) continue;
      committed.diagnostics.push(diagnostic);
      return undefined;
    }
  }
}

/** The entries of a lock once those steps are done. A file that changed hands is listed only for its new template. */
function entriesAfter(steps: Steps): (lock: Lock) => LockEntry[] {
  const templates = new Set(steps.map(([template]) => template));
  const files = new Set(steps.flatMap(([, { entries }]) => entries.map((entry) => entry.file)));
  const added = entriesByLock(steps);
  return (lock) => [
    ...lock.entries.filter(({ template, file }) => !templates.has(template) && !files.has(file)),
    ...(added.get(lock.file) ?? []),
  ];
}

function entriesByLock(steps: Steps): Map<string, LockEntry[]> {
  const byLock = new Map<string, LockEntry[]>();
  for (const [, { entries }] of steps) for (const entry of entries) addTo(byLock, lockFileOf(entry.template), entry);
  return byLock;
}

function lockFilesOf(steps: Steps, ledger: Ledger): string[] {
  return [...new Set([...ledger.locks.keys(), ...entriesByLock(steps).keys()])];
}

function changeOf(lock: Lock, entries: LockEntry[]): Change[] {
  const after = lockContent(lock, entries);
  return sameContent(lock.bytes, after) ? [] : [{ file: lock.file, before: lock.bytes, after }];
}

function noLock(file: string): Lock {
  return { file, bytes: undefined, entries: [], diagnostics: [] };
}

function withoutErrors(planned: Map<string, LockedStep>): Steps {
  return [...planned].filter(([, { diagnostics }]) => !hasErrors(diagnostics));
}
