import path from "node:path";
import type { Ignore } from "ignore";
import { load } from "../load.js";
import { readFile } from "./disk.js";
import { decode } from "./encoding.js";
import { gitList } from "./git.js";
import { foldersUp, gitRootOf, isInside } from "./paths.js";

/** What git ignores among the entries of one folder. */
export class IgnoreRules {
  readonly #repository: Repository | undefined;
  /** The strongest first. */
  readonly #files: IgnoreFile[];
  /** The folder itself matches a pattern, and is walked only for the tracked files in it. */
  readonly #isAllIgnored: boolean;

  private constructor(repository: Repository | undefined, files: IgnoreFile[], isAllIgnored = false) {
    this.#repository = repository;
    this.#files = files;
    this.#isAllIgnored = isAllIgnored;
  }

  /** The rules of `folder`, less those of its own .gitignore. Outside a repository they start at `top`. */
  static above(folder: string, top: string): IgnoreRules {
    const gitRoot = gitRootOf(folder);
    const repository = gitRoot === undefined ? undefined : new Repository(gitRoot);
    const limit = gitRoot ?? top;
    let rules = new IgnoreRules(repository, []);
    for (const file of repository?.excludeFiles ?? []) rules = rules.with(limit, file);
    for (const each of [...foldersUp(folder)].filter((above) => isInside(limit, above)).reverse()) {
      // Whoever names an ignored folder wants what is in it.
      if (each !== limit && rules.#matches(each, true)) rules = new IgnoreRules(repository, []);
      if (each !== folder) rules = rules.with(each);
    }
    return rules;
  }

  /** Adds the patterns in `file`, if it can be read. They are relative to `folder`. */
  with(folder: string, file = path.join(folder, ".gitignore")): IgnoreRules {
    const text = readText(file);
    if (this.#isAllIgnored || !/^[^#\r\n]/m.test(text)) return this;
    const ignoreCase = this.#repository?.ignoresCase ?? process.platform !== "linux";
    return new IgnoreRules(this.#repository, [new IgnoreFile(folder, text, ignoreCase), ...this.#files]);
  }

  /** The rules of one of the folder's subfolders, less those of its own .gitignore. */
  below(folder: string): IgnoreRules {
    return this.#matches(folder, true) ? new IgnoreRules(this.#repository, [], true) : this;
  }

  ignores(file: string, isFolder: boolean): boolean {
    return this.#matches(file, isFolder) && !this.#repository?.tracksDespitePatterns(file);
  }

  #matches(file: string, isFolder: boolean): boolean {
    for (const each of this.#files) {
      const { ignored, unignored } = each.test(file, isFolder);
      if (ignored || unignored) return ignored;
    }
    return this.#isAllIgnored;
  }
}

class IgnoreFile {
  readonly #prefixLength: number;
  readonly #text: string;
  readonly #ignoreCase: boolean;
  #matcher: Ignore | undefined;

  constructor(folder: string, text: string, ignoreCase: boolean) {
    this.#prefixLength = path.join(folder, path.sep).length;
    this.#text = text;
    this.#ignoreCase = ignoreCase;
  }

  /** The folders above `file` are known not to be ignored. */
  test(file: string, isFolder: boolean): ReturnType<Ignore["test"]> {
    const create = load<typeof import("ignore")>("ignore") as unknown as (options: object) => Ignore;
    this.#matcher ??= create({ ignoreCase: this.#ignoreCase, allowRelativePaths: true }).add(this.#text);
    const name = file.slice(this.#prefixLength).replaceAll(path.sep, "/");
    const parent = name.slice(0, name.lastIndexOf("/") + 1);
    // An inner file may have let the parent back in, which the matcher cannot know.
    if (parent && this.#matcher.ignores(parent)) this.#matcher.add(`!/${parent.replace(/[\\*?[\]]/g, "\\$&")}`);
    return this.#matcher.test(isFolder ? `${name}/` : name);
  }
}

/** What only git can say of a repository. Without git, its defaults hold and no file counts as tracked. */
class Repository {
  /** The user's own ignore file and the repository's info/exclude, the weaker first. */
  readonly excludeFiles: string[];
  readonly ignoresCase: boolean | undefined;
  readonly #root: string;
  #tracked: Set<string> | undefined;

  constructor(root: string) {
    this.#root = root;
    const dotGit = path.join(root, ".git");
    // In a worktree or a submodule, .git is a file that names the folder.
    const own = path.resolve(root, /^gitdir: (.*)/.exec(readText(dotGit))?.[1] ?? dotGit);
    const common = path.resolve(own, readText(path.join(own, "commondir")).trim());

    const rows = gitList(root, ["config", "-z", "--path", "--get-regexp", "^core\\.(excludesfile|ignorecase)$"]);
    const valueOf = (key: string): string | undefined =>
      rows?.findLast((row) => row.startsWith(`${key}\n`))?.slice(key.length + 1);
    const home = process.env["HOME"] ?? process.env["USERPROFILE"] ?? root;
    const usual = path.join(process.env["XDG_CONFIG_HOME"] || path.join(home, ".config"), "git", "ignore");
    this.excludeFiles = [
      path.resolve(root, valueOf("core.excludesfile") ?? usual),
      path.join(common, "info", "exclude"),
    ];
    this.ignoresCase = rows && /^(true|yes|on|1)$/i.test(valueOf("core.ignorecase") ?? "");
  }

  /** Whether a file that matches a pattern is tracked, or a folder holds such a file. */
  tracksDespitePatterns(file: string): boolean {
    if (!this.#tracked) {
      this.#tracked = new Set();
      for (const name of gitList(this.#root, ["ls-files", "-z", "--cached", "--ignored", "--exclude-standard"]) ?? []) {
        for (const each of foldersUp(path.join(this.#root, name))) this.#tracked.add(each);
      }
    }
    return this.#tracked.has(file);
  }
}

function readText(file: string): string {
  try {
    const bytes = readFile(file);
    return bytes ? decode(bytes).text : "";
  } catch {
    return "";
  }
}
