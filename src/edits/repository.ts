import path from "node:path";
import { decode } from "../workspace/encoding.js";
import { git } from "../workspace/git.js";
import { gitRootOf, relativePath } from "../workspace/paths.js";

/** Asks git each question once. Outside a repository, or without git, there are no answers. */
export class Repository {
  readonly top: string | undefined;
  readonly #answers = new Map<string, Buffer | undefined>();
  readonly #lists = new Map<string, Set<string>>();

  constructor(top: string | undefined) {
    this.top = top;
  }

  nameOf(file: string): string {
    return relativePath(this.top ?? "", file);
  }

  textAt(commit: string, name: string): string | undefined {
    const bytes = this.#bytes(["cat-file", "blob", `${commit}:${name}`]);
    return bytes && decode(bytes).text;
  }

  filesAt(commit: string): Set<string> {
    return this.#files(["ls-tree", "-r", "-z", "--name-only", commit]);
  }

  /** The tracked files that differ between that commit and the disk. */
  changedSince(commit: string): Set<string> {
    return this.#files(["diff", "--name-only", "--no-renames", "-z", commit, "--"]);
  }

  ignoredAmong(files: string[]): Set<string> {
    const names = files.map((file) => `./${this.nameOf(file)}\0`).join("");
    return this.#files(["--no-literal-pathspecs", "check-ignore", "-z", "--stdin"], names);
  }

  ask(words: string[], input?: string): string {
    return this.#bytes(words, input)?.toString() ?? "";
  }

  #files(words: string[], input?: string): Set<string> {
    const key = [...words, input].join("\0");
    let files = this.#lists.get(key);
    if (!files) {
      const names = this.ask(words, input).split("\0").slice(0, -1);
      this.#lists.set(key, (files = new Set(names.map((name) => path.join(this.top ?? "", name)))));
    }
    return files;
  }

  #bytes(words: string[], input?: string): Buffer | undefined {
    const key = [...words, input].join("\0");
    if (this.top !== undefined && !this.#answers.has(key)) this.#answers.set(key, git(this.top, words, input));
    return this.#answers.get(key);
  }
}

export class Repositories {
  readonly #byTop = new Map<string | undefined, Repository>();

  of(file: string): Repository {
    const top = gitRootOf(path.dirname(file));
    let repository = this.#byTop.get(top);
    if (!repository) this.#byTop.set(top, (repository = new Repository(top)));
    return repository;
  }
}
