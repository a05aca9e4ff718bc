import path from "node:path";
import { exceedsAnyOutput, readFile } from "../workspace/disk.js";
import { contentHash, lockFileOf, parseEntry, type LockEntry } from "../workspace/lock.js";
import { LOCK_NAME } from "../workspace/paths.js";
import { Spellings } from "../workspace/spelling.js";
import type { Records } from "./record.js";
import { Repositories } from "./repository.js";

const LOCK_COMMITS = 200;
const LOG = ["log", "--no-show-signature", "--no-renames"];

/** What the record and git know of where whole files came from, beyond what the locks on disk say. */
export class Provenance {
  readonly #records: Records;
  readonly #repositories = new Repositories();
  readonly #everListed = new Map<string, Set<string>>();

  constructor(records: Records) {
    this.#records = records;
  }

  /** The git-ignored files that are as presharp wrote them, but not as `listed` has them: those of another branch. */
  leftovers(root: string, listed: Map<string, LockEntry[]>): LockEntry[] {
    const journal = this.#records.files(root);
    const spellings = new Spellings();
    const unlisted = journal.files.flatMap((recorded): LockEntry[] => {
      const file = listed.has(recorded) ? recorded : spellings.onDisk(recorded, root);
      const entries = listed.get(file) ?? [];
      const isListed = (hash: string | undefined): boolean => entries.some((entry) => entry.hash === hash);
      const written = journal.all(recorded);
      if (entries.some((entry) => entry.isKept) || isListed(written.at(-1)?.hash)) return [];
      const content = contentOf(file);
      const hash = content && contentHash(content);
      const match = written.findLast((each) => each.hash === hash);
      if (!match || isListed(hash)) return [];
      const template = entries[0]?.template ?? spellings.onDisk(path.resolve(root, match.template), root);
      return [{ file, hash: match.hash, template }];
    });
    if (unlisted.length === 0) return [];
    const ignored = this.#repositories.of(path.join(root, LOCK_NAME)).ignoredAmong(unlisted.map(({ file }) => file));
    return unlisted.filter(({ file }) => ignored.has(file));
  }

  /** Whether presharp is known to have made the file with that hash: in this checkout, or on some branch. */
  wasGenerated({ file, template, hash }: LockEntry, root: string): boolean {
    if (
      this.#records
        .files(root)
        .all(file)
        .some((written) => written.hash === hash)
    )
      return true;
    const lock = lockFileOf(template);
    let listed = this.#everListed.get(lock);
    if (!listed) this.#everListed.set(lock, (listed = this.#linesEverIn(lock)));
    return listed.has(`${file} ${hash}`);
  }

  /** The lock is read afresh too, because another run may have made a file just now. */
  #linesEverIn(lock: string): Set<string> {
    const repository = this.#repositories.of(lock);
    const options = [`-${LOCK_COMMITS}`, "--all", "--patch", "--unified=0", "--no-color", "--no-ext-diff", "--format="];
    const patches = repository.ask([...LOG, ...options, "--", repository.nameOf(lock)]);
    const rows = `${patches.replace(/^\+/gm, "")}\n${contentOf(lock)?.toString() ?? ""}`.split("\n");
    const entries = rows.flatMap((row) => parseEntry(row.trim(), path.dirname(lock)) ?? []);
    return new Set(entries.map(({ file, hash }) => `${file} ${hash}`));
  }

  isIgnored(file: string): boolean {
    return this.#repositories.of(file).ignoredAmong([file]).size > 0;
  }

  /** The files that were committed before their template, and before any lock listed them. Older locks have no mark for these. */
  predating(template: string, files: string[]): Set<string> {
    const repository = this.#repositories.of(template);
    const names = files.filter((file) => repository.filesAt("HEAD").has(file)).map((file) => repository.nameOf(file));
    const found = new Set<string>();
    if (names.length === 0) return found;

    const options = ["--diff-filter=A", "--name-only", "-z", "--format=%x01%H", "--stdin"];
    const log = repository.ask([...LOG, ...options], ["HEAD", "--", ...names, ""].join("\n"));
    const unseen = new Set(names);
    for (const section of log.split("\x01").slice(1)) {
      const [commit = "", ...added] = section.split(/\0\n?/);
      const latest = added.filter((name) => unseen.delete(name));
      if (latest.length === 0 || repository.textAt(commit, repository.nameOf(template)) !== undefined) continue;
      const grep = ["--no-literal-pathspecs", "grep", "--no-color", "-h", "-e", '^"', commit, "--", `*${LOCK_NAME}`];
      const rows = repository.ask(grep);
      for (const name of latest) {
        const ending = `${JSON.stringify(path.basename(name)).slice(1)} "`;
        if (!rows.includes(`/${ending}`) && !rows.includes(`"${ending}`))
          found.add(path.join(repository.top ?? "", name));
      }
    }
    return found;
  }
}

function contentOf(file: string): Buffer | undefined {
  try {
    return exceedsAnyOutput(file) ? undefined : readFile(file);
  } catch {
    return undefined;
  }
}
