import { load } from "../load.js";

/** Each name with two readings doubles the number of patterns. */
const MAX_READINGS = 64;
/** What is glob syntax beyond doubt: an escape, an extglob, alternatives and a negated class. Else a bracket. */
const SYNTAX_OR_BRACKET = /\\.|[?*+@!]\([^)]*\)|\([^()]*\|[^()]*\)|\[[!^][^\]]*\]|([()[\]])/g;
/** `(shop)`, `(.)photo`, `[...slug]` and `[[lang]]` would make no sense as a group or a class. */
const SURELY_A_NAME = /^\([^()|*?[\]]+\)$|^\(\.+\)|\[\.\.\.|^\[\[\w[^\]]*\]\]/;
/** A class, or brackets that are both escaped, or a backslash that escapes a closer or begins a name. Else a backslash. */
const ESCAPE_OR_BACKSLASH =
  /(?:\\\[)+[^/\]]*\\\]|\\\([^/)]*\\\)|\\\{[^/}]*\\\}|\[[^/\]]*\]|\\[)\]}]|(?<=^|[/\\])\\[^\w\\]|(\\)/g;

/** Whether there is a file or a folder at a path from the glob's folder. */
type Exists = (relative: string) => boolean;

/** The patterns that a glob library needs to list what a user means by those. */
export function plainPatterns(patterns: string[], exists: Exists): string[] {
  return patterns.flatMap((pattern, index) => {
    // `!(shop)/**` is an extglob, unless there is such a folder to take out of what the patterns before it list.
    const [, name] = /^!(\([^/\\]*)/.exec(pattern) ?? [];
    const excludes = name === undefined ? pattern.startsWith("!") : index > 0 && exists(name);
    return slashReadings(excludes ? pattern.slice(1) : pattern)
      .flatMap(withoutBraces)
      .flatMap((each) => nameReadings(each, exists))
      .flatMap((each) => {
        if (!excludes) return [each];
        // fast-glob leaves out a folder's contents only where its name has no escapes.
        const isEscapedName = /(?:^|\/)[^/*?]*\\[^/*?]*$/.test(each);
        // It also takes `!(` for an extglob.
        const negated = each.startsWith("(") ? `!@${each}` : `!${each}`;
        return isEscapedName ? [negated, `${negated}/**`] : [negated];
      });
  });
}

/** With `/` for each backslash that may separate folders. Then, if they all may be escapes too, as written. */
export function slashReadings(pattern: string): [string] | [string, string] {
  let mayBeEscapes = true;
  const slashed = pattern.replace(ESCAPE_OR_BACKSLASH, (found, backslash: string | undefined, at: number) => {
    if (backslash && !/[ -/:-@[\]^`{-~]/.test(pattern[at + 1] ?? "")) mayBeEscapes = false;
    return backslash ? "/" : found;
  });
  return slashed !== pattern && mayBeEscapes ? [slashed, pattern] : [slashed];
}

/** Brackets are part of a name, or syntax, or both where neither their form nor a folder that exists settles it. */
export function nameReadings(pattern: string, exists?: Exists): string[] {
  if (!/[([]/.test(pattern)) return [pattern];
  let readings: string[][] = [[]];
  const names = pattern.split("/");
  for (const [index, name] of names.entries()) {
    // A group may span folders, as in `(a|b/c)`.
    const isWhole = name.split("(").length === name.split(")").length;
    const literal = isWhole
      ? name.replace(SYNTAX_OR_BRACKET, (found, bracket) => (bracket ? `\\${found}` : found))
      : name;
    const isThere = (): boolean => exists?.(names.slice(0, index + 1).join("/")) ?? false;
    const isName = literal === name || SURELY_A_NAME.test(name) || (index < names.length - 1 && isThere());
    const choices = isName ? [literal] : readings.length < MAX_READINGS ? [name, literal] : [name];
    readings = readings.flatMap((start) => choices.map((choice) => [...start, choice]));
  }
  return readings.map((reading) => reading.join("/"));
}

/** So that the names in `{(shop),(admin)}` are seen. */
export function withoutBraces(pattern: string): string[] {
  if (!pattern.includes("{") || !/[([]/.test(pattern)) return [pattern];
  const tasks = load<typeof import("fast-glob")>("fast-glob").generateTasks(pattern);
  return tasks.flatMap(({ positive }) => positive);
}
