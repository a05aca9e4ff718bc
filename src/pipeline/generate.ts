import type { Settings } from "../config/settings.js";
import { diagnosticOf, hasErrors } from "../diagnostics/diagnostic.js";
import type { Region } from "../regions/find.js";
import { editFor, fillingFor, type Filling } from "../regions/splice.js";
import type { Executor } from "../sandbox/executor.js";
import type { Job, JobResult } from "../sandbox/job.js";
import { Reader } from "../sandbox/reader.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { expand } from "../template/expand.js";
import { emitLibrary } from "../template/library.js";
import type { Decoded } from "../workspace/encoding.js";
import { rewrite } from "../workspace/rewrite.js";
import { draftOf, type Draft, type DraftTemplate } from "./draft.js";
import type { Outcome, Source } from "./outcome.js";
import { productOf, requireEncodable } from "./product.js";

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
  for (let start = 0; start < sources.length; start += BATCH) {
    const drafts = sources.slice(start, start + BATCH).map((source) => draftOf(source, settings));
    const jobs = drafts.flatMap(({ templates }) => templates.flatMap(({ job }) => job ?? []));
    const onJob = (job: Job): void => {
      const file = job.template.file;
      onProgress?.(start + drafts.findIndex(({ source }) => source.file === file), sources.length, file);
    };
    const results = await executor.execute(jobs, sandbox, settings.timeout, onProgress && onJob);
    const resultOf = new Map(jobs.map((job, index) => [job, results[index]]));
    for (const draft of drafts) outcomes.push(finish(draft, (job) => resultOf.get(job), context));
  }
  return outcomes;
}

function finish(draft: Draft, resultOf: (job: Job) => JobResult | undefined, context: Context): Outcome {
  const { source, decoded, diagnostics } = draft;
  const { settings } = context;
  const outcome: Outcome = { source, templates: [], diagnostics, rewritten: undefined, products: [] };
  const fillings = new Map<Region, Filling>();

  for (const template of draft.templates) {
    const { kind, location, job, region } = template;
    const result = job ? resultOf(job) : resultWithoutRunning(template, context);
    const outputs = region ? [source.file] : [];
    outcome.templates.push({ kind, location, job, inputs: result?.inputs ?? { files: [], globs: [] }, outputs });
    diagnostics.push(...(result?.diagnostics ?? []));
    if (!result || hasErrors(result.diagnostics)) continue;
    try {
      for (const output of result.outputs) {
        const product = productOf(output, source.file, settings);
        outcome.products.push(product);
        outputs.push(product.file);
        if (output.file === result.ownFile) outcome.ownFile ??= product.file;
      }
      if (!region || !decoded) continue;
      requireEncodable(result.text, decoded.encoding, location);
      fillings.set(region, fillingFor(region, result.text));
    } catch (thrown) {
      diagnostics.push(diagnosticOf(thrown, location));
    }
  }
  if (decoded) outcome.rewritten = splice(source, decoded, fillings, settings.seal);
  return outcome;
}

/** `undefined` leaves the template's block as it is. */
function resultWithoutRunning({ region }: DraftTemplate, { settings, sandbox }: Context): JobResult | undefined {
  const reader = new Reader(sandbox.view, settings);
  const result: JobResult = { text: "", outputs: [], inputs: reader.inputs, diagnostics: [] };
  if (settings.clean) return region?.block && result;
  if (region?.writer === undefined) return undefined;
  try {
    result.text = emitLibrary(expand(region.template, reader.source), region.writer);
  } catch (thrown) {
    result.diagnostics.push(diagnosticOf(thrown, region.location));
  }
  return { ...result, inputs: reader.inputs };
}

function splice(source: Source, decoded: Decoded, fillings: Map<Region, Filling>, seal: boolean): Buffer | undefined {
  const edits = [...fillings]
    .map(([region, filling]) => editFor(region, filling, seal))
    .filter(({ start, end, text }) => decoded.text.slice(start, end) !== text);
  return edits.length > 0 ? rewrite(source.bytes, decoded, edits) : undefined;
}
