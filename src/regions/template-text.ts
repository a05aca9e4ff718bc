import type { Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { indentOf, type Line } from "./line.js";
import { isMakefile, isMakeStatement } from "./makefile.js";
import { leaderEnd, type CommentStyle } from "./markers.js";

/** A template, or a piece of code, and where it stands in the user's file. Line ends are `\n`. */
export interface TemplateText {
  file: string;
  text: string;
  firstLine: number;
  /** How many characters were taken off the front of each line. */
  margins: number[];
}

export function wholeFile(file: string, text: string): TemplateText {
  return { file, text, firstLine: 1, margins: [] };
}

const lineIndexes = new WeakMap<TemplateText, LineIndex>();

export function locationIn(template: TemplateText, offset: number): Location {
  let lines = lineIndexes.get(template);
  if (!lines) lineIndexes.set(template, (lines = new LineIndex(template.text)));
  const { line, column } = lines.position(offset);
  return {
    file: template.file,
    line: template.firstLine + line - 1,
    column: column + (template.margins[line - 1] ?? 0),
  };
}

/** Takes the comment leader or gutter, and then the common indentation, off a comment's lines. */
export function templateFromComment(
  file: string,
  firstLine: number,
  lines: Line[],
  style: CommentStyle,
  markerIndent = "",
): TemplateText {
  let rows = lines.map((line) => line.text);
  const hasGutter = style.closer?.startsWith("*/") && rows.every((row) => /^\*|^$/.test(row.trimStart()));
  const leader = style.closer ? (hasGutter ? "*" : undefined) : style.opener;
  if (leader) {
    rows = rows.map((row) => {
      const end = leaderEnd(row, leader);
      return end >= 0 ? row.slice(row[end] === " " ? end + 1 : end) : "";
    });
  }

  let common: string | undefined;
  for (const row of rows) {
    const indent = indentOf(row);
    if (indent.length < row.length) common = common === undefined ? indent : sharedStart(common, indent);
  }
  // Make knows a recipe line by its tab, so that is no mere indentation, unless the marker's own will replace it.
  if (common?.includes("\t") && leader === "#" && isMakefile(file) && !markerIndent.startsWith("\t")) {
    const { length } = common;
    if (!rows.some((row) => isMakeStatement(row.slice(length)))) common = common.slice(0, common.indexOf("\t"));
  }
  if (common !== "")
    rows = rows.map((row) => (common !== undefined && row.startsWith(common) ? row.slice(common.length) : ""));

  const margins = rows.map((row, index) => (lines[index]?.text.length ?? 0) - row.length);
  return { file, text: rows.map((row) => `${row}\n`).join(""), firstLine, margins };
}

/** Puts above a template its part on the marker's line, which begins at `start` in `row`. */
export function withFirstRow(below: TemplateText, row: string, start: number): TemplateText {
  const { file, text, firstLine, margins } = below;
  return {
    file,
    text: `${row.slice(start).trimEnd()}\n${text}`,
    firstLine: firstLine - 1,
    margins: [start, ...margins],
  };
}

function sharedStart(first: string, second: string): string {
  let length = 0;
  while (length < first.length && first[length] === second[length]) length++;
  return first.slice(0, length);
}
