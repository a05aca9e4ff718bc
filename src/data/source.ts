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

export function badData({ file, text }: Source, offset: number, message: string): Problem {
  return new Problem("badData", message, locate(file, text, offset));
}

export function tooDeep(source: Source, offset: number): Problem {
  return badData(source, offset, `This data is nested more than ${MAX_DEPTH} deep. Flatten it.`);
}

export function repeatedKey(source: Source, offset: number, key: string): Problem {
  return badData(source, offset, `The key ${JSON.stringify(key)} is given twice here. Remove or rename one.`);
}
