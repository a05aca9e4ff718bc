import { diagnosticOf, hasErrors, Problem, startOf, type Location } from "../diagnostics/diagnostic.js";
import type { Settings } from "../config/settings.js";
import type { Region } from "../regions/find.js";
import { editFor, fillingFor, type Filling } from "../regions/splice.js";
import type { Job, JobResult } from "../sandbox/job.js";
import { Reader } from "../sandbox/reader.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { expand } from "../template/expand.js";
import { emitLibrary } from "../template/library.js";
import { MAX_SIZE } from "../workspace/disk.js";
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
  let size = 0;

  for (const template of draft.templates) {
    const { kind, location, job, region } = template;
    const result = job ? resultOf(job) : resultWithoutRunning(template, settings, sandbox);
    const outputs = region ? [source.file] : [];
    outcome.templates.push({ kind, location, job, inputs: result?.inputs ?? { files: [], globs: [] }, outputs });
    diagnostics.push(...(result?.diagnostics ?? []));
    if (!result || (hasErrors(result.diagnostics) && !result.isProvisional) || size > MAX_SIZE) continue;
    try {
      for (const output of result.outputs) {
        const isOwnFile = output.file === result.ownFile;
        const product = productOf(output, source.file, isOwnFile, settings);
        outcome.products.push(product);
        outputs.push(product.file);
        if (isOwnFile) outcome.ownFile ??= product.file;
      }
      if (!region || !decoded) continue;
      requireEncodable(result.text, decoded.encoding, location);
      if ((size += indentedLength(result.text, region.indent)) > MAX_SIZE) throw wouldBeTooLarge(location);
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
  outcome.bodies = [...fillings.values()].map(({ body }) => body);
  const edits = [...fillings]
    .map(([region, filling]) => editFor(region, filling, seal))
    .filter(({ start, end, text }) => decoded.text.slice(start, end) !== text);
  const rewritten = edits.length > 0 ? rewrite(outcome.source.bytes, decoded, edits) : undefined;
  if (!rewritten || rewritten.length <= MAX_SIZE) outcome.rewritten = rewritten;
  else outcome.diagnostics.push(wouldBeTooLarge(startOf(outcome.source.file)).diagnostic);
  return outcome;
}

/** Counted first, because deep indentation on many lines could make more text than memory holds. */
function indentedLength(text: string, indent: string): number {
  let length = text.length;
  const line = /[^\r\n]+/g;
  while (indent !== "" && length <= MAX_SIZE && line.test(text)) length += indent.length;
  return length;
}

/** No later run could read such a file, not even to clean it. */
function wouldBeTooLarge(location: Location): Problem {
  const message =
    "With its generated blocks, this file would be larger than 64 MiB. Write less, or use PreSharp.setOutput.";
  return new Problem("fileTooLarge", message, location);
}
