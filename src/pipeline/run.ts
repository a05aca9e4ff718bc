import type { NearestSettings } from "../config/nearest.js";

import { Provenance } from "../edits/provenance.js";
import { Records } from "../edits/record.js";
import type { Engine } from "../engine/client.js";
import { discover, type Discovery } from "../workspace/discover.js";
import { byCodePoint } from "../workspace/paths.js";
import { sweep } from "../workspace/temporaries.js";
import { FileView } from "../workspace/view.js";
import type { Change } from "../workspace/write.js";
import { commit, pendingChanges } from "./commit.js";
import { adoptLeftovers, recordBlocks, recordFiles } from "./edits.js";
import { generate, type OnProgress } from "./generate.js";
import type { Outcome, Report } from "../results/outcome.js";
import { planChanges } from "./plan.js";
import { diagnosticsOf, inOrder, withLinesFromDisk } from "./present.js";
import { Renames } from "./renames.js";
import { Settler } from "./settle.js";
import { gather } from "./sources.js";

export interface RunHooks {
  /** The files to run, in place of a search. Watch mode gives them, and follows changes of the config by itself. */
  discovery?: Discovery;
  /** An editor's buffers, which a check reads in place of their files. The run uses this view as its own. */
  unsaved?: FileView;
  onProgress?: OnProgress | undefined;
  /** Told what the run will change, before it touches the disk. */
  onCommit?: ((pending: Change[]) => void) | undefined;
  /** Asked before each source's files are written. False ends the run there. */
  mayWrite?: () => Promise<boolean> | boolean;
}

/** A whole run: find files, read them, generate until all has settled, then write or report. */
export async function runPipeline(nearest: NearestSettings, engine: Engine, hooks: RunHooks = {}): Promise<Report> {
  const report = await runPasses(nearest, engine, hooks, true);
  report.changes.sort((first, second) => byCodePoint(first.file, second.file));
  return { ...report, diagnostics: inOrder(report.diagnostics) };
}

async function runPasses(
  nearest: NearestSettings,
  engine: Engine,
  hooks: RunHooks,
  mayRename: boolean,
): Promise<Report> {
  const settings = nearest.ofRun;
  const discovery = hooks.discovery ?? discover(settings);
  const gathered = await gather(discovery, nearest, hooks.onProgress, hooks.unsaved);
  const { sources, ledger, gone } = gathered;
  const records = new Records();
  const provenance = new Provenance(records);
  adoptLeftovers(gathered, discovery, [...nearest.nested, settings], provenance);

  const view = hooks.unsaved ?? new FileView();
  const planner = (all: Map<string, Outcome>) => planChanges(all, gone, ledger, provenance, settings);
  const settler = new Settler(sources, view, planner, (file) => ledger.byFile.get(file)?.[0]?.template);
  await generate(settler, engine, records, hooks.onProgress);

  // Templates may have generated what a config imports.
  const changedSettings = hooks.discovery ? undefined : await nearest.after(view);
  if (changedSettings) return runPasses(changedSettings, engine, hooks, mayRename);

  const { plans } = settler;
  const outcomes = [...settler.outcomes.values()];
  const mayWrite = hooks.mayWrite ?? (() => true);
  const renames = new Renames(outcomes, plans, settings.cwd);
  if (!settings.check && mayRename && !renames.isEmpty && (await mayWrite())) {
    // Templates may list those files, so all run again on the new names.
    const errors = renames.make();
    const next = await runPasses(nearest, engine, hooks, false);
    return { ...next, changes: renames.addTo(next.changes), diagnostics: [...errors, ...next.diagnostics] };
  }

  const others = withLinesFromDisk([...gathered.diagnostics, ...renames.warnings], settings.encoding);
  const diagnostics = [...diagnosticsOf(settler), ...others];
  let changes = pendingChanges(plans, ledger);
  if (!settings.check) {
    hooks.onCommit?.(changes);
    sweep(discovery.temporaries);
    const committed = await commit(plans, changes, ledger, settings, mayWrite);
    changes = committed.changes;
    diagnostics.push(...withLinesFromDisk(committed.diagnostics, settings.encoding));
    recordBlocks(outcomes, changes, records);
    recordFiles(plans, records);
    records.save(true);
  } else if (hooks.unsaved) {
    // The editor may save the result, and the next run must not take that for an edit.
    recordBlocks(outcomes, [], records);
    records.save(false);
  }
  return { outcomes, changes: settings.check ? renames.addTo(changes) : changes, diagnostics };
}
