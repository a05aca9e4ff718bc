import fs from "node:fs";
import path from "node:path";
import { cacheFolder } from "../config/settings.js";
import { load } from "../load.js";
import { exists } from "../workspace/disk.js";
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
  if (!journal) journals.set(root, (journal = new Journal(path.join(folderFor(root), name), root, isValue)));
  return journal;
}

/** A project that is no Node package is not given a node_modules. */
function folderFor(root: string): string {
  const isPackage = exists(path.join(root, "package.json")) || exists(path.join(root, "node_modules"));
  return (isPackage ? undefined : temporaryFolderFor(root)) ?? cacheFolder(root);
}

/** None if other users could read or plant a record there. */
function temporaryFolderFor(root: string): string | undefined {
  const user = process.getuid?.();
  const own = path.join(load<typeof import("node:os")>("node:os").tmpdir(), `presharp-records-${user ?? "user"}`);
  try {
    const stats = fs.lstatSync(own, { throwIfNoEntry: false });
    const isOpen = stats && user !== undefined && (stats.uid !== user || stats.mode & 0o077);
    if (isOpen || stats?.isDirectory() === false) return undefined;
  } catch {
    return undefined;
  }
  // FNV-1a, because loading node:crypto would slow a one-file run.
  let digest = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(root)) digest = BigInt.asUintN(64, (digest ^ BigInt(byte)) * 0x100000001b3n);
  return path.join(own, digest.toString(16));
}

function isBodies(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((body) => typeof body === "string");
}

function isWritten(value: unknown): value is Written {
  const { hash, template } = (value ?? {}) as Partial<Written>;
  return typeof hash === "string" && typeof template === "string";
}
