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
  const message = [failure.message, failure.helpMessage ?? "Mend the TypeScript here"].map((part) =>
    part.replace(/\.?$/, "."),
  );
  return new Problem("syntax", `Syntax error: ${message.join(" ")}`, program.locate(offset));
}
