import { tokensOf } from "./scanner.js";

const REACH = 500;

/**
 * Where a variable stands that V8 blames on `offset`: that is the start of the statement in `if (nope)`, and the sign
 * in `nope = 1`.
 */
export function offsetOfName(code: string, offset: number, name: string | undefined): number {
  if (name === undefined) return offset;
  const start = Math.max(0, offset - REACH);
  const before = code.slice(start, offset).trimEnd();
  if (code[offset] === "=" && before.endsWith(name)) return start + before.length - name.length;

  const tokens = tokensOf(code.slice(offset, offset + REACH));
  for (const [index, { kind, text, start: at }] of tokens.entries()) {
    const isProperty = tokens[index - 1]?.text === "." && tokens[index - 2]?.text !== ".";
    if (text === name && !isProperty) return offset + at;
    const inLiteral = kind === "template" ? text.indexOf(name, text.indexOf("${")) : -1;
    if (inLiteral >= 0 && text.includes("${")) return offset + at + inLiteral;
  }
  return offset;
}
