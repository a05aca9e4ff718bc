import type { Settings } from "../config/settings.js";
import { Detector } from "../integrations/format/detect.js";
import type { Executor } from "../sandbox/executor.js";
import type { Job } from "../sandbox/job.js";
import type { QuickWork } from "../sandbox/run-pure.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { draftOf } from "./draft.js";
import { fill, splice, type Filled } from "./fill.js";
import type { FormatStep } from "./format.js";
import type { Outcome, Source } from "./outcome.js";

/** Enough to share the cost of a watchdog or a formatter, and few enough that decoded text is soon freed. */
const BATCH = 100;
/** A larger file would most likely be cut off, and its work done twice. */
const QUICK_SIZE = 100_000;

export interface Context {
  settings: Settings;
  sandbox: Sandbox;
  executor: Executor;
  /** Told how many sources are done, and which is being worked on. */
  onProgress?: ((done: number, total: number, file: string) => void) | undefined;
}

/** Runs the templates of each source once, against the files as the sandbox's view has them. */
export async function generate(sources: Source[], context: Context): Promise<Outcome[]> {
  const { settings, sandbox, executor, onProgress } = context;
  const detector = new Detector(settings);
  // Most sources are finished one at a time, so that their text is garbage before the collector has to move it.
  const quickWork: QuickWork<Source, Outcome> = (source, run) => {
    if (source.bytes.length > QUICK_SIZE || detector.mayFormat(source.file)) return undefined;
    const filled = fill(draftOf(source, settings), run, settings, sandbox);
    return mayFormat(filled, detector) ? undefined : splice(filled, settings.seal);
  };
  const onPause = (done: number): void => sources[done] && onProgress?.(done, sources.length, sources[done].file);
  const quick = sources.length > 1 ? executor.tryQuickly(sources, quickWork, sandbox, onPause) : [];
  const others = await generateInBatches(
    sources.filter((_, index) => !quick[index]),
    detector,
    context,
  );
  let taken = 0;
  return sources.map((_, index) => quick[index] ?? (others[taken++] as Outcome));
}

async function generateInBatches(sources: Source[], detector: Detector, context: Context): Promise<Outcome[]> {
  const { settings, sandbox, executor, onProgress } = context;
  const outcomes: Outcome[] = [];
  let formatStep: FormatStep | undefined;
  for (let start = 0; start < sources.length; start += BATCH) {
    const drafts = sources.slice(start, start + BATCH).map((source) => draftOf(source, settings));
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
