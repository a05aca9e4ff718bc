import path from "node:path";
import type { Ignore } from "ignore";
import { load } from "../load.js";
import { relativePath } from "../workspace/paths.js";
import { TOOLS, type Setup } from "./tool.js";

const ignoreRules = new WeakMap<Setup, [folder: string, matcher: Ignore][]>();

/** Decided here and not by the formatter, because this run may be about to change an ignore file. */
export function ignoredBy(setup: Setup, file: string): boolean {
  let matchers = ignoreRules.get(setup);
  if (!matchers) {
    matchers = [...setup.files]
      .filter(([name]) => TOOLS[setup.tool].ignoreFiles.includes(path.basename(name)))
      .map(([name, rules]) => [path.dirname(name), matcherOf(`${rules}\nnode_modules`)]);
    ignoreRules.set(setup, matchers);
  }
  return matchers.some(([folder, matcher]) => matcher.ignores(relativePath(folder, file)));
}

/** Whether rules in the style of a `.gitignore` in `folder` match the file. */
export function matches(rules: string, folder: string, file: string): boolean {
  return matcherOf(rules).ignores(relativePath(folder, file));
}

function matcherOf(rules: string): Ignore {
  const create = load<typeof import("ignore")>("ignore") as unknown as (options: object) => Ignore;
  return create({ allowRelativePaths: true }).add(rules);
}
