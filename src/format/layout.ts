import { hasErrors } from "../diagnostics/diagnostic.js";
import { isMarkdownFile } from "../regions/context.js";
import { findRegions, type Region } from "../regions/find.js";
import { indentOf } from "../regions/line.js";
import { markerText } from "../regions/markers.js";
import { applyEdits, editFor, type Filling } from "../regions/splice.js";
import { withLineEnd } from "../workspace/encoding.js";

/** A file's text and its regions. */
export interface Page {
  file: string;
  text: string;
  regions: Region[];
}

/** The page with those blocks as a formatter is given it: with `\n` line ends, and no seals to spoil the cache. */
export function render({ text, regions }: Page, fillings: (Filling | undefined)[]): string {
  const edits = regions.flatMap((region, index) => {
    const { block, blockStyle } = region;
    const filling = fillings[index];
    if (!filling) return [];
    const unsealed = block && { ...block, seal: undefined, end: { ...block.end, text: markerText("end", blockStyle) } };
    return editFor({ ...region, block: unsealed }, filling, false);
  });
  return withLineEnd(applyEdits(text, edits), "\n");
}

/** The templates' outputs as they go into a page before it is formatted, whatever its blocks held. */
export function unformatted({ file, regions }: Page, outputs: string[]): Filling[] {
  return regions.map(({ indent }, index) => {
    const output = outputs[index] ?? "";
    // Right below a list, a table or a quote, Markdown takes the end marker for a part of it.
    const padding =
      output !== "" && indent === "" && isMarkdownFile(file) && /^<!--[^]*-->\n$|^$/.test(output) === false;
    const body = padding ? `\n${output}\n` : reindent(output, "", indent);
    return { body, layout: { gap: 0, startIndent: indent, endIndent: indent } };
  });
}

/** The regions of a formatted page, unless a marker is no longer on a line of its own and in its place. */
export function reread({ file, regions: before }: Page, text: string): Page | undefined {
  const { regions, diagnostics } = findRegions(file, text);
  const isWhole = !hasErrors(diagnostics) && regions.length === before.length && regions.every(({ block }) => block);
  return isWhole ? { file, text, regions } : undefined;
}

/** What the blocks of a page hold. */
export function fillingsOf({ text, regions }: Page): Filling[] {
  return regions.map(({ block, last }) => {
    if (!block) return { body: "" };
    const gap = text.slice(last.next, block.start.start).split("\n").length - 1;
    const layout = { gap, startIndent: indentOf(block.start.text), endIndent: indentOf(block.end.text) };
    return { body: text.slice(block.start.next, block.end.start), layout };
  });
}

/** The blocks of `formatted`, moved to where the comments of `page` stand: for where indentation has a meaning. */
export function shiftedFillings(formatted: Page, page: Page): Filling[] {
  return fillingsOf(formatted).map(({ body, layout }, index) => {
    const indent = page.regions[index]?.indent ?? "";
    return {
      body: reindent(body, formatted.regions[index]?.indent ?? "", indent),
      layout: { gap: layout?.gap ?? 0, startIndent: indent, endIndent: indent },
    };
  });
}

export function reindent(body: string, from: string, to: string): string {
  return from === to
    ? body
    : body.replace(/[^\n]+/g, (line) => (line.startsWith(from) ? to + line.slice(from.length) : line));
}
