import { Problem } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/lines.js";

/** A decoded data file, with `\n` line ends. */
export interface Source {
  file: string;
  text: string;
}

/** Well within what the stack holds, so that a template can recurse over whatever was read. */
export const MAX_DEPTH = 256;

/** The characters that YAML aliases or XML entities may add to one file. */
export const MAX_EXPANSION = 10_000_000;

/** What a value that a YAML alias copies counts towards that limit, besides its characters. */
export const VALUE_COST = 10;

const SLIPS: [RegExp, string][] = [
  [/^```/, "This line is a Markdown code fence: remove it."],
  [/^(<{7}|={7}|>{7})( |$)/, "This line marks a merge conflict: resolve it."],
  [/[\u00A0\u202F]/, "This line holds a no-break space, which does not count as white space."],
  [/[“”]/, "This line holds curly quotes, which do not count as quotes."],
];

export function badData({ file, text }: Source, offset: number, message: string): Problem {
  return new Problem("badData", message, locate(file, text, offset));
}

/** A parser's complaint. Where its line shows a usual slip of copying and pasting, that is named too. */
export function badSyntax(source: Source, offset: number, format: string, reason: string): Problem {
  const location = locate(source.file, source.text, offset);
  const hint = SLIPS.find(([pattern]) => pattern.test(location.sourceLine ?? ""))?.[1];
  const message = source.text.trim() === "" ? "the file is empty" : reason;
  return new Problem("badData", `Invalid ${format}: ${message}.${hint ? ` ${hint}` : ""}`, location);
}

/** For formats in which nearly any line is a key, so that a code fence or a merge conflict would pass for one. */
export function refuseStrayLines(source: Source, format: string): void {
  const offset = source.text.search(/^(```\w*$|<{7} )/m);
  if (offset >= 0) throw badSyntax(source, offset, format, "this is no key");
}

export function tooDeep(source: Source, offset: number): Problem {
  return badData(source, offset, `This data is nested more than ${MAX_DEPTH} deep. Flatten it.`);
}

export function repeatedKey(source: Source, offset: number, key: string): Problem {
  return badData(source, offset, `The key ${JSON.stringify(key)} is given twice here. Remove or rename one.`);
}
