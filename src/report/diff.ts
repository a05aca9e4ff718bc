import { load } from "../load.js";
import { decode } from "../workspace/encoding.js";
import type { Change } from "../workspace/write.js";
import { visible, type Paint } from "./style.js";

const CONTEXT = 3;
/** The search for the shortest diff is quadratic in this. Past it, the changed part is shown as replaced whole. */
const MAX_EDITS = 1000;
const NO_LINE_END = "\\ No newline at end of file";

interface Hunk {
  oldStart: number;
  oldLines: number;
  newStart: number;
  newLines: number;
  lines: string[];
}

/** A unified diff, as `git apply` takes it. */
export function unifiedDiff(change: Change, name: string, encoding: string | undefined, paint: Paint): string {
  const [before, after] = [change.before, change.after].map((bytes) => {
    const decoded = bytes && decode(bytes, encoding);
    return decoded ? (decoded.bomLength === 3 ? "\uFEFF" : "") + decoded.text : "";
  }) as [string, string];
  const options = { context: CONTEXT, maxEditLength: MAX_EDITS };
  const patch =
    before && after
      ? load<typeof import("diff")>("diff").structuredPatch("", "", before, after, "", "", options)
      : undefined;

  const label = (side: string, isThere: unknown): string => (isThere ? visible(`${side}/${name}`) : "/dev/null");
  const rows = [paint("bold", `--- ${label("a", change.before)}`), paint("bold", `+++ ${label("b", change.after)}`)];
  for (const { oldStart, oldLines, newStart, newLines, lines } of patch?.hunks ?? replacedWhole(before, after)) {
    rows.push(paint("cyan", `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`));
    for (const line of lines)
      rows.push(line[0] === "+" ? paint("green", line) : line[0] === "-" ? paint("red", line) : line);
  }
  return `${rows.join("\n")}\n`;
}

function range(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}

function replacedWhole(before: string, after: string): Hunk[] {
  if (before === after) return [];
  const [old, fresh] = [linesOf(before), linesOf(after)];
  const most = Math.min(old.length, fresh.length);
  let head = 0;
  while (head < most && old[head] === fresh[head]) head++;
  let tail = 0;
  while (head + tail < most && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;

  const from = Math.max(0, head - CONTEXT);
  const unshown = from + Math.max(0, tail - CONTEXT);
  const marked = (sign: string, rows: string[]): string[] =>
    rows.flatMap((row) => (row.endsWith("\n") ? sign + row.slice(0, -1) : [sign + row, NO_LINE_END]));
  const lines = [
    ...marked(" ", old.slice(from, head)),
    ...marked("-", old.slice(head, old.length - tail)),
    ...marked("+", fresh.slice(head, fresh.length - tail)),
    ...marked(" ", old.slice(old.length - tail, old.length - tail + CONTEXT)),
  ];
  return [
    { oldStart: from + 1, oldLines: old.length - unshown, newStart: from + 1, newLines: fresh.length - unshown, lines },
  ];
}

function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
