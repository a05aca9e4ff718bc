import { mayNestDeeply } from "../script/nesting.js";
import { isHiddenGlobal } from "./globals.js";

/** Thrown, or noted, when code that was tried in presharp's own process turns out to need a process of its own. */
export const NEEDS_ISOLATION = Symbol("needs isolation");

const RISKY_WORDS = ["async", "await", "Promise", "render", "fromAsync", "Atomics", "Function", "eval", "prototype"];
// One call such as `new Array(1e9).fill(0)` cannot be interrupted, and may take all memory.
const HUGE_NUMBER = /\d[\d_]{6}|\de\d|0x[\da-f]{6}|[\w)] *(?:\*\*|<<) *[\w(]|Math\.pow|MAX_SAFE/i;
// Nor can such a call whose size is a product of thousands, or one on a string that was doubled again and again.
const TAKES_SIZE = /Array\(|length *:|\.(?:repeat|padStart|padEnd)\(/;
const THOUSANDS = /(?<![\w$.])\d[\d_]{3}/;
const DOUBLING = /\b(\w+) *(?:\+=|= *\1 *\+) *\1(?![\w.[])/;
const DYNAMIC_IMPORT = /\bimport\s*\(/;

/**
 * Whether code finishes at once and can touch nothing but its output, so that it may be cut off and run again.
 * It errs towards no, which costs only the start of a process.
 */
export function isPure(code: string, words: Set<string>, seesNode: boolean): boolean {
  if (RISKY_WORDS.some((word) => words.has(word)) || HUGE_NUMBER.test(code) || DYNAMIC_IMPORT.test(code)) return false;
  if ((THOUSANDS.test(code) && TAKES_SIZE.test(code)) || DOUBLING.test(code) || mayNestDeeply(code)) return false;
  return !seesNode || (!words.has("require") && ![...words].some(isHiddenGlobal));
}
