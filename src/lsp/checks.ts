import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CONFIG_NAMES } from "../config/read.js";
import { diagnosticOf } from "../diagnostics/diagnostic.js";
import { contentHash } from "../workspace/lock.js";
import { isInstalled } from "../workspace/packages.js";
import { sourceKind } from "../workspace/source-kind.js";
import { findingOf, findingsIn, type Finding } from "./findings.js";
import type { Session } from "./session.js";

/** Typing goes on for longer, so a completion seldom waits for a check. */
const PAUSE_MS = 150;
/** A check blocks, so answers that are ready get this long to go out before each. */
const GAP_MS = 5;

/** Checks open files again once edits pause. */
export class Checks {
  readonly #session: Session;
  /** In the order in which they are to be checked. */
  #waiting = new Set<string>();
  /** Those that the editor is to be told of, even if nothing is wrong with them. */
  readonly #edited = new Set<string>();
  /** Those that include other files, or may be included. */
  readonly #linked = new Set<string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  /** After an edit to a buffer. It may be a helper, a config or an include of others. */
  edited(file: string): void {
    const { compiler, documents } = this.#session;
    const isShared = compiler.hasRead(file) || CONFIG_NAMES.includes(path.basename(file));
    this.#edited.add(file);
    this.#schedule([file, ...this.#waiting, ...(isShared ? documents.files : this.#linked)]);
  }

  all(): void {
    this.#schedule([...this.#waiting, ...this.#session.documents.files]);
  }

  #schedule(files: string[]): void {
    this.#waiting.clear();
    const waiting = (this.#waiting = new Set(files));
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#checkAll(waiting), PAUSE_MS).unref();
  }

  /** An edit meanwhile empties `waiting`. */
  async #checkAll(waiting: Set<string>): Promise<void> {
    const { board, compiler, documents } = this.#session;
    compiler.diskMayHaveChanged();
    for (const file of waiting) {
      await sleep(GAP_MS);
      if (!waiting.delete(file)) return;
      this.#linked.delete(file);
      if (!documents.bufferOf(file)) continue;
      const findings = await this.#check(file).catch((thrown) => [findingOf(diagnosticOf(thrown), file, documents)]);
      board.post(file, findings, this.#edited.delete(file) ? file : undefined);
    }
  }

  async #check(file: string): Promise<Finding[]> {
    const { project, compiler, documents } = this.#session;
    if (isInstalled(file)) return [];
    const subject = await project.subjectOf(file);
    if (
      subject.mayBeIncluded ||
      subject.templates.some(({ includes, problems }) => includes.size + problems.length > 0)
    )
      this.#linked.add(file);
    const findings = findingsIn(subject, compiler, documents);
    if (findings.length === 0 || sourceKind(file) !== "regions") return findings;
    // What looks like a region in a generated file is text that its template wrote.
    const hash = contentHash(Buffer.from(documents.bufferOf(file)?.getText() ?? ""));
    return project.lockEntriesOf(file, subject.settings).some((entry) => entry.hash === hash) ? [] : findings;
  }
}
