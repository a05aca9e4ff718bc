import { Problem } from "../diagnostics/diagnostic.js";
import { locationIn, type TemplateText } from "../regions/template-text.js";
import { Scanner } from "../script/scanner.js";
import type { Tolerate } from "./tolerance.js";

export interface Text {
  kind: "text";
  text: string;
  template: TemplateText;
  start: number;
}

export interface Tag<Kind = "code" | "value" | "directive" | "comment"> {
  kind: Kind;
  template: TemplateText;
  /** The offset of `<%`. */
  start: number;
  /** What stands between the opener and the closer, and its offset. */
  content: string;
  contentStart: number;
  /** The white space before a value that begins its line. */
  indent: string;
}

/** Splits a template into text and tags, without comments and without the white space of lines that hold only code. */
export function lex(template: TemplateText, tolerate?: Tolerate): (Text | Tag)[] {
  const { text } = template;
  const scanner = new Scanner(text, true);
  const pieces = new Pieces();
  const addText = (start: number, end: number): void => {
    if (end > start) pieces.addText({ kind: "text", text: text.slice(start, end), template, start });
  };

  let position = 0;
  for (let start; (start = text.indexOf("<%", position)) >= 0;) {
    if (text[start + 2] === "%") {
      addText(position, start + 2);
      position = start + 3;
      continue;
    }
    addText(position, start);
    const { tag, end, trims } = readTag(template, start, scanner, tolerate);
    pieces.addTag(tag);
    position = end;
    if (trims && text[position] === "\n") {
      position++;
      pieces.endLine();
    }
  }
  addText(position, text.length);
  pieces.endLine();
  return pieces.all;
}

/** The tags of a template, one at a time, each with the offset after it. */
export function* tagsOf(
  template: TemplateText,
  tolerate?: Tolerate,
): Generator<{ tag: Tag; end: number; trims: boolean }> {
  const { text } = template;
  const scanner = new Scanner(text, true);
  for (let position = 0, start; (start = text.indexOf("<%", position)) >= 0;) {
    const found = text[start + 2] === "%" ? undefined : readTag(template, start, scanner, tolerate);
    position = found?.end ?? start + 3;
    if (found) yield found;
  }
}

function readTag(
  template: TemplateText,
  start: number,
  scanner: Scanner,
  tolerate: Tolerate | undefined,
): { tag: Tag; end: number; trims: boolean } {
  const { text } = template;
  const isLongComment = text.startsWith("--", start + 2);
  const sign = text[start + 2] ?? "";
  const kind =
    isLongComment || sign === "#" ? "comment" : sign === "@" ? "directive" : /[=-]/.test(sign) ? "value" : "code";
  const contentStart = start + (isLongComment ? 4 : kind === "code" ? 2 : 3);
  const closer = isLongComment ? "--%>" : "%>";
  const close = kind === "comment" ? text.indexOf(closer, contentStart) : findCloser(text, contentStart, scanner);
  if (close < 0) {
    const message = `This tag is never closed. End it with ${closer}, or write <%% for a literal <%.`;
    const problem = new Problem("tagNotClosed", message, locationIn(template, start));
    if (!tolerate) throw problem;
    tolerate(problem);
    const next = text.indexOf(kind === "directive" ? "\n" : "<%", contentStart);
    const end = next < 0 ? text.length : next;
    const content = text.slice(contentStart, end);
    return { tag: { kind, template, start, content, contentStart, indent: "" }, end, trims: false };
  }
  // In `<% i--%>` the dash is code.
  const trims = close > contentStart && text[close - 1] === "-" && text[close - 2] !== "-" && !isLongComment;
  const content = text.slice(contentStart, trims ? close - 1 : close);
  return { tag: { kind, template, start, content, contentStart, indent: "" }, end: close + closer.length, trims };
}

function findCloser(text: string, from: number, scanner: Scanner): number {
  scanner.moveTo(from);
  for (let kind = scanner.next(); kind !== "end"; kind = scanner.next()) {
    if (kind === "tagEnd") return scanner.start;
    // `<%` is never code: it opens the next tag, so this one lost its closer.
    if (kind === "punctuation" && text.startsWith("<%", scanner.start) && text[scanner.start + 2] !== ">") break;
  }
  return -1;
}

/** Gathers pieces a line at a time. A line end inside a tag does not end the line. */
class Pieces {
  readonly all: (Text | Tag)[] = [];
  #line: (Text | Tag)[] = [];

  addTag(tag: Tag): void {
    const [first] = this.#line;
    if (tag.kind === "value" && this.#line.length === 1 && first?.kind === "text" && isBlank(first.text)) {
      tag.indent = first.text;
    }
    this.#line.push(tag);
  }

  addText(piece: Text): void {
    const firstEnd = piece.text.indexOf("\n") + 1;
    if (firstEnd === 0) return void this.#line.push(piece);
    const lastEnd = piece.text.lastIndexOf("\n") + 1;
    const part = (from: number, to?: number): Text => ({
      ...piece,
      text: piece.text.slice(from, to),
      start: piece.start + from,
    });
    this.#line.push(part(0, firstEnd));
    this.endLine();
    if (lastEnd > firstEnd) this.#keep(part(firstEnd, lastEnd));
    if (lastEnd < piece.text.length) this.#line.push(part(lastEnd));
  }

  endLine(): void {
    const line = this.#line;
    this.#line = [];
    const holdsOnlyCode =
      line.some((piece) => piece.kind !== "text") &&
      line.every((piece) => (piece.kind === "text" ? isBlank(piece.text) : piece.kind !== "value"));
    for (const piece of line) {
      if (piece.kind !== "comment" && !(holdsOnlyCode && piece.kind === "text")) this.#keep(piece);
    }
  }

  #keep(piece: Text | Tag): void {
    const previous = this.all.at(-1);
    if (piece.kind === "text" && previous?.kind === "text" && mayJoin(previous, piece)) previous.text += piece.text;
    else this.all.push(piece);
  }
}

/** A line that follows something dropped begins a new piece, so that a debugger can tell where each line stands. */
function mayJoin(first: Text, second: Text): boolean {
  return first.start + first.text.length === second.start || !first.text.endsWith("\n");
}

function isBlank(text: string): boolean {
  return !/[^ \t\n]/.test(text);
}
