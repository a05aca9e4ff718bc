import type { Location } from "../diagnostics/diagnostic.js";
import { lastAtOrBefore } from "../diagnostics/lines.js";
import { locationIn, type TemplateText } from "../regions/template-text.js";
import type { Piece } from "./expand.js";

/** From `start` in a program on, code stems from `offset` in `template`. */
export interface Span {
  start: number;
  template: TemplateText;
  offset: number;
  /** Copied character by character, as against added by presharp. */
  copied: boolean;
}

/** The file that names each package or alias. An included one may have other packages, and another tsconfig. */
export type Origins = Map<string, string>;

/** TypeScript made from a template, and the way back from each of its characters to the user's file. */
export class Program {
  code = "";
  /** Only the parts that the user wrote as code. */
  userCode = "";
  readonly spans: Span[] = [];
  origins: Origins | undefined;
  readonly file: string;
  readonly pieces: Piece[];
  /** Where the template begins in that file. */
  readonly firstLine: number;

  constructor(file: string, pieces: Piece[] = [], firstLine = 1) {
    this.file = file;
    this.firstLine = firstLine;
    this.pieces = pieces;
  }

  add(code: string, template: TemplateText, offset: number): void {
    this.spans.push({ start: this.code.length, template, offset, copied: false });
    this.code += code;
  }

  copy(code: string, template: TemplateText, offset: number): void {
    this.spans.push({ start: this.code.length, template, offset, copied: true });
    this.code += code;
    this.userCode += `${code}\n`;
  }

  locate(offset: number): Location {
    const span = this.spans[lastAtOrBefore(this.spans, offset, ({ start }) => start)];
    if (!span) return { file: this.file, line: 1, column: 1 };
    return locationIn(span.template, span.offset + (span.copied ? offset - span.start : 0));
  }
}
