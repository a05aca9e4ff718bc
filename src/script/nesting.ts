import { Scanner } from "./scanner.js";

/** oxc recurses on the native stack, and takes the process down at a few thousand levels. */
const SAFE_DEPTH = 1000;
/** oxc tries `a<(b =` both as a type and as a comparison, so its time doubles with each that nests in another. */
const AMBIGUOUS = /< *\( *[\w$]+ *=(?![=>])/g;
const SAFE_AMBIGUITIES = 10;
const ENDS_CHAIN = new Set([";", ",", "const", "let", "export", "case"]);
/** Tokens whose nesting goes on past a semicolon or a comma, as in `if (a) b; else if` and `A<B, C<D`. */
const OUTLASTS_CHAIN = new Set(["else", "<"]);

/**
 * Whether code could be too deep for the native parser. Each token of an unfinished statement counts as a level,
 * because `!!!x` and `a => b => c` nest without brackets. It errs towards yes.
 */
export function mayNestDeeply(code: string): boolean {
  if ((code.match(AMBIGUOUS)?.length ?? 0) > SAFE_AMBIGUITIES) return true;
  if (code.length <= SAFE_DEPTH) return false;
  const scanner = new Scanner(code);
  const outer: [floor: number, depth: number][] = [];
  let floor = 0;
  let depth = 0;
  for (let kind = scanner.next(); kind !== "end" && depth <= SAFE_DEPTH; kind = scanner.next()) {
    if (kind === "comment") continue;
    const token = kind === "word" || kind === "punctuation" ? scanner.token : "";
    depth += kind === "template" ? 1 + embeddedLength(scanner) : 1;
    if (token === "(" || token === "[" || token === "{") {
      outer.push([floor, depth]);
      floor = depth;
    } else if (token === ")" || token === "]" || token === "}") [floor, depth] = outer.pop() ?? [floor, depth];
    else if (OUTLASTS_CHAIN.has(token)) floor++;
    else if (ENDS_CHAIN.has(token)) depth = floor;
  }
  return depth > SAFE_DEPTH;
}

/** The length of the code in a template literal, which the scanner gives as one token. */
function embeddedLength({ start, end, templateParts }: Scanner): number {
  return templateParts.reduce((length, [from, to]) => length - (to - from), end - start - 2);
}
