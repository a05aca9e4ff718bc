import { NearestSettings } from "../config/nearest.js";
import { resolveSettings, type Overrides, type Settings } from "../config/settings.js";
import { hasErrors, Problem, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { Provenance } from "../edits/provenance.js";
import { Records } from "../edits/record.js";
import { clearDebugFolder } from "../sandbox/debug.js";
import type { Executor } from "../sandbox/executor.js";
import { discover, type Discovery } from "../workspace/discover.js";
import { exists, readFile, sameContent } from "../workspace/disk.js";
import { byCodePoint } from "../workspace/paths.js";
import { sweep } from "../workspace/temporaries.js";
import { FileView } from "../workspace/view.js";
import type { Change } from "../workspace/write.js";
import { commit, pendingChanges } from "./commit.js";
import { adoptLeftovers, handEditsIn, recordBlocks, recordFiles } from "./edits.js";
import { sandboxOf, type Context } from "./generate.js";
import { changesOf, type Outcome, type Source, type Step } from "./outcome.js";
import { plan } from "./plan.js";
import { inOrder, withSourceLines } from "./present.js";
import { Settler, type Planner } from "./settle.js";
import { gather } from "./sources.js";

export interface Report {
  outcomes: Outcome[];
  /** What was written and deleted or, under `--check`, what would be. */
  changes: Change[];
  diagnostics: Diagnostic[];
}

export interface Hooks extends Pick<Context, "onProgress"> {
  /** Told what the run will change, before it touches the disk. */
  onCommit?: (pending: Change[]) => void;
  /** Asked before each source's files are written. False ends the run there. */
  mayWrite?: () => Promise<boolean> | boolean;
  /** Sees the files as they will be, before any is written. A report that it gives takes the place of this run. */
  onSettled?: (view: FileView) => Promise<Report | undefined>;
}

const CONFIG_ROUNDS = 10;

/** Runs what the settings select. Where that changes what the config says, it starts again before it writes. */
export function runProject(
  options: Overrides,
  settings: Settings,
  executor: Executor,
  hooks: Hooks = {},
): Promise<Report> {
  const runWith = (nearest: NearestSettings, seen: FileView | undefined, round: number): Promise<Report> => {
    const onSettled = async (view: FileView): Promise<Report | undefined> => {
      const isAsSeen = (file: string): boolean => sameContent(seen?.changes.get(file), view.changes.get(file));
      const touched = [nearest.ofRun, ...nearest.nested].filter(({ configInputs }) => !configInputs.every(isAsSeen));
      if (settings.clean || touched.length === 0) return undefined;
      const next = new NearestSettings(await resolveSettings(options, view), view);
      for (const current of touched) {
        const now = current === nearest.ofRun ? next.ofRun : await next.of(current.libraries.from);
        if (JSON.stringify(now) === JSON.stringify(current)) continue;
        if (round < CONFIG_ROUNDS) return runWith(next, view, round + 1);
        const message = `After ${round} runs, the config and the templates that generate what it imports still change each other. Make one independent of the other.`;
        throw new Problem("neverSettles", message, startOf(current.libraries.from));
      }
      return undefined;
    };
    return runPipeline(nearest, discover(nearest.ofRun), executor, { ...hooks, onSettled });
  };
  return runWith(new NearestSettings(settings), undefined, 1);
}

/** From the files that were found to the files that are written. */
export async function runPipeline(
  nearest: NearestSettings,
  discovery: Discovery,
  executor: Executor,
  { onProgress, onSettled, onCommit, mayWrite = () => true }: Hooks = {},
): Promise<Report> {
  const settings = nearest.ofRun;
  const onFile = onProgress && ((done: number, file: string) => onProgress(done, discovery.candidates.size, file));
  const gathered = await gather(discovery, nearest, onFile);
  const { sources, ledger, gone, diagnostics: unread } = gathered;
  const records = new Records();
  const provenance = new Provenance(records);
  adoptLeftovers(gathered, discovery, [...nearest.nested, settings], provenance);
  const context = { ...contextFor(settings, executor), onProgress };
  const { outcomes, steps, diagnostics } = await settle(
    sources,
    context,
    records,
    (all) => plan(all, gone, ledger, provenance, settings),
    (file) => ledger.byFile.get(file)?.[0]?.template,
  );
  const instead = await onSettled?.(context.view);
  if (instead) return instead;
  const complete = (more: Diagnostic[]): Diagnostic[] => withSourceLines(more, readSource, settings.encoding);
  const before = [...diagnostics, ...complete(unread)];

  const pending = pendingChanges(steps, ledger);
  if (!settings.check) {
    onCommit?.(pending);
    sweep(discovery.temporaries);
  }
  const { changes, diagnostics: unwritten } = settings.check
    ? { changes: pending, diagnostics: [] }
    : await commit(steps, pending, ledger, settings, mayWrite);
  if (!settings.check) {
    recordBlocks(outcomes, changes, records);
    recordFiles(steps, records);
    records.save(true);
  }
  changes.sort((first, second) => byCodePoint(first.file, second.file));
  return { outcomes, changes, diagnostics: inOrder([...before, ...complete(unwritten)]) };
}

/** Runs one source, which need not be on disk, and writes none of its files. */
export async function preview(source: Source, executor: Executor): Promise<Report> {
  const context = contextFor(source.settings, executor);
  context.view.changes.set(source.file, source.bytes);
  const takeAll: Planner<Step> = (all) =>
    new Map(
      [...all]
        .filter(([, outcome]) => !hasErrors(outcome.diagnostics))
        .map(([file, outcome]) => [file, { changes: changesOf(outcome), diagnostics: [] }]),
    );
  const records = new Records();
  const { outcomes, steps, diagnostics } = await settle([source], context, records, takeAll);
  // An editor may save the result, and the next run must not take that for an edit.
  if (exists(source.file)) recordBlocks(outcomes, [], records);
  records.save(false);
  return { outcomes, changes: steps.get(source.file)?.changes ?? [], diagnostics: inOrder(diagnostics) };
}

export function exitCodeOf({ changes, diagnostics }: Report, check: boolean): 0 | 1 | 2 {
  return hasErrors(diagnostics) ? 2 : check && changes.length > 0 ? 1 : 0;
}

/** For what goes wrong before any template runs. */
export function failedReport(diagnostic: Diagnostic): Report {
  return { outcomes: [], changes: [], diagnostics: withSourceLines([diagnostic], readSource, undefined) };
}

function contextFor(settings: Settings, executor: Executor): Context {
  if (settings.debugFolder !== undefined) clearDebugFolder(settings.debugFolder);
  return { executor, view: new FileView(), sandboxes: new Map() };
}

async function settle<Planned extends Step>(
  sources: Source[],
  context: Context,
  records: Records,
  planner: Planner<Planned>,
  writerOf: (file: string) => string | undefined = () => undefined,
): Promise<{ outcomes: Outcome[]; steps: Map<string, Planned>; diagnostics: Diagnostic[] }> {
  const settler = new Settler(context, planner, writerOf);
  await settler.settle(sources);
  for (const settings of new Set(sources.map((source) => source.settings).filter((each) => each.typecheck))) {
    const { typecheck } = await import("../integrations/typecheck/typecheck.js");
    const own = [...settler.outcomes.values()].filter(({ source }) => source.settings === settings);
    const faults = await typecheck(own, sandboxOf(settings, context));
    if (faults.size > 0) await settler.fail(faults);
  }
  // A refusal withdraws a source's changes, and those that read them run again.
  for (const reviewed = new Set<Outcome>(); ;) {
    const fresh = [...settler.outcomes.values()].filter((outcome) => !reviewed.has(outcome));
    const edits = handEditsIn(fresh, records, context.view);
    if (edits.size === 0) break;
    for (const outcome of fresh) reviewed.add(outcome);
    await settler.fail(edits);
  }

  const { outcomes, steps } = settler;
  const diagnostics = [...outcomes, ...steps].flatMap(([file, { diagnostics: own }]) => {
    if (own.length === 0) return [];
    // A template's positions are those of its file before the run; a helper's, those that the template saw.
    const read = (other: string): Buffer | undefined =>
      (other === file && outcomes.get(file)?.source.bytes) || context.view.read(other, true);
    return withSourceLines(own, read, outcomes.get(file)?.source.settings.encoding);
  });
  return { outcomes: [...outcomes.values()], steps, diagnostics };
}

function readSource(file: string): Buffer | undefined {
  return readFile(file, true);
}
