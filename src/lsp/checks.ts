import { setImmediate } from "node:timers/promises";
import { diagnosticOf } from "../diagnostics/diagnostic.js";
import { contentHash } from "../workspace/lock.js";
import { isInstalled } from "../workspace/packages.js";
import { sourceKind } from "../workspace/source-kind.js";
import { findingOf, findingsIn, type Finding } from "./findings.js";
import type { Session } from "./session.js";

/** Typing goes on for longer, so a completion seldom waits for a check. */
const PAUSE_MS = 150;

/** Checks the open files again once edits pause. Any file may be a helper or an include of any other. */
export class Checks {
  readonly #session: Session;
  #waiting: string[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  /** `first` is the file that the user is looking at. */
  schedule(first?: string): void {
    this.#waiting.length = 0;
    const waiting = (this.#waiting = [
      ...new Set([...(first === undefined ? [] : [first]), ...this.#session.documents.files]),
    ]);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#checkAll(waiting, first), PAUSE_MS).unref();
  }

  async #checkAll(waiting: string[], first: string | undefined): Promise<void> {
    const { board, compiler, documents } = this.#session;
    compiler.diskMayHaveChanged();
    for (let file; (file = waiting.shift()) !== undefined; await setImmediate()) {
      if (!documents.bufferOf(file)) continue;
      const name = file;
      const findings = await this.#check(name).catch((thrown) => [findingOf(diagnosticOf(thrown), name, documents)]);
      board.post(file, findings, file === first ? file : undefined);
    }
  }

  async #check(file: string): Promise<Finding[]> {
    const { project, compiler, documents } = this.#session;
    if (isInstalled(file)) return [];
    const subject = await project.subjectOf(file);
    const findings = findingsIn(subject, compiler, documents);
    if (findings.length === 0 || sourceKind(file) !== "regions") return findings;
    // What looks like a region in a generated file is text that its template wrote.
    const hash = contentHash(Buffer.from(documents.bufferOf(file)?.getText() ?? ""));
    return project.lockEntriesOf(file, subject.settings).some((entry) => entry.hash === hash) ? [] : findings;
  }
}
