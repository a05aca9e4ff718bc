import fs from "node:fs";
import path from "node:path";
import { Problem } from "../diagnostics/diagnostic.js";
import { git, gitList } from "./git.js";
import { readLock } from "./lock.js";
import { isInstalled } from "./packages.js";
import { foldersUp, isInside, LOCK_NAME, realPath, relativePath } from "./paths.js";

const SUBMODULE_MODE = "160000";

/**
 * A checkout of git's index: the project as the next commit will have it. What git ignores and submodules can be in no
 * commit, and templates need them (packages, .env), so they are taken from the working tree.
 */
export class StagedCopy {
  readonly root: string;
  readonly #original: string;

  /** `scratch` is an empty folder, which the caller removes. */
  constructor(original: string, scratch: string) {
    this.#original = original;
    this.root = path.join(scratch, path.basename(original));
  }

  /** The copy's counterpart of a path. A path outside the repository has none, and stays as it is. */
  pathOf(file: string): string {
    return isInside(this.#original, file) ? path.join(this.root, path.relative(this.#original, file)) : file;
  }

  /** Makes the copy, and gives the environment in which git takes it for the working tree. */
  checkOut(): Record<string, string> {
    const entries = this.#list("ls-files", "--stage").map((row) => {
      const [mode, , stage] = row.split(/[ \t]/, 3);
      return { mode, stage, file: path.join(this.#original, row.slice(row.indexOf("\t") + 1)) };
    });
    const unmerged = entries.find(({ stage }) => stage !== "0");
    if (unmerged) {
      const name = relativePath(this.#original, unmerged.file);
      throw new Problem(
        "usage",
        `${name} has a merge conflict, so nothing is staged for it. Resolve it, and git add it.`,
      );
    }
    fs.mkdirSync(this.root, { recursive: true });
    this.#ask("checkout-index", "--all", `--prefix=${this.root}/`);
    // `git add -N` puts a file in the index, but in no commit.
    for (const file of this.#files("diff", "--name-only", "--no-renames", "--diff-filter=A")) {
      fs.rmSync(this.pathOf(file), { force: true });
    }

    const ignored = this.#files("ls-files", "--others", "--ignored", "--exclude-standard", "--directory");
    const locks = [...entries.map(({ file }) => file), ...ignored].filter((file) => path.basename(file) === LOCK_NAME);
    const outputs = locks.flatMap((lock) => [lock, this.pathOf(lock)].flatMap((each) => outputsIn(each, lock)));
    const written = new Set(outputs.flatMap((file) => [...foldersUp(file)]));
    // git also lists a folder that no pattern matches when all that is in it is ignored, and then lists that too.
    const listed = new Set(ignored.map((file) => path.dirname(file)).flatMap((folder) => [...foldersUp(folder)]));
    for (const file of ignored) if (!listed.has(file)) this.#borrow(file, written);
    for (const { file } of entries.filter(({ mode }) => mode === SUBMODULE_MODE)) {
      for (const child of childrenOf(file)) this.#borrow(child, written);
    }
    const packagesAbove = [...foldersUp(path.dirname(this.#original))]
      .map((folder) => path.join(folder, "node_modules"))
      .find((folder) => fs.existsSync(folder));
    if (packagesAbove) fs.symlinkSync(packagesAbove, path.join(this.root, "../node_modules"), "junction");

    const gitFolder = this.#ask("rev-parse", "--absolute-git-dir");
    const index = path.resolve(this.#original, this.#ask("rev-parse", "--git-path", "index"));
    fs.writeFileSync(path.join(this.root, ".git"), `gitdir: ${gitFolder}\n`);
    return { GIT_DIR: gitFolder, GIT_WORK_TREE: this.root, GIT_INDEX_FILE: index };
  }

  /** Those of the copy's files that git ignores. */
  ignoredAmong(files: string[]): Set<string> {
    const names = files.map((file) => `./${relativePath(this.root, file)}\0`).join("");
    const answer = git(this.root, ["--no-literal-pathspecs", "check-ignore", "-z", "--stdin"], names);
    const ignored = answer?.toString().split("\0").slice(0, -1) ?? [];
    return new Set(ignored.map((name) => path.join(this.root, name)));
  }

  /** Links a folder, unless it is among `written`: an output behind a link would lie outside the copy's root. */
  #borrow(file: string, written: Set<string>): void {
    const copy = this.pathOf(file);
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (!stats || fs.lstatSync(copy, { throwIfNoEntry: false })) return;
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    if (stats.isFile()) return linkOrCopy(realPath(file), copy);
    if (!stats.isDirectory()) return;

    if (written.has(file) || /[/\\]node_modules([/\\]@[^/\\]+)?$/.test(file)) {
      for (const child of childrenOf(file)) if (path.basename(child) !== ".cache") this.#borrow(child, written);
      return;
    }
    // A workspace's package is a link back into the repository, and must be seen as staged too.
    const target = realPath(file);
    const isWorkspace = target !== file && !isInstalled(`/${path.relative(this.#original, target)}`);
    fs.symlinkSync(isWorkspace ? this.pathOf(target) : target, copy, "junction");
  }

  #files(...words: string[]): string[] {
    return this.#list(...words).map((name) => path.resolve(this.#original, name));
  }

  #list(...words: string[]): string[] {
    return gitList(this.#original, [...words, "-z"]) ?? gitFailed(words);
  }

  #ask(...words: string[]): string {
    return git(this.#original, words)?.toString().replace(/\n$/, "") ?? gitFailed(words);
  }
}

function gitFailed([command]: string[]): never {
  throw new Problem(
    "usage",
    `--staged cannot read the index: git ${command} failed. Check that git status works here.`,
  );
}

/** The outputs that the lock in `file` names, as if it stood at `place`. */
function outputsIn(file: string, place: string): string[] {
  const names = readLock(file).entries.map((entry) => path.relative(path.dirname(file), entry.file));
  return names.map((name) => path.join(path.dirname(place), name));
}

function childrenOf(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];
}

function linkOrCopy(file: string, copy: string): void {
  try {
    fs.linkSync(file, copy);
  } catch {
    try {
      fs.copyFileSync(file, copy, fs.constants.COPYFILE_FICLONE);
    } catch {
      // An ignored file that cannot be read matters only to a template that wants it, which then says so.
    }
  }
}
