import { load } from "../load.js";
import { badSyntax, refuseStrayLines, repeatedKey, type Source } from "./source.js";
import { setOwn } from "./values.js";

/** A comment, a backslash alone, or a line with all that continue it. */
const LOGICAL_LINE = /[ \t\f]*(?:[#!][^\n]*|(\\)(?=\n)|[^\\\n]*(?:\\[^][^\\\n]*)*)/g;

/** The keys and values that `java.util.Properties` would load. */
export function parseProperties(source: Source): Record<string, string> {
  refuseStrayLines(source, "properties");
  const result: Record<string, string> = {};
  const { parseLines, Pair } = load<typeof import("dot-properties")>("dot-properties");
  // To Java, a line that continues nothing is empty. The library would make a key of it.
  const text = source.text.replace(LOGICAL_LINE, (line, alone?: string) => (alone ? " ".repeat(line.length) : line));
  for (const line of parseLines(text, true)) {
    if (!(line instanceof Pair)) continue;
    const [start = 0, , , end] = line.range ?? [];
    // Java refuses these, but the library would drop the backslash.
    for (const { 1: malformed, index } of source.text.slice(start, end).matchAll(/\\(?:(u(?![\da-fA-F]{4}))|[^])/g)) {
      if (!malformed) continue;
      const reason = "\\u must be followed by four hexadecimal digits. Write a backslash as \\\\";
      throw badSyntax(source, start + index, "properties", reason);
    }
    if (Object.hasOwn(result, line.key)) throw repeatedKey(source, start, line.key);
    setOwn(result, line.key, line.value);
  }
  return result;
}
