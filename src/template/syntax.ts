import { Problem } from "../diagnostics/diagnostic.js";
import type { ParseError } from "../script/parse.js";
import type { Program } from "./program.js";
import { findParted, findUnbalanced } from "./statements.js";

/** `offsetOf` turns a label's start into an offset in the program. */
export function syntaxProblem(program: Program, failure: ParseError, offsetOf: (start: number) => number): Problem {
  const known = findUnbalanced(program.pieces) ?? findParted(program.pieces);
  if (known) return known;

  // With two labels, the later is the fault and the earlier what it clashes with.
  let offset = Math.max(0, ...failure.labels.map((label) => offsetOf(label.start)));
  // Code that stops short is noticed only at what presharp put after it, but it is the tag before that needs mending.
  const index = program.spans.findLastIndex((span) => span.start <= offset);
  const before = program.spans[index - 1];
  if (before && !before.copied && program.code[before.start] === "\n" && program.spans[index]?.copied === false) {
    offset = before.start;
  }
  const message = [failure.message, failure.helpMessage ?? adviceAt(program.code, offset)].map((part) =>
    part.replace(/\.?$/, "."),
  );
  return new Problem("syntax", `Syntax error: ${message.join(" ")}`, program.locate(offset));
}

/** Valid TypeScript that this Node may not run. */
function adviceAt(code: string, offset: number): string {
  if (code[offset] === "@")
    return "Decorators work only in imported modules whose tsconfig sets experimentalDecorators";
  const isUsing = /\busing\s+$/.test(code.slice(Math.max(0, offset - 20), offset));
  return isUsing ? "A using declaration needs Node 24 or later" : "Mend the TypeScript here";
}
