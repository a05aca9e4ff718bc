import type { DiagnosticName } from "../diagnostics/catalogue.js";
import { error, warning, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { readAttempt } from "./attempts.js";
import { nextBlockMarker } from "./block-markers.js";
import { concealmentIn, isMarkdownFile, isScriptFile, type Concealment } from "./context.js";
import { indentOf, lineAt, LineCounter, lineEndOf, lineMatching, type Line } from "./line.js";
import {
  blockStyle,
  isSameOpener,
  leaderEnd,
  MARKER,
  MARKER_HINT,
  markerText,
  readMarker,
  type CommentStyle,
  type TemplateMarker,
} from "./markers.js";
import { templateFromComment, withFirstRow, type TemplateText } from "./template-text.js";

export interface Region {
  /** Of the marker. */
  location: Location;
  template: TemplateText;
  /** For a library region, the name of its writer. */
  writer: string | undefined;
  indent: string;
  lineEnd: string;
  /** The first and last lines of the comment. */
  first: Line;
  last: Line;
  blockStyle: CommentStyle;
  block: Block | undefined;
}

/** A generated block. Its body lies from `start.next` to `end.start`. */
export interface Block {
  start: Line;
  end: Line;
  seal: string | undefined;
  /** Of the start marker. */
  location: Location;
}

export interface Found {
  regions: Region[];
  diagnostics: Diagnostic[];
}

/** The lines of a template below its marker, and the last line of its comment. */
interface Comment {
  /** What of the template stands on the marker's line, with the text before it. */
  firstRow?: string;
  lines: Line[];
  last: Line;
}

const ANY_MARKER = new RegExp(MARKER_HINT, "gi");
const CONFLICT_EDGE = /^(?:<{7}|>{7})(?= |$)/gm;
/** Each line costs far more memory than its bytes, so the limit on a file's size is not enough. */
const MAX_TEMPLATE_LINES = 1_000_000;
const LONGEST_INDENT = 100;

export function findRegions(file: string, text: string): Found {
  return new Finder(file, text).find();
}

class Finder {
  readonly #file: string;
  readonly #text: string;
  readonly #found: Found = { regions: [], diagnostics: [] };
  readonly #lines: LineCounter;
  #conflicts: [start: number, end: number][] | undefined;

  constructor(file: string, text: string) {
    this.#file = file;
    this.#text = text;
    this.#lines = new LineCounter(text);
  }

  find(): Found {
    const concealment = concealmentIn(this.#file, this.#text);
    for (let position = 0, line; (line = lineMatching(this.#text, position, ANY_MARKER));) {
      position = line.next;
      const marker = readMarker(line.text);
      if (!marker && !this.#warnIfOneLineLow(line, concealment) && this.#reportAttempt(line, concealment)) break;
      if (!marker || concealment.hides(line)) continue;
      if (marker.kind === "template") {
        position = this.#readRegion(line, marker);
        concealment.resumeAt(position);
      } else if (marker.kind === "nearMiss") {
        const { opener, closer } = marker.style;
        if (opener === "#" && isMarkdownFile(this.#file)) continue;
        const layout = closer ? `, with the template below it and ${closer} on a line of its own` : "";
        this.#report(
          "nearMiss",
          `"${marker.found}" is not a marker. Write "${opener} ${marker.right}"${layout}.`,
          line,
        );
        // What follows is most likely this region's own block, which would only add noise.
        break;
      } else {
        const mend = `Delete it, or put its ${MARKER} comment${marker.kind === "end" ? " and start marker" : ""} back above.`;
        this.#report("strayMarker", `This ${marker.kind} marker belongs to no template. ${mend}`, line);
        const partner =
          marker.kind === "start" ? nextBlockMarker(this.#file, this.#text, line.next, marker.opener) : undefined;
        if (partner?.kind === "end") concealment.resumeAt((position = partner.line.next));
      }
    }
    return this.#found;
  }

  /** The marker below the opener, where a doc comment has its text, is inside a comment and so not live. */
  #warnIfOneLineLow(line: Line, concealment: Concealment): boolean {
    if (!/^[ \t]*(?:\* ?)?PRESHARP_TEMPLATE\w*$/.test(line.text)) return false;
    const from = Math.max(0, line.start - LONGEST_INDENT);
    const above = /(?<=^|[\r\n])[ \t]*(\{?\/\*\*?|<!--|\{#|\.\.)[ \t]*\r?[\r\n]$/.exec(
      this.#text.slice(from, line.start),
    );
    const opener = above && lineAt(this.#text, from + above.index);
    if (!opener || concealment.hides(opener)) return false;
    const message = `This marker is not live, because it is not on the comment's first line. Write "${above[1]} ${MARKER}".`;
    this.#found.diagnostics.push(warning("nearMiss", message, this.#locate(line, line.text.indexOf(MARKER))));
    return true;
  }

  /** Returns whether it is an error. As after a near miss, what follows would then only add noise. */
  #reportAttempt(line: Line, concealment: Concealment): boolean {
    const attempt = readAttempt(this.#file, this.#text, line);
    if (!attempt || concealment.hides(line)) return false;
    this.#found.diagnostics.push(
      (attempt.isDoubtful ? warning : error)("nearMiss", attempt.message, this.#locate(line)),
    );
    return !attempt.isDoubtful;
  }

  /** Returns the offset at which the search goes on. */
  #readRegion(first: Line, { style, writer, inlineAt }: TemplateMarker): number {
    const indented = style.opener === ".." ? this.#readIndented(first) : undefined;
    const comment =
      indented ??
      (style.closer ? this.#readBlockComment(first, style.closer, inlineAt) : this.#readLineComments(first, style));
    if (!comment) return this.#text.length;
    if (comment.lines.length > MAX_TEMPLATE_LINES) return this.#reportTooLong(first);
    const location = this.#locate(first);
    const below = templateFromComment(
      this.#file,
      location.line + 1,
      comment.lines,
      indented ? { opener: "" } : style,
      indentOf(first.text),
    );
    const region: Region = {
      location,
      template: inlineAt === undefined ? below : withFirstRow(below, comment.firstRow ?? first.text, inlineAt),
      writer,
      indent: indentOf(first.text),
      lineEnd: this.#text.slice(first.end, first.next) || lineEndOf(this.#text),
      first,
      last: comment.last,
      blockStyle: blockStyle(style, isScriptFile(this.#file)),
      block: undefined,
    };
    this.#found.regions.push(region);

    let start = lineAt(this.#text, comment.last.next);
    while (start?.text.trim() === "") start = lineAt(this.#text, start.next);
    if (start && /^([<=>|])\1{6}( |$)/.test(start.text)) return this.#reportConflict(start);
    const opening = start && readMarker(start.text);
    if (!start || opening?.kind !== "start" || !isSameOpener(opening.opener, region.blockStyle.opener))
      return comment.last.next;

    const closing = nextBlockMarker(this.#file, this.#text, start.next, opening.opener);
    if (closing?.kind !== "end") {
      const mend = `Add "${markerText("end", region.blockStyle)}" after the last generated line.`;
      this.#report("endMarkerMissing", `This generated block has no end marker. ${mend}`, start);
      return start.next;
    }
    const crossing = this.#conflictAcross(start.start, closing.line.start);
    if (crossing) return this.#reportConflict(crossing);
    region.block = { start, end: closing.line, seal: closing.seal, location: this.#locate(start) };
    return closing.line.next;
  }

  #readLineComments(first: Line, { opener }: CommentStyle): Comment {
    const lines: Line[] = [];
    for (let line = lineAt(this.#text, first.next); line; line = lineAt(this.#text, line.next)) {
      if (leaderEnd(line.text, opener) < 0) break;
      if (MARKER_HINT.test(line.text) && readMarker(line.text)) break;
      if (lines.push(line) > MAX_TEMPLATE_LINES) break;
    }
    return { lines, last: lines.at(-1) ?? first };
  }

  /** In reStructuredText, a comment goes on as long as its lines are indented. */
  #readIndented(first: Line): Comment | undefined {
    const lines: Line[] = [];
    const depth = indentOf(first.text).length;
    for (let line = lineAt(this.#text, first.next); line; line = lineAt(this.#text, line.next)) {
      if (line.text.trim() !== "" && indentOf(line.text).length <= depth) break;
      if (lines.push(line) > MAX_TEMPLATE_LINES) return { lines, last: line };
    }
    lines.length = lines.findLastIndex((line) => line.text.trim() !== "") + 1;
    const last = lines.at(-1);
    return last && { lines, last };
  }

  #readBlockComment(first: Line, closer: string, inlineAt: number | undefined): Comment | undefined {
    const lines: Line[] = [];
    const ending = closer === "*/}" ? "*/" : closer;
    /** The text before the closer, where that ends the line. */
    const upToCloser = ({ text }: Line, from: number): string | undefined => {
      const at = text.indexOf(ending, from);
      return at >= 0 && text.slice(at).trimEnd() === closer ? text.slice(0, at).trimEnd() : undefined;
    };
    if (inlineAt !== undefined) {
      const firstRow = upToCloser(first, inlineAt);
      if (firstRow !== undefined) return { firstRow, lines, last: first };
      if (first.text.includes(ending, inlineAt)) return this.#reportClosedEarly(first, closer, ending, inlineAt);
    }
    for (let line = lineAt(this.#text, first.next); line; line = lineAt(this.#text, line.next)) {
      if (line.text.trim() === closer) return { lines, last: line };
      if (/^([<>])\1{6}( |$)/.test(line.text)) return void this.#reportConflict(line);
      // A one-line template that has been wrapped.
      const text = inlineAt === undefined ? undefined : upToCloser(line, 0);
      if (text?.endsWith("%>")) return { lines: [...lines, { ...line, text }], last: line };
      if (line.text.includes(ending)) return this.#reportClosedEarly(line, closer, ending, 0);
      if (lines.push(line) > MAX_TEMPLATE_LINES) return { lines, last: line };
    }
    const message = `This comment is never closed. End the template with ${closer} on a line of its own.`;
    return void this.#report("commentNotClosed", message, first);
  }

  /** The first line of a conflict that has one end inside a block and one outside: regenerating would cut it in two. */
  #conflictAcross(blockStart: number, blockEnd: number): Line | undefined {
    this.#conflicts ??= this.#text.includes("<<<<<<<") ? conflictsIn(this.#text).reverse() : [];
    const inside = (offset: number): boolean => offset > blockStart && offset < blockEnd;
    for (let conflict; (conflict = this.#conflicts.at(-1)) && conflict[0] < blockEnd; this.#conflicts.pop()) {
      if (inside(conflict[0]) !== inside(conflict[1])) return lineAt(this.#text, conflict[0]);
      if (conflict[1] > blockEnd) break;
    }
    return undefined;
  }

  #reportClosedEarly(line: Line, closer: string, ending: string, from: number): undefined {
    const other =
      ending === "*/"
        ? "write the template in // comments"
        : `write <%= "${ending.slice(0, -1)}" + "${ending.at(-1)}" %>`;
    const message = `This ${ending} closes the comment in the middle of the template. Put ${closer} on a line of its own or, if it is template text, ${other}.`;
    this.#report("commentClosedEarly", message, line, line.text.indexOf(ending, from));
  }

  #reportTooLong(first: Line): number {
    const message =
      "This template has more than a million lines. Check where its comment ends, or move the text to a file.";
    this.#report("fileTooLarge", message, first);
    return this.#text.length;
  }

  #reportConflict(line: Line): number {
    this.#report(
      "mergeConflict",
      "A merge conflict reaches into this region. Resolve it, then run presharp again.",
      line,
    );
    return this.#text.length;
  }

  #report(name: DiagnosticName, message: string, line: Line, column?: number): void {
    this.#found.diagnostics.push(error(name, message, this.#locate(line, column)));
  }

  #locate(line: Line, column = indentOf(line.text).length): Location {
    return { file: this.#file, line: this.#lines.numberOf(line), column: column + 1 };
  }
}

function conflictsIn(text: string): [start: number, end: number][] {
  const conflicts: [number, number][] = [];
  let start: number | undefined;
  for (const edge of text.matchAll(CONFLICT_EDGE)) {
    if (edge[0].startsWith("<")) start = edge.index;
    else if (start !== undefined) {
      conflicts.push([start, edge.index]);
      start = undefined;
    }
  }
  return conflicts;
}
