import type { Settings } from "../config/settings.js";
import { Detector } from "../integrations/format/detect.js";
import type { Executor } from "../sandbox/executor.js";
import type { Job } from "../sandbox/job.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { draftOf } from "./draft.js";
import { fill, splice, type Filled } from "./fill.js";
import type { FormatStep } from "./format.js";
import type { Outcome, Source } from "./outcome.js";

/** Enough to share the cost of a watchdog, and few enough that decoded text is soon freed. */
const BATCH = 100;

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
  const outcomes: Outcome[] = [];
  const detector = new Detector(settings);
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
