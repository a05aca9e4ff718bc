import { select } from "./xlsx-package.js";
import type { XmlElement } from "./xml.js";

/** A workbook stores a date as a number of days. Only the cell's format tells it from any other number. */
export type TimeKind = "date" | "dateTime" | "time" | "duration";

const DAY = 86_400_000;

/** The formats that a workbook need not spell out, those of East Asian and Thai Excel included. */
const BUILT_IN: Record<TimeKind, number[]> = {
  date: [14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81],
  dateTime: [22, 77],
  time: [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80],
  duration: [46, 79],
};

/** What each cell style shows, by the style's index. */
export function timeKinds(styles: XmlElement | undefined): (TimeKind | undefined)[] {
  const codes = new Map(select(styles, "numFmts", "numFmt").map(({ attributes: a }) => [a.numFmtId, a.formatCode]));
  return select(styles, "cellXfs", "xf").map(({ attributes: { numFmtId } }) => {
    const code = codes.get(numFmtId);
    if (code !== undefined) return kindOf(code);
    return (Object.keys(BUILT_IN) as TimeKind[]).find((kind) => BUILT_IN[kind].includes(Number(numFmtId)));
  });
}

function kindOf(code: string): TimeKind | undefined {
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return "duration";
  const [letters = ""] = unquoted.replace(/\[[^\]]*\]|General|AM\/PM/gi, "").split(";");
  if (/[0#?]/.test(letters.replace(/s[.,]0+/gi, "s"))) return undefined;
  if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? "dateTime" : "time";
  return /[dmy]/i.test(letters) ? "date" : undefined;
}

/** In ISO 8601, with no time zone, as the workbook has none. `undefined` where the number is no date. */
export function timeText(days: number, kind: TimeKind, from1904: boolean): string | undefined {
  const time = Math.round(days * DAY);
  if (kind === "duration" || (kind === "time" && time < DAY)) {
    const hours = String(Math.floor(Math.abs(time) / (DAY / 24))).padStart(2, "0");
    return `${time < 0 ? "-" : ""}${hours}${isoText(Math.abs(time) % DAY).slice(13)}`;
  }
  const day = Math.floor(time / DAY);
  // Excel counts a 29 February 1900, which never was.
  if (day < 0 || (!from1904 && (day === 0 || day === 60))) return undefined;
  const moment = time + (from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, day < 60 ? 31 : 30));
  if (moment >= Date.UTC(10_000, 0, 1)) return undefined;
  return kind === "date" && time % DAY === 0 ? isoText(moment).slice(0, 10) : isoText(moment);
}

function isoText(moment: number): string {
  return new Date(moment).toISOString().replace(/(\.000)?Z$/, "");
}
