import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { deserialize, serialize } from "node:v8";
import { currentHost, type Host } from "../engine/api/host.js";
import { hash } from "../hash.js";
import { CacheFolder } from "../workspace/cache-folder.js";
import { readManifest } from "../workspace/packages.js";
import { foldersUp } from "../workspace/paths.js";
import { Evidence, holds, type Fact } from "./evidence.js";

const LIMITS = { files: 200, bytes: 128 * 1024 * 1024 };

export interface Recipe {
  /** All that the result depends on besides the evidence: the loader, its options, and what it has read. */
  key: unknown[];
  /**
   * The packages that do the work, by name or by the path of a module. With these the result is kept between runs, for
   * as long as their versions stay the same. Without, it is kept for this run alone.
   */
  tools?: string[];
}

interface Entry {
  facts: Fact[];
  isComplete: boolean;
  /** Serialized, so that each caller gets a copy of its own. */
  result: Uint8Array;
}

type Maker<Result> = (evidence: Evidence) => Result | Promise<Result>;

/**
 * What `make` gives, or a copy of what it gave before. A failure is never kept. Outside a template, nothing is.
 * Within another call's `make`, pass that call's evidence as `outer`, since it rests on all that this one does.
 */
export async function cached<Result>(recipe: Recipe, make: Maker<Result>, outer?: Evidence): Promise<Result> {
  const host = currentHost();
  if (!host) return make(new Evidence());
  const { facts, result, isComplete } = await host.unrecorded(() => entryFor(host, recipe, make));
  outer?.adopt(facts, isComplete);
  return deserialize(result) as Result;
}

async function entryFor(host: Host, recipe: Recipe, make: Maker<unknown>): Promise<Entry> {
  const key = `model\0${hash(JSON.stringify([recipe.key, host.encoding, process.env["TZ"]], withPatterns), 32)}`;
  const remembered = host.memory.get(key) as Entry | undefined;
  // A run writes to the disk only at its end, so until then nothing but an input can change.
  if (remembered?.facts.every((fact) => fact[0] !== "input" || holds(fact))) return remembered;

  const shelf = recipe.tools && shelfFor(host, key, recipe.tools);
  let entry = shelf?.read();
  if (!entry?.facts.every(holds)) {
    const evidence = new Evidence();
    const result = serialize(await make(evidence));
    entry = { facts: evidence.facts, result, isComplete: evidence.isComplete };
    if (!entry.isComplete) return entry;
    shelf?.write(entry);
  }
  host.memory.set(key, entry);
  return entry;
}

/** JSON would write every regular expression as `{}`. */
function withPatterns(_name: string, value: unknown): unknown {
  return value instanceof RegExp ? { pattern: String(value) } : value;
}

/** The place on disk for one entry. */
function shelfFor({ cacheFolder }: Host, key: string, tools: string[]) {
  const folder = new CacheFolder(path.join(cacheFolder, "models"), LIMITS);
  // The code of every loader is in this bundle, or in a chunk that it names by content.
  const ownCode = hash(fs.readFileSync(import.meta.filename), 32);
  const name = JSON.stringify([key, ownCode, process.version, tools.map(versionOf)]);
  return {
    read(): Entry | undefined {
      const bytes = folder.read(name);
      return bytes && (deserialize(bytes) as Entry);
    },
    write(entry: Entry): void {
      folder.write(name, serialize(entry));
      folder.prune();
    },
  };
}

/** Not every package exports its package.json. */
export function versionOf(specifier: string): string | undefined {
  for (const folder of foldersUp(path.dirname(createRequire(import.meta.filename).resolve(specifier)))) {
    const { name, version } = readManifest(path.join(folder, "package.json"));
    if (name !== undefined && typeof version === "string") return version;
  }
  return undefined;
}
