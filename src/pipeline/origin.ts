// The way back from a generated line to the template text or tag that wrote it. The template is run to see that.
import { commonLines } from "../common-lines.js";
import type { NearestSettings } from "../config/nearest.js";
import type { Settings } from "../config/settings.js";
import { endOf, jsonText, nodeAt } from "../data/json-edit.js";
import { error, hasErrors, Problem, type Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import type { Engine } from "../engine/client.js";
import type { TracedText } from "../engine/protocol.js";
import { findRegions, type Region } from "../regions/find.js";
import { locationIn } from "../regions/template-text.js";
import type { Report, Source } from "../results/outcome.js";
import { byLines, expand } from "../template/expand.js";
import { discover, type Discovery } from "../workspace/discover.js";
import { decode } from "../workspace/encoding.js";
import { Reader } from "../workspace/reader.js";
import { sourceKind } from "../workspace/source-kind.js";
import { FileView } from "../workspace/view.js";
import { writerOfLine } from "./alignment.js";
import { Ledger } from "./ledger.js";
import { withLinesFromDisk } from "./present.js";
import { preview } from "./single.js";
import { gather, sourceOf } from "./sources.js";

/** With no errors in the report, a line without an origin is hand-written. */
export interface Traced {
  origin: Location | undefined;
  report: Report;
}

const HAND_WRITTEN: Traced = { origin: undefined, report: { outcomes: [], changes: [], diagnostics: [] } };

/** `line` counts from 1. None of the project's files is written. `view` may hold files that are not saved. */
export async function originOf(
  { file, bytes }: Pick<Source, "file" | "bytes">,
  line: number,
  nearest: NearestSettings,
  engine: Engine,
  view = new FileView(),
): Promise<Traced> {
  const source = await sourceOf(file, bytes, nearest);
  if (source.configFault) throw Problem.from(source.configFault);
  const { settings } = source;
  const { text } = decode(bytes, settings.encoding);
  const { length } = linesOf(text);
  if (line > length) throw new Problem("usage", `There is no line ${line}: the file has ${length}.`);
  const place: Place = { file, text, line };
  const trace = (sources: Source[]): Promise<Report> => preview(sources.map(traceable), engine, undefined, view);

  // A template anywhere in the project may write this file.
  const discovery = discover({ ...settings, include: [{ base: settings.root, text: "." }] });
  const template = new Ledger(discovery.lockFolders, view).byFile.get(file)?.[0]?.template;
  const templateBytes = template === undefined ? undefined : view.read(template, true);
  if (template !== undefined && templateBytes) {
    return inWholeFile(place, await trace([await sourceOf(template, templateBytes, nearest)]));
  }

  const { regions, diagnostics } = findRegions(file, text);
  if (hasErrors(diagnostics))
    return inReport({ ...HAND_WRITTEN.report, diagnostics: withLinesFromDisk(diagnostics, settings.encoding) });
  const offset = new LineIndex(text).offset(line, 1);
  const index = regions.findIndex(({ block }) => block && offset >= block.start.start && offset <= block.end.start);
  if (index >= 0 && sourceKind(file) === "regions") return inBlock(place, regions, index, await trace([source]));
  return /\.jsonc?$/i.test(file) ? inJsonValue(place, await trace(await sourcesIn(discovery, nearest))) : HAND_WRITTEN;
}

interface Place {
  file: string;
  text: string;
  line: number;
}

const traceableSettings = new WeakMap<Settings, Settings>();

/** Edits by hand are no obstacle, since nothing is overwritten. */
function traceable(source: Source): Source {
  const settings = traceableSettings.get(source.settings) ?? {
    ...source.settings,
    tracesOutput: true,
    force: true,
    typecheck: false,
    debugFolder: undefined,
  };
  traceableSettings.set(source.settings, settings);
  return { ...source, settings };
}

async function sourcesIn(discovery: Discovery, nearest: NearestSettings): Promise<Source[]> {
  return (await gather(discovery, nearest)).sources;
}

function inReport(report: Report, origin?: Location): Traced {
  return { origin, report };
}

function inWholeFile(place: Place, report: Report): Traced {
  if (hasErrors(report.diagnostics)) return inReport(report);
  const product = report.outcomes[0]?.products.find(({ file }) => file === place.file);
  const origin = product && writerIn(place.text, place.line - 1, decode(product.content).text, product.trace ?? []);
  return origin ? inReport(report, origin) : stale(place, report);
}

function inBlock(place: Place, regions: Region[], index: number, report: Report): Traced {
  const [outcome] = report.outcomes;
  if (!outcome || hasErrors(report.diagnostics)) return inReport(report);
  const region = regions[index] as Region;
  const { start, end, location } = region.block as NonNullable<Region["block"]>;
  const body = place.text.slice(start.next, end.start);
  const row = place.line - location.line - 1;
  if (row < 0 || row >= linesOf(body).length) return inReport(report, region.location);
  const trace = outcome.templates[index]?.trace ?? traceOfLibrary(region, outcome.source.settings);
  const origin = writerIn(body, row, outcome.bodies?.[index] ?? "", trace);
  return origin ? inReport(report, origin) : stale(place, report);
}

/** A library region is not run: its block is its own text and code, with calls around them. */
function traceOfLibrary({ template }: Region, settings: Settings): TracedText[] {
  const { pieces } = byLines(expand(template, new Reader(new FileView(), settings).source));
  return pieces.map((piece) => ({
    text: piece.kind === "text" ? piece.text : `${piece.content}\n`,
    location: locationIn(piece.template, piece.start),
    isLiteral: piece.kind === "text",
  }));
}

/** No lock lists the templates that set values in a file, so all have been run. */
function inJsonValue({ file, text, line }: Place, report: Report): Traced {
  const lines = new LineIndex(text);
  const target = jsonText(text);
  const assignment = report.outcomes
    .flatMap(({ assignments }) => assignments)
    .find((each) => {
      const node = each.file === file ? nodeAt(target, each.keys) : undefined;
      return node && lines.position(node.offset).line <= line && line <= lines.position(endOf(node)).line;
    });
  return assignment ? { ...HAND_WRITTEN, origin: assignment.location } : inReport(report);
}

/** `current` is what the file has, and `fresh` what a run would give it. A line that the run would drop has no writer. */
function writerIn(current: string, row: number, fresh: string, trace: TracedText[]): Location | undefined {
  const trimmed = (text: string): string[] => linesOf(text).map((line) => line.trim());
  const freshRow = commonLines(trimmed(current), trimmed(fresh))[row] ?? -1;
  return freshRow < 0 ? undefined : writerOfLine(trace, fresh, freshRow);
}

function stale({ file, text, line }: Place, report: Report): Traced {
  const message =
    "The template does not write this line: it was edited by hand, or is stale. Run presharp, and ask again.";
  const diagnostic = error("noOrigin", message, { file, line, column: 1, sourceLine: linesOf(text)[line - 1] ?? "" });
  return inReport({ ...report, diagnostics: [diagnostic] });
}

function linesOf(text: string): string[] {
  const lines = text.split(/\r\n?|\n/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}
