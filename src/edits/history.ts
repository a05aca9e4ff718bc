import { readFile } from "../workspace/disk.js";
import { decode } from "../workspace/encoding.js";
import type { Repository } from "./repository.js";
import { Version } from "./version.js";

/** Each version costs a process, and older ones seldom change the answer. */
const MOST_VERSIONS = 30;
/** What git may have laid over the checked-out commit. */
const ARRIVALS = ["MERGE_HEAD", "REBASE_HEAD", "CHERRY_PICK_HEAD", "ORIG_HEAD", "refs/stash"];
const LOG = ["log", "--no-show-signature", "--format=%H"];

/** The commit since which something has stood in a file's blocks. */
export interface Origin {
  commit: string;
  version: Version;
  /** The file as it was before that commit. */
  earlier: Version | undefined;
}

/** What git knows of one file with regions. */
export class History {
  readonly repository: Repository;
  readonly #file: string;
  readonly #name: string;
  readonly #versions = new Map<string, Version | undefined>();

  constructor(file: string, repository: Repository) {
    this.repository = repository;
    this.#file = file;
    this.#name = repository.nameOf(file);
  }

  /** The file in the checked-out commit. */
  get committed(): Version | undefined {
    return this.#version("HEAD", this.#name);
  }

  /** A commit whose version passes `isIn`: the one checked out, one being merged or stashed, or one of another branch. */
  commitWith(isIn: (version: Version) => boolean): string | undefined {
    const has = (commit: string): boolean => {
      const version = this.#version(commit, this.#name);
      return version !== undefined && isIn(version);
    };
    const elsewhere = (): string[] =>
      this.repository.ask([...LOG, "-10", "--all", "--not", "HEAD", "--", this.#name]).match(/\w+/g) ?? [];
    return ["HEAD", ...ARRIVALS].find(has) ?? elsewhere().find(has);
  }

  originOf(isIn: (version: Version) => boolean): Origin | undefined {
    const tip = this.commitWith(isIn);
    if (tip === undefined) return undefined;
    const options = [`-${MOST_VERSIONS}`, "--follow", "--name-only", "-z"];
    const log = this.repository.ask([...LOG, ...options, tip, "--", this.#name]);
    let origin: Origin = { commit: tip, version: this.#version(tip, this.#name) as Version, earlier: undefined };
    for (const [, commit = "", name = ""] of log.matchAll(/([\da-f]{40,})\0\n([^\0]+)\0/g)) {
      const version = this.#version(commit, name);
      if (!version || !isIn(version)) return { ...origin, earlier: version };
      origin = { commit, version, earlier: undefined };
    }
    return origin;
  }

  #version(commit: string, name: string): Version | undefined {
    const key = `${commit}:${name}`;
    if (!this.#versions.has(key)) {
      const { repository } = this;
      // After a pull this spares a process for each file.
      const isOnDisk =
        commit === "HEAD" &&
        repository.filesAt(commit).has(this.#file) &&
        !repository.changedSince(commit).has(this.#file);
      const bytes = isOnDisk ? readFile(this.#file) : undefined;
      const text = bytes ? decode(bytes).text : repository.textAt(commit, name);
      this.#versions.set(key, text === undefined ? undefined : new Version(this.#file, text));
    }
    return this.#versions.get(key);
  }
}
