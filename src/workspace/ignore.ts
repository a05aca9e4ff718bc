import fs from "node:fs";
import path from "node:path";
import type { Ignore } from "ignore";
import { load } from "../load.js";
import { decode } from "./encoding.js";
import { foldersUp, isInside } from "./paths.js";

/** The rules of one ignore file, on top of those that it overrides. */
export class IgnoreRules {
  readonly #prefixLength: number;
  readonly #text: string;
  readonly #outer: IgnoreRules | undefined;
  #matcher: Ignore | undefined;

  private constructor(folder: string, text: string, outer: IgnoreRules | undefined) {
    this.#prefixLength = path.join(folder, path.sep).length;
    this.#text = text;
    this.#outer = outer;
  }

  /** Adds the rules in `file`, if it can be read. They are relative to `folder`. */
  static add(
    outer: IgnoreRules | undefined,
    folder: string,
    file = path.join(folder, ".gitignore"),
  ): IgnoreRules | undefined {
    const text = readText(file);
    return /^[^#\r\n]/m.test(text) ? new IgnoreRules(folder, text, outer) : outer;
  }

  /** What git applies to the entries of `folder` before it reads that folder's own .gitignore. */
  static above(folder: string, gitRoot: string | undefined, top: string): IgnoreRules | undefined {
    let rules: IgnoreRules | undefined;
    if (gitRoot) for (const file of excludeFilesOf(gitRoot)) rules = IgnoreRules.add(rules, gitRoot, file);
    const limit = gitRoot ?? top;
    const chain = [...foldersUp(folder)].filter((each) => isInside(limit, each)).reverse();
    for (const each of chain) {
      // Whoever names an ignored folder wants what is in it.
      if (each !== limit && rules?.ignores(each, true)) rules = undefined;
      if (each !== folder) rules = IgnoreRules.add(rules, each);
    }
    return rules;
  }

  /** The folders above `file` are known not to be ignored. */
  ignores(file: string, isFolder: boolean): boolean {
    const create = load<typeof import("ignore")>("ignore") as unknown as (options: object) => Ignore;
    this.#matcher ??= create({ ignoreCase: process.platform !== "linux", allowRelativePaths: true }).add(this.#text);
    const name = file.slice(this.#prefixLength).replaceAll(path.sep, "/");
    let verdict = this.#matcher.test(isFolder ? `${name}/` : name);
    const parent = name.slice(0, name.lastIndexOf("/") + 1);
    if (verdict.ignored && parent && this.#matcher.ignores(parent)) {
      // An inner file has let this folder back in, which the matcher cannot know.
      this.#matcher.add(`!/${parent.replace(/[\\*?[\]]/g, "\\$&")}`);
      verdict = this.#matcher.test(isFolder ? `${name}/` : name);
    }
    return verdict.ignored || (!verdict.unignored && this.#outer?.ignores(file, isFolder) === true);
  }
}

/** The user's own ignore file and the repository's info/exclude, the weaker first. */
function excludeFilesOf(gitRoot: string): string[] {
  const dotGit = path.join(gitRoot, ".git");
  // In a worktree or a submodule, .git is a file that names the folder.
  const own = path.resolve(gitRoot, /^gitdir: (.*)/.exec(readText(dotGit))?.[1] ?? dotGit);
  const common = path.resolve(own, readText(path.join(own, "commondir")).trim());

  const home = process.env["HOME"] ?? process.env["USERPROFILE"] ?? gitRoot;
  const settings = path.join(process.env["XDG_CONFIG_HOME"] || path.join(home, ".config"), "git");
  const configs = [path.join(common, "config"), path.join(home, ".gitconfig"), path.join(settings, "config")];
  const [, named] =
    /^[ \t]*excludesfile[ \t]*=[ \t]*"?([^"\r\n]*[^"\s])/im.exec(configs.map(readText).join("\n")) ?? [];
  const personal = named?.replace(/^~(?=\/)/, () => home) ?? path.join(settings, "ignore");
  return [path.resolve(gitRoot, personal), path.join(common, "info", "exclude")];
}

function readText(file: string): string {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? decode(fs.readFileSync(file)).text : "";
  } catch {
    return "";
  }
}
