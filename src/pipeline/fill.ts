import type { Settings } from "../config/settings.js";
import { diagnosticOf, hasErrors, Problem, startOf, type Location } from "../diagnostics/diagnostic.js";
import { failedResult, type JobResult } from "../engine/protocol.js";
import type { Region } from "../regions/find.js";
import { editFor, fillingFor } from "../regions/splice.js";
import { expand } from "../template/expand.js";
import { emitLibrary } from "../template/library.js";
import { MAX_SIZE, sameContent } from "../workspace/disk.js";
import { Reader } from "../workspace/reader.js";
import { rewrite } from "../workspace/rewrite.js";
import type { FileView } from "../workspace/view.js";
import type { Draft } from "./draft.js";
import type { Product } from "../results/outcome.js";
import { assignmentsOf } from "./json-files.js";
import { productOf, requireEncodable } from "./product.js";

/** Turns what a source's templates wrote into blocks and whole files. There is a result for each that had a job. */
export function fill(draft: Draft, results: (JobResult | undefined)[], view: FileView): void {
  const { outcome, decoded, regions, fillings, ifStale } = draft;
  const { source, diagnostics } = outcome;
  let size = 0;

  for (const [index, template] of outcome.templates.entries()) {
    const region = regions[index];
    const result = results[index] ?? resultWithoutRunning(region, source.settings, view);
    if (!result) continue;
    template.inputs = result.inputs;
    template.trace = result.trace;
    diagnostics.push(...result.diagnostics);
    if ((hasErrors(result.diagnostics) && !result.isProvisional) || size > MAX_SIZE) continue;
    const warnings = source.settings.check && result.ifStale?.length ? result.ifStale : undefined;
    try {
      for (const output of result.outputs) {
        const isOwnFile = output.file === result.ownFile;
        const product = productOf(output, source.file, isOwnFile, source.settings, view.spellings);
        outcome.products.push(product);
        template.outputs.push(product.file);
        if (isOwnFile) outcome.ownFile ??= product.file;
        if (warnings) ifStale.set(product, warnings);
      }
      const assignments = assignmentsOf(result.jsonValues ?? [], source.settings);
      outcome.assignments = outcome.assignments.concat(assignments);
      template.outputs.push(...new Set(assignments.map(({ file }) => file)));
      if (warnings && assignments.some(({ isStale }) => isStale)) diagnostics.push(...warnings);
      if (!region || !decoded) continue;
      requireEncodable(result.text, decoded.encoding, template.location);
      if ((size += indentedLength(result.text, region.indent)) > MAX_SIZE) throw wouldBeTooLarge(template.location);
      fillings.set(region, fillingFor(region, result.text));
      if (warnings) ifStale.set(region, warnings);
    } catch (thrown) {
      diagnostics.push(diagnosticOf(thrown, template.location));
    }
  }
}

/** For `--clean` and library regions. `undefined` leaves the block as it is. */
function resultWithoutRunning(region: Region | undefined, settings: Settings, view: FileView): JobResult | undefined {
  if (settings.clean) return region?.block && failedResult([]);
  if (region?.writer === undefined) return undefined;
  const reader = new Reader(view, settings);
  try {
    const text = emitLibrary(expand(region.template, reader.source), region.writer);
    return { text, outputs: [], inputs: reader.inputs, diagnostics: [] };
  } catch (thrown) {
    return failedResult([diagnosticOf(thrown, region.location)], reader.inputs);
  }
}

/** Puts the new blocks into the source's bytes, which completes the outcome. */
export function splice({ outcome, decoded, fillings, ifStale }: Draft): void {
  const { source, diagnostics } = outcome;
  const explainStale = (part: Region | Product): void => void diagnostics.push(...(ifStale.get(part) ?? []));
  for (const product of outcome.products) if (!sameContent(product.existing, product.content)) explainStale(product);
  if (!decoded) return;
  outcome.bodies = [...fillings.values()].map(({ body }) => body);
  const edits = [...fillings].flatMap(([region, filling]) => {
    const edit = editFor(region, filling, source.settings.seal);
    if (decoded.text.slice(edit.start, edit.end) === edit.text) return [];
    explainStale(region);
    return [edit];
  });
  const rewritten = edits.length > 0 ? rewrite(source.bytes, decoded, edits) : undefined;
  if (!rewritten || rewritten.length <= MAX_SIZE) outcome.rewritten = rewritten;
  else diagnostics.push(wouldBeTooLarge(startOf(source.file)).diagnostic);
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
