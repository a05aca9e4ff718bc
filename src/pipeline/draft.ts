import { diagnosticOf, error, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { findRegions, type Region } from "../regions/find.js";
import { checkSeal, type Filling } from "../regions/splice.js";
import { locationIn, wholeFile } from "../regions/template-text.js";
import type { Job } from "../engine/protocol.js";
import { parseDirective } from "../template/directives.js";
import { lexGenerator } from "../template/generator.js";
import { sourceKind } from "../workspace/source-kind.js";
import { decode, decodeInput, firstUnencodable, UNKNOWN, type Decoded } from "../workspace/encoding.js";
import { NO_INPUTS } from "../workspace/reader.js";
import type { Outcome, Product, Source, TemplateRun } from "../results/outcome.js";

/** An outcome in the making. */
export interface Draft {
  outcome: Outcome;
  /** Present for a file with regions. */
  decoded?: Decoded;
  /** Those of the outcome's templates, in the same order. */
  regions: Region[];
  /** The new blocks, in the order of the file. They are not yet spliced into the source. */
  fillings: Map<Region, Filling>;
  /** Warnings for `--check` to show if that block or file is stale. */
  ifStale: Map<Region | Product, Diagnostic[]>;
}

/** Finds the templates of a source. */
export function draftOf(source: Source): Draft {
  const outcome: Outcome = {
    source,
    templates: [],
    diagnostics: [],
    rewritten: undefined,
    products: [],
    assignments: [],
  };
  const draft: Draft = { outcome, regions: [], fillings: new Map(), ifStale: new Map() };
  const kind = sourceKind(source.file);
  try {
    if (source.configFault) outcome.diagnostics.push(source.configFault);
    else if (kind === "regions") addRegions(draft);
    else if (kind !== "partial") outcome.templates = templatesOfWholeFile(source, kind);
  } catch (thrown) {
    outcome.diagnostics.push(diagnosticOf(thrown, startOf(source.file)));
  }
  return draft;
}

function addRegions(draft: Draft): void {
  const { source } = draft.outcome;
  const { settings } = source;
  const { encoding, clean, force } = settings;
  const decoded = decode(source.bytes, encoding);
  const { regions, diagnostics } = findRegions(source.file, decoded.text);
  const templates = regions.map((region): TemplateRun => {
    const { location, template, writer } = region;
    try {
      if (!force) checkSeal(decoded.text, region);
    } catch (thrown) {
      diagnostics.push(diagnosticOf(thrown, location));
    }
    const foreign = decoded.encoding === UNKNOWN && !clean ? firstUnencodable(template.text, UNKNOWN) : -1;
    if (foreign >= 0) {
      const message =
        "This file is neither UTF-8 nor UTF-16, so this character cannot be read. Save the file as UTF-8, or name its encoding with --encoding.";
      diagnostics.push(error("encoding", message, locationIn(template, foreign)));
    }
    const kind = writer === undefined ? "region" : "library";
    const job: Job | undefined =
      kind === "region" && !clean && foreign < 0 ? { kind, template, location, settings } : undefined;
    return { kind, location, job, inputs: NO_INPUTS, outputs: [source.file] };
  });
  Object.assign(draft, { decoded, regions });
  Object.assign(draft.outcome, { templates, diagnostics });
}

function templatesOfWholeFile({ file, bytes, settings }: Source, kind: "templateFile" | "generator"): TemplateRun[] {
  const unrun: TemplateRun = { kind, location: startOf(file), job: undefined, inputs: NO_INPUTS, outputs: [] };
  if (settings.clean) return [unrun];
  const text = decodeInput(file, bytes, settings.encoding);
  const location =
    kind === "generator"
      ? lexGenerator(file, text)
          .map((piece) => (piece.kind === "directive" ? parseDirective(piece) : undefined))
          .find((directive) => directive?.name === "EntryPoint")?.location
      : startOf(file);
  return location ? [{ ...unrun, location, job: { kind, template: wholeFile(file, text), location, settings } }] : [];
}
