import path from "node:path";
import { load } from "../load.js";
import { exists } from "./disk.js";
import { nameReadings, slashReadings, withoutBraces } from "./glob-syntax.js";
import { isInside, relativePath } from "./paths.js";
import { realSpelling } from "./spelling.js";

type Picomatch = typeof import("picomatch");

/** A file, a folder or a glob, as the user wrote it, and the folder that it is relative to. */
export interface Pattern {
  base: string;
  text: string;
}

/** A pattern as the real path that it starts from, and a test for what lies below that. */
export interface Selection {
  start: string;
  /** Absent when the pattern is a plain path. */
  glob?: { matches(file: string): boolean; depth: number };
}

/** A path that exists is never a glob, so `app/[id].ts` means that file. */
export function select({ base, text }: Pattern): Selection {
  // With a slash in it, a pattern is written for every system, and may have escapes.
  if (path.sep !== "/" && !text.includes("/")) return selectSlashed(base, text.replaceAll("\\", "/"));
  if (!text.includes("\\") || exists(path.resolve(base, text))) return selectSlashed(base, text);
  const [slashed, escaped] = slashReadings(text);
  const first = selectSlashed(base, slashed);
  if (escaped === undefined) return first;
  // Backslashes that may be escapes separate folders where there are such folders.
  const second = selectSlashed(base, escaped);
  if (first.start !== second.start || !first.glob) return exists(first.start) ? first : second;
  const matches = (file: string): boolean => selects(first, file) || selects(second, file);
  return { start: first.start, glob: { ...first.glob, matches } };
}

function selectSlashed(base: string, text: string): Selection {
  const literal = path.resolve(base, text);
  if (!/[*?[{(]/.test(text) || exists(literal)) return { start: realSpelling(literal, base) };

  // The same holds for the folders that a glob starts with, as in `app/[id]/*.ts`.
  const parts = text.split("/");
  const folderOf = (count: number): string => path.resolve(base, parts.slice(0, count).join("/") + (count ? "/" : ""));
  let plain = 0;
  while (plain < parts.length - 1 && (!/[*?[{(]/.test(parts[plain] ?? "") || exists(folderOf(plain + 1)))) plain++;
  const start = realSpelling(folderOf(plain), base);
  const rest = parts.slice(plain).join("/").replace(/\/$/, "");
  const readings = withoutBraces(rest).flatMap((each) => nameReadings(each));
  const isMatch = load<Picomatch>("picomatch")(
    readings.flatMap((each) => [each, `${each}/**`]),
    { dot: true, nonegate: true },
  );
  const matches = (file: string): boolean => isInside(start, file) && isMatch(relativePath(start, file));
  return { start, glob: { matches, depth: rest.includes("**") ? Infinity : rest.split("/").length } };
}

export function selects({ start, glob }: Selection, file: string): boolean {
  return glob ? glob.matches(file) : isInside(start, file);
}
