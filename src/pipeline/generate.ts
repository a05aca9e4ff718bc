import type { Settings } from "../config/settings.js";
import { Detector } from "../integrations/format/detect.js";
import type { Executor } from "../sandbox/executor.js";
import type { Job } from "../sandbox/job.js";
import type { QuickWork } from "../sandbox/run-pure.js";
import { Sandbox } from "../sandbox/sandbox.js";
import type { FileView } from "../workspace/view.js";
import { draftOf } from "./draft.js";
import { fill, splice, type Filled } from "./fill.js";
import type { FormatStep } from "./format.js";
import type { Outcome, Source } from "./outcome.js";

/** Enough to share the cost of a watchdog or a formatter, and few enough that decoded text is soon freed. */
const BATCH = 100;
/** A larger file would most likely be cut off, and its work done twice. */
const QUICK_SIZE = 100_000;

export interface Context {
  view: FileView;
  /** One for each config. */
  sandboxes: Map<Settings, Sandbox>;
  executor: Executor;
  /** Told how many sources are done, and which is being worked on. */
  onProgress?: ((done: number, total: number, file: string) => void) | undefined;
}

export function sandboxOf(settings: Settings, { sandboxes, view, executor }: Context): Sandbox {
  const sandbox = sandboxes.get(settings) ?? new Sandbox(settings, view, executor.debuggerAttached);
  sandboxes.set(settings, sandbox);
  return sandbox;
}

/** Runs the templates of each source once, against the files as the view has them. */
export async function generate(sources: Source[], context: Context): Promise<Outcome[]> {
  const outcomes = new Map<Source, Outcome>();
  for (const settings of new Set(sources.map((source) => source.settings))) {
    const own = sources.filter((source) => source.settings === settings);
    for (const outcome of await generateUnder(settings, own, context)) outcomes.set(outcome.source, outcome);
  }
  return sources.map((source) => outcomes.get(source) as Outcome);
}

async function generateUnder(settings: Settings, sources: Source[], context: Context): Promise<Outcome[]> {
  const { executor, onProgress } = context;
  const sandbox = sandboxOf(settings, context);
  const detector = new Detector(settings);
  // Most sources are finished one at a time, so that their text is garbage before the collector has to move it.
  const quickWork: QuickWork<Source, Outcome> = (source, run) => {
    if (source.bytes.length > QUICK_SIZE || detector.mayFormat(source.file)) return undefined;
    const filled = fill(draftOf(source), run, settings, sandbox);
    return mayFormat(filled, detector) ? undefined : splice(filled, settings.seal);
  };
  const onPause = (done: number): void => sources[done] && onProgress?.(done, sources.length, sources[done].file);
  const quick = sources.length > 1 ? executor.tryQuickly(sources, quickWork, sandbox, onPause) : [];
  const others = await generateInBatches(
    sources.filter((_, index) => !quick[index]),
    settings,
    detector,
    context,
  );
  let taken = 0;
  return sources.map((_, index) => quick[index] ?? (others[taken++] as Outcome));
}

async function generateInBatches(
  sources: Source[],
  settings: Settings,
  detector: Detector,
  context: Context,
): Promise<Outcome[]> {
  const { executor, onProgress } = context;
  const sandbox = sandboxOf(settings, context);
  const outcomes: Outcome[] = [];
  let formatStep: FormatStep | undefined;
  for (let start = 0; start < sources.length; start += BATCH) {
    const drafts = sources.slice(start, start + BATCH).map((source) => draftOf(source));
    const jobs = drafts.flatMap(({ templates }) => templates.flatMap(({ job }) => job ?? []));
    const onJob = (job: Job): void => {
      const file = job.template.file;
      onProgress?.(start + drafts.findIndex(({ source }) => source.file === file), sources.length, file);
    };
    const results = await executor.execute(jobs, sandbox, settings.timeout, onProgress && onJob);
    const resultOf = new Map(jobs.map((job, index) => [job, results[index]]));
    const filled = drafts.map((draft) => fill(draft, (job) => resultOf.get(job), settings, sandbox));

    const formattable = settings.clean ? [] : filled.filter((each) => mayFormat(each, detector));
    if (formattable.length > 0) {
      formatStep ??= new (await import("./format.js")).FormatStep(detector, settings, sandbox.view);
      await formatStep.apply(formattable);
    }
    for (const each of filled) outcomes.push(splice(each, settings.seal));
  }
  formatStep?.close();
  return outcomes;
}

function mayFormat({ outcome: { source, products }, fillings }: Filled, detector: Detector): boolean {
  return (
    (fillings.size > 0 && detector.mayFormat(source.file)) || products.some(({ file }) => detector.mayFormat(file))
  );
}
