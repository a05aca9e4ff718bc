// Between places in the user's files and offsets in the TypeScript that is made from their templates.
import type { Position, Range } from "vscode-languageserver";
import type { Location } from "../diagnostics/diagnostic.js";
import { lastAtOrBefore, LineIndex } from "../diagnostics/lines.js";
import { locationIn, type TemplateText } from "../regions/template-text.js";
import type { Program, Span } from "../template/program.js";

export interface Place {
  /** A real path. */
  file: string;
  range: Range;
}

export function positionOf({ line, column }: Pick<Location, "line" | "column">): Position {
  return { line: line - 1, character: column - 1 };
}

export function keyOf({ file, range: { start } }: Place): string {
  return `${file}:${start.line}:${start.character}`;
}

/** `undefined` outside the template, and on a comment's leader. */
export function offsetInTemplate(template: TemplateText, { line, character }: Position): number | undefined {
  const row = line + 2 - template.firstLine;
  if (row < 1 || (template.margins.length > 0 && row > template.margins.length)) return undefined;
  const lines = new LineIndex(template.text);
  const text = lines.lineText(row);
  const column = character - (template.margins[row - 1] ?? 0);
  if (text === undefined || (column < 0 && text !== "")) return undefined;
  // On the marker's line, white space at the end is taken off. The line end stands in for it, to part two words.
  const last = row === 1 && template.margins.length > 0 ? text.length + 1 : text.length;
  return lines.offset(row, 1) + Math.max(0, Math.min(column, last));
}

/** Where the code at a position went. A file that is included twice has two such offsets, and text has none. */
export function offsetsInProgram(program: Program, file: string, position: Position): number[] {
  const offsets = new Map<TemplateText, number | undefined>();
  return program.spans.flatMap((span, index) => {
    const { template } = span;
    if (template.file !== file) return [];
    if (!offsets.has(template)) offsets.set(template, offsetInTemplate(template, position));
    const distance = (offsets.get(template) ?? -1) - span.offset;
    if (distance < 0) return [];
    if (span.copied) return distance <= lengthOf(program, index) ? span.start + distance : [];
    return distance > 0 && distance < (rewrittenEnd(program, index) ?? 0) - span.offset ? span.start + 1 : [];
  });
}

/** What the user wrote of that stretch of the program. Where presharp added it all, the tag that it was added for. */
export function placeInProgram(program: Program, start: number, end: number): Place | undefined {
  const { spans } = program;
  const first = lastAtOrBefore(spans, start, (span) => span.start);
  if (!spans[first] || start > program.code.length) return undefined;
  const stretches: { template: TemplateText; from: number; to: number }[] = [];
  for (let index = first; index === first || (spans[index]?.start ?? end) < end; index++) {
    const span = spans[index] as Span;
    const { template, offset } = span;
    const from = span.copied ? offset + Math.max(0, start - span.start) : offset;
    const to = span.copied
      ? offset + Math.min(end - span.start, lengthOf(program, index))
      : rewrittenEnd(program, index);
    if (to !== undefined && template === (stretches[0]?.template ?? template)) stretches.push({ template, from, to });
  }
  const { template, offset } = spans[first] as Span;
  const [head = { template, from: offset, to: offset }] = stretches;
  const to = Math.max(head.to, stretches.at(-1)?.to ?? 0);
  const text = head.template.text.slice(head.from, to);
  const from = text.trim() === "" ? head.from : to - text.trimStart().length;
  const [opening, closing] = [from, from + text.trim().length].map((each) =>
    positionOf(locationIn(head.template, each)),
  );
  return { file: head.template.file, range: { start: opening as Position, end: closing as Position } };
}

/** For a diagnostic that has only a start: the tag, string, word or character there. */
export function rangeFrom(start: Position, lineText: string): Range {
  const rest = lineText.slice(start.character);
  const isMarker = /^\W{1,4}\s*#?(presharp|(end)?region)/i.test(rest);
  const [token = ""] = isMarker
    ? [rest.trimEnd()]
    : (/^(?:<%.*?%>|<%[=@#-]?|%>|(["'`]).*?\1|[\p{ID_Continue}$]+|.)/u.exec(rest) ?? []);
  return { start, end: { line: start.line, character: start.character + token.length } };
}

function lengthOf({ spans, code }: Program, index: number): number {
  return (spans[index + 1]?.start ?? code.length) - (spans[index] as Span).start;
}

/** Where the user's code ends that this span stands in for, as a rebased path does in an included file's import. */
function rewrittenEnd(program: Program, index: number): number | undefined {
  const [before, span, after] = [index - 1, index, index + 1].map((each) => program.spans[each]);
  if (!before?.copied || !after?.copied || !span || before.template !== after.template) return undefined;
  const isBetween = before.offset + lengthOf(program, index - 1) === span.offset && program.code[span.start] !== "\n";
  return isBetween ? after.offset : undefined;
}
