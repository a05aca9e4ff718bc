import { parseJson } from "./json.js";
import type { Source } from "./source.js";

/** The value of each line that is neither empty nor a comment. */
export function parseJsonLines(source: Source): unknown[] {
  const values: unknown[] = [];
  for (const { 0: line, index } of source.text.matchAll(/[^\n]+/g)) {
    if (!/^\s*(\/\/|$)/.test(line)) values.push(parseJson(source, [index, index + line.length]));
  }
  return values;
}
