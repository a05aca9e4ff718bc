import { isVisibleGlobal } from "./globals.js";

const MEMBER = String.raw`(?:\.\w+|\[[^[\]]{1,50}\])`;
const ASSIGNS = String.raw` ?(?:\?\?|\|\|)?=(?![=>])`;
/** Each captures the name of what is changed. */
const CHANGES = [
  String.raw`(?<![\w$.])(\w+)${MEMBER}{1,3}${ASSIGNS}`,
  String.raw`\((\w+)(?:\.prototype)? as [^()]{1,80}\)${MEMBER}${ASSIGNS}`,
  String.raw`\.(?:definePropert(?:y|ies)|assign|freeze|seal|setPrototypeOf)\(\s*(\w+)(?:\.prototype)?[,)]`,
  String.raw`\bdelete (\w+)`,
];
const ANY_CHANGE = new RegExp(CHANGES.join("|"), "g");
const REACHES_GLOBALS = /\b(?:eval[()]|Function\(|chdir\()/;

/**
 * Whether code looks as if it changes a built-in object or a global, as `String.prototype.shout = ...` does. Its process
 * is then not used again, so that no other template sees the change.
 */
export function mayAlterProcess(code: string): boolean {
  for (const [, ...names] of code.matchAll(ANY_CHANGE)) {
    const name = names.join("");
    if (isVisibleGlobal(name) || /^(?:global|globalThis|process)$/.test(name)) return true;
  }
  return REACHES_GLOBALS.test(code);
}
