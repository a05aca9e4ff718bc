import type { Settings } from "../config/settings.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Records } from "../edits/record.js";
import type { Engine } from "../engine/client.js";
import { clearDebugFolder } from "../engine/debug/session.js";
import type { JobResult } from "../engine/protocol.js";
import type { FileView } from "../workspace/view.js";
import { draftOf } from "./draft.js";
import { handEditsIn } from "./edits.js";
import { fill, splice } from "./fill.js";
import { Formatters } from "./formatters.js";
import type { Outcome, Plan } from "../results/outcome.js";
import type { Settler } from "./settle.js";

/** Sources that are formatted together, while the engine goes on with the next. */
const BATCH = 100;

/** Told how many files are done, and which is being worked on. */
export type OnProgress = (done: number, total: number, file: string) => void;

/** The middle of a run: find templates, run, format and splice, again and again until no source's inputs change. */
export async function generate(
  settler: Settler<Plan>,
  engine: Engine,
  records: Records,
  onProgress?: OnProgress,
): Promise<void> {
  const { view } = settler;
  for (let due = settler.due(); due.length > 0; due = settler.due()) {
    for (const { settings } of due) if (settings.debugFolder !== undefined) clearDebugFolder(settings.debugFolder);
    // Each batch is sent as soon as its templates are found, so that the engine works meanwhile.
    const batches = inBatches(due).map((sources) => {
      const drafts = sources.map((source) => draftOf(source));
      const jobs = drafts.flatMap(({ outcome }) => outcome.templates.flatMap(({ job }) => job ?? []));
      return { drafts, pending: engine.run(jobs, view).values() };
    });

    const formatters = new Formatters(view);
    const outcomes: Outcome[] = [];
    for (const { drafts, pending } of batches) {
      formatters.prepare(drafts);
      for (const draft of drafts) {
        onProgress?.(outcomes.length, due.length, draft.outcome.source.file);
        const results: (JobResult | undefined)[] = [];
        for (const { job } of draft.outcome.templates) results.push(job && (await pending.next().value));
        fill(draft, results, view);
        outcomes.push(draft.outcome);
      }
      await formatters.apply(drafts);
      for (const draft of drafts) splice(draft);
    }
    formatters.close();
    settler.accept(outcomes);

    // A refusal withdraws a source's changes, which makes those that read them due again.
    const settled = settler.takeSettled();
    settler.amend(await typeErrorsIn(settled, view));
    settler.amend(handEditsIn(settled, records, view));
  }
}

function inBatches<Item>(items: Item[]): Item[][] {
  const count = Math.ceil(items.length / BATCH);
  return Array.from({ length: count }, (_, index) => items.slice(index * BATCH, (index + 1) * BATCH));
}

async function typeErrorsIn(outcomes: Outcome[], view: FileView): Promise<Map<string, Diagnostic[]>> {
  const errors = new Map<string, Diagnostic[]>();
  for (const settings of new Set<Settings>(outcomes.map(({ source }) => source.settings))) {
    if (!settings.typecheck) continue;
    const { typecheck } = await import("../typecheck/typecheck.js");
    const own = outcomes.filter(({ source }) => source.settings === settings);
    for (const [file, found] of await typecheck(own, settings, view)) errors.set(file, found);
  }
  return errors;
}
