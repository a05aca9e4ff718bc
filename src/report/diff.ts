import { decode } from "../workspace/encoding.js";
import type { Change } from "../workspace/write.js";
import { commonLines } from "../common-lines.js";
import { visible, type Paint } from "./style.js";

const CONTEXT = 3;
const NO_LINE_END = "\\ No newline at end of file";

type Side = "a" | "b";

interface Hunk {
  oldStart: number;
  oldLines: number;
  newStart: number;
  newLines: number;
  lines: string[];
}

/** A unified diff, as `git apply` takes it. */
export function unifiedDiff(
  change: Change,
  names: Record<Side, string>,
  encoding: string | undefined,
  paint: Paint,
): string {
  const [before, after] = [change.before, change.after].map((bytes) => {
    const decoded = bytes && decode(bytes, encoding);
    return decoded ? (decoded.bomLength === 3 ? "\uFEFF" : "") + decoded.text : "";
  }) as [string, string];

  const label = (side: Side, isThere: unknown): string => (isThere ? visible(`${side}/${names[side]}`) : "/dev/null");
  const hunks = hunksOf(linesOf(before), linesOf(after));
  const header: string[] = [];
  const isRenamed = names.a !== names.b;
  if (change.isExecutable || isRenamed) header.push(`diff --git ${label("a", true)} ${label("b", true)}`);
  if (change.isExecutable) {
    header.push(...(change.before ? ["old mode 100644", "new mode 100755"] : ["new file mode 100755"]));
  }
  if (isRenamed) header.push(`rename from ${visible(names.a)}`, `rename to ${visible(names.b)}`);
  const isHeaderOnly = header.length > 0 && hunks.length === 0;
  if (!isHeaderOnly) header.push(`--- ${label("a", change.before)}`, `+++ ${label("b", change.after)}`);
  const rows = header.map((row) => paint("bold", row));
  // Without an empty line, git reads the next file's names as part of this header, and gives that file the mode.
  if (isHeaderOnly) rows.push("");
  for (const { oldStart, oldLines, newStart, newLines, lines } of hunks) {
    rows.push(paint("cyan", `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`));
    for (const line of lines)
      rows.push(line[0] === "+" ? paint("green", line) : line[0] === "-" ? paint("red", line) : line);
  }
  return `${rows.join("\n")}\n`;
}

function range(start: number, length: number): string {
  return `${length === 0 ? start - 1 : start},${length}`;
}

function hunksOf(old: string[], fresh: string[]): Hunk[] {
  const hunks: Hunk[] = [];
  const show = (hunk: Hunk, sign: string, rows: string[]): void => {
    if (sign !== "+") hunk.oldLines += rows.length;
    if (sign !== "-") hunk.newLines += rows.length;
    for (const row of rows) {
      if (row.endsWith("\n")) hunk.lines.push(sign + row.slice(0, -1));
      else hunk.lines.push(sign + row, NO_LINE_END);
    }
  };
  let hunk: Hunk | undefined;
  let shown = 0;
  for (const { oldFrom, oldTo, newFrom, newTo } of replacementsOf(old, fresh)) {
    if (!hunk || oldFrom - shown > 2 * CONTEXT) {
      if (hunk) show(hunk, " ", old.slice(shown, shown + CONTEXT));
      shown = Math.max(0, oldFrom - CONTEXT);
      hunks.push(
        (hunk = { oldStart: shown + 1, oldLines: 0, newStart: newFrom - oldFrom + shown + 1, newLines: 0, lines: [] }),
      );
    }
    show(hunk, " ", old.slice(shown, oldFrom));
    show(hunk, "-", old.slice(oldFrom, oldTo));
    show(hunk, "+", fresh.slice(newFrom, newTo));
    shown = oldTo;
  }
  if (hunk) show(hunk, " ", old.slice(shown, shown + CONTEXT));
  return hunks;
}

function* replacementsOf(
  old: string[],
  fresh: string[],
): Generator<Record<"oldFrom" | "oldTo" | "newFrom" | "newTo", number>> {
  const most = Math.min(old.length, fresh.length);
  let head = 0;
  while (head < most && old[head] === fresh[head]) head++;
  let tail = 0;
  while (head + tail < most && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;

  const added = fresh.slice(head, fresh.length - tail);
  const partners = commonLines(old.slice(head, old.length - tail), added);
  let [oldFrom, newFrom] = [head, head];
  for (let index = 0; index <= partners.length; index++) {
    const partner = partners[index] ?? added.length;
    if (partner < 0) continue;
    const [oldTo, newTo] = [head + index, head + partner];
    if (oldTo > oldFrom || newTo > newFrom) yield { oldFrom, oldTo, newFrom, newTo };
    [oldFrom, newFrom] = [oldTo + 1, newTo + 1];
  }
}

function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
