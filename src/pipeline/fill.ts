import { diagnosticOf, hasErrors } from "../diagnostics/diagnostic.js";
import type { Settings } from "../config/settings.js";
import type { Region } from "../regions/find.js";
import { editFor, fillingFor, type Filling } from "../regions/splice.js";
import type { Job, JobResult } from "../sandbox/job.js";
import { Reader } from "../sandbox/reader.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { expand } from "../template/expand.js";
import { emitLibrary } from "../template/library.js";
import type { Decoded } from "../workspace/encoding.js";
import { rewrite } from "../workspace/rewrite.js";
import type { Draft, DraftTemplate } from "./draft.js";
import type { Outcome } from "./outcome.js";
import { productOf, requireEncodable } from "./product.js";

/** An outcome whose blocks are not yet spliced into the source. */
export interface Filled {
  outcome: Outcome;
  decoded: Decoded | undefined;
  /** In the order of the file. */
  fillings: Map<Region, Filling>;
}

/** Turns what a source's templates wrote into blocks and whole files. */
export function fill(
  draft: Draft,
  resultOf: (job: Job) => JobResult | undefined,
  settings: Settings,
  sandbox: Sandbox,
): Filled {
  const { source, decoded, diagnostics } = draft;
  const outcome: Outcome = { source, templates: [], diagnostics, rewritten: undefined, products: [] };
  const fillings = new Map<Region, Filling>();

  for (const template of draft.templates) {
    const { kind, location, job, region } = template;
    const result = job ? resultOf(job) : resultWithoutRunning(template, settings, sandbox);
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
  return { outcome, decoded, fillings };
}

/** `undefined` leaves the template's block as it is. */
function resultWithoutRunning({ region }: DraftTemplate, settings: Settings, sandbox: Sandbox): JobResult | undefined {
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

export function splice({ outcome, decoded, fillings }: Filled, seal: boolean): Outcome {
  if (!decoded) return outcome;
  const edits = [...fillings]
    .map(([region, filling]) => editFor(region, filling, seal))
    .filter(({ start, end, text }) => decoded.text.slice(start, end) !== text);
  if (edits.length > 0) outcome.rewritten = rewrite(outcome.source.bytes, decoded, edits);
  return outcome;
}
