import { Problem } from "../diagnostics/diagnostic.js";
import { hash } from "../hash.js";
import { nextBlockMarker } from "./block-markers.js";
import type { Region } from "./find.js";
import { indentOf, LineCounter } from "./line.js";
import { isMakefile } from "./makefile.js";
import { markerText } from "./markers.js";

/** Replaces `start` to `end`. Both lie at the start or the end of a line. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** What is to stand in a region's generated block. */
export interface Filling {
  /** Whole lines, indented, with `\n` line ends. */
  body: string;
  /** How a formatter wants the lines around the body: blank lines above a new block, and each marker's indentation. */
  layout?: { gap: number; startIndent: string; endIndent: string };
}

export function fillingFor(region: Region, output: string): Filling {
  const text = output.includes("\r") ? output.replace(/\r\n?/g, "\n") : output;
  if (text.includes("PreSharp Generated")) refuseOwnMarkers(region, text);
  const { indent, blockStyle, location } = region;
  let body = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  // With no blank line between them, reStructuredText runs a marker and the text beside it together.
  if (blockStyle.opener === ".." && body !== "")
    body = `${body.startsWith("\n") ? "" : "\n"}${body}${body.endsWith("\n\n") ? "" : "\n"}`;
  // After spaces, a tab no longer begins a recipe line.
  const keepsTabs = indent.startsWith(" ") && isMakefile(location.file);
  return {
    body: indent
      ? body.replace(/[^\n]+/g, (line) => (keepsTabs && line.startsWith("\t") ? line : indent + line))
      : body,
  };
}

export function editFor(region: Region, { body, layout }: Filling, seal: boolean): Edit {
  const { block, lineEnd, blockStyle, last } = region;
  const startIndent = layout?.startIndent ?? (block ? indentOf(block.start.text) : region.indent);
  const endIndent = layout?.endIndent ?? (block ? indentOf(block.end.text) : region.indent);
  const sealed = seal || block?.seal !== undefined ? sealOf(body, startIndent) : undefined;
  // Marker lines keep their spelling, so that a tool that respaces comments is not fought.
  const start = block?.start.text.trimStart() ?? markerText("start", blockStyle);
  const end = block && block.seal === sealed ? block.end.text.trimStart() : markerText("end", blockStyle, sealed);
  const lines = `${startIndent}${start}\n${body}${endIndent}${end}`;

  const withEnds = (text: string): string => (lineEnd === "\n" ? text : text.replaceAll("\n", lineEnd));
  if (block) return { start: block.start.start, end: block.end.end, text: withEnds(lines) };
  const gap = "\n".repeat(layout?.gap ?? 0);
  const text = last.next > last.end ? `${gap}${lines}\n` : `\n${gap}${lines}`;
  return { start: last.next, end: last.next, text: withEnds(text) };
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let position = 0;
  for (const edit of edits) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

export function checkSeal(text: string, { block }: Region): void {
  if (block?.seal === undefined) return;
  const body = text.slice(block.start.next, block.end.start).replace(/\r\n?/g, "\n");
  const indent = indentOf(block.start.text);
  if (sealOf(body, indent) === block.seal) return;
  const message =
    "This sealed block was edited by hand. Move the edit into the template, then run with --force to overwrite the block.";
  throw new Problem("sealBroken", message, block.location);
}

/** Leaves out the start marker's indentation, so that moving a region into a class or namespace is no edit. */
function sealOf(body: string, indent: string): string {
  const lines = body.split("\n").map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
  return hash(lines.join("\n"), 8);
}

function refuseOwnMarkers({ location, blockStyle }: Region, output: string): void {
  const marker = nextBlockMarker(location.file, output, 0, blockStyle.opener);
  if (!marker) return;
  const number = new LineCounter(output).numberOf(marker.line);
  const message = `Line ${number} of the output is this region's own ${marker.kind} marker, so the next run could not find the block. Change that line, or use another comment style.`;
  throw new Problem("markerInOutput", message, location);
}
