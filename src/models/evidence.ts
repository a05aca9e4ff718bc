import fs from "node:fs";
import { hash } from "../hash.js";
import { readFile } from "../workspace/disk.js";
import { readIfPresent } from "./input.js";

const fingerprint = (bytes: Buffer | undefined): string => (bytes ? hash(bytes, 32) : "");

/** What a loader can learn about a path. All but `input` ask the disk as it is, and make no input of the template. */
const QUESTIONS = {
  input: (file) => fingerprint(readIfPresent(file)),
  content: (file) => fingerprint(readFile(file)),
  kind: (name) => String((fs.statSync(name, { throwIfNoEntry: false })?.mode ?? 0) & fs.constants.S_IFMT),
  entries(folder) {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    return hash(String(entries.map((entry) => `${entry.name}/${entry.isDirectory()}`).sort()), 32);
  },
  target: (link) => fs.realpathSync.native(link),
} satisfies Record<string, (name: string) => string>;

type Question = keyof typeof QUESTIONS;

export type Fact = [question: Question, name: string, answer: string];

/** What a loader looked at while it worked. Its result holds for as long as all of that stays the same. */
export class Evidence {
  /** Cleared for a result that depends on more than its key and the facts, such as on which template asks. */
  isComplete = true;
  readonly #facts = new Map<string, Fact>();

  get facts(): Fact[] {
    return [...this.#facts.values()];
  }

  /** A file as this run will leave it, or `undefined` when there is none. It becomes an input of the template. */
  read(file: string): Buffer | undefined {
    try {
      const bytes = readIfPresent(file);
      this.#add("input", file, () => fingerprint(bytes));
      return bytes;
    } catch (thrown) {
      this.note("input", file);
      throw thrown;
    }
  }

  /** Call it before the look itself, so that a change in between causes a miss and not a stale hit. */
  note(question: Question, name: string): void {
    this.#add(question, name, () => answerTo(question, name));
  }

  adopt(facts: Fact[], isComplete: boolean): void {
    for (const [question, name, answer] of facts) this.#add(question, name, () => answer);
    this.isComplete &&= isComplete;
  }

  #add(question: Question, name: string, answer: () => string): void {
    if (!this.#facts.has(question + name)) this.#facts.set(question + name, [question, name, answer()]);
  }
}

/** Asking again also makes the files inputs of the running template, as the loader's own reads would. */
export function holds([question, name, answer]: Fact): boolean {
  return answerTo(question, name) === answer;
}

function answerTo(question: Question, name: string): string {
  try {
    return QUESTIONS[question](name);
  } catch {
    return "unreadable";
  }
}
