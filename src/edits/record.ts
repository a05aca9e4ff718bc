import path from "node:path";
import { cacheFolder } from "../workspace/cache-place.js";
import { Journal } from "./journal.js";

/** A whole file that presharp made. `template` is relative to the root. */
export interface Written {
  hash: string;
  template: string;
}

/** The untracked record of what was generated in this checkout. Each part is read when it is first needed. */
export class Records {
  readonly #blocks = new Map<string, Journal<string[]>>();
  readonly #files = new Map<string, Journal<Written>>();

  /** For each file with regions, the bodies of its blocks. */
  blocks(root: string): Journal<string[]> {
    return open(this.#blocks, root, "blocks.log", isBodies);
  }

  files(root: string): Journal<Written> {
    return open(this.#files, root, "files.log", isWritten);
  }

  /** Without `mayCreate`, only a record that is already there is added to. */
  save(mayCreate: boolean): void {
    for (const journal of [...this.#blocks.values(), ...this.#files.values()]) journal.save(mayCreate);
  }
}

function open<Value>(
  journals: Map<string, Journal<Value>>,
  root: string,
  name: string,
  isValue: (value: unknown) => value is Value,
): Journal<Value> {
  let journal = journals.get(root);
  if (!journal) journals.set(root, (journal = new Journal(path.join(cacheFolder(root), name), root, isValue)));
  return journal;
}

function isBodies(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((body) => typeof body === "string");
}

function isWritten(value: unknown): value is Written {
  const { hash, template } = (value ?? {}) as Partial<Written>;
  return typeof hash === "string" && typeof template === "string";
}
