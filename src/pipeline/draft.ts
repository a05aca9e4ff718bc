import type { Settings } from "../config/settings.js";
import { diagnosticOf, error, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { findRegions, type Region } from "../regions/find.js";
import { checkSeal } from "../regions/splice.js";
import { locationIn, wholeFile } from "../regions/template-text.js";
import type { Job } from "../sandbox/job.js";
import { parseDirective } from "../template/directives.js";
import { lexGenerator } from "../template/generator.js";
import { sourceKind } from "../template/kinds.js";
import { decode, decodeInput, firstUnencodable, UNKNOWN, type Decoded } from "../workspace/encoding.js";
import type { Source, TemplateRun } from "./outcome.js";

export interface DraftTemplate extends Pick<TemplateRun, "kind" | "location" | "job"> {
  region?: Region;
}

/** The templates of a source, before any is run. */
export interface Draft {
  source: Source;
  /** Present for a file with regions. */
  decoded?: Decoded;
  templates: DraftTemplate[];
  diagnostics: Diagnostic[];
}

export function draftOf(source: Source): Draft {
  const { settings, configFault } = source;
  if (configFault) return { source, templates: [], diagnostics: [configFault] };
  const kind = sourceKind(source.file);
  try {
    if (kind === "regions") return draftRegions(source, settings);
    return { source, templates: kind === "partial" ? [] : draftWholeFile(source, kind, settings), diagnostics: [] };
  } catch (thrown) {
    return { source, templates: [], diagnostics: [diagnosticOf(thrown, startOf(source.file))] };
  }
}

function draftRegions(source: Source, { encoding, clean, force }: Settings): Draft {
  const decoded = decode(source.bytes, encoding);
  const { regions, diagnostics } = findRegions(source.file, decoded.text);
  const templates = regions.map((region): DraftTemplate => {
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
    const job: Job | undefined = kind === "region" && !clean && foreign < 0 ? { kind, template, location } : undefined;
    return { kind, location, job, region };
  });
  return { source, decoded, templates, diagnostics };
}

function draftWholeFile({ file, bytes }: Source, kind: Job["kind"], { encoding, clean }: Settings): DraftTemplate[] {
  if (clean) return [{ kind, location: startOf(file), job: undefined }];
  const text = decodeInput(file, bytes, encoding);
  const location =
    kind === "generator"
      ? lexGenerator(file, text)
          .map((piece) => (piece.kind === "directive" ? parseDirective(piece) : undefined))
          .find((directive) => directive?.name === "EntryPoint")?.location
      : startOf(file);
  return location ? [{ kind, location, job: { kind, template: wholeFile(file, text), location } }] : [];
}
