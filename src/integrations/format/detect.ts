import fs from "node:fs";
import path from "node:path";
import type { Settings } from "../../config/settings.js";
import { namesIn } from "../../workspace/disk.js";
import { readManifest } from "../../workspace/packages.js";

export type ToolName = "biome" | "prettier";

export const BIOME_CONFIG = /^\.?biome\.jsonc?$/;
export const PRETTIER_CONFIG = /^(?:\.prettierrc(?:\.(?:json5?|ya?ml|toml|[cm]?[jt]s))?|prettier\.config\.[cm]?[jt]s)$/;
export const MANIFEST = /^package\.(?:json|yaml)$/;
/** The entries of a folder that may matter to a formatter. */
export const NOTABLE = /^(?:\.?biome\.|\.?prettier|package\.|\.(?:editorconfig|gitignore|ignore|git)$)/;

/** A folder, as a formatter sees it. */
export interface Folder {
  path: string;
  /** Its notable entries. */
  names: string[];
  parent: Folder | undefined;
  /** Each formatter's nearest config file within the repository, the nearer first. */
  configs: [tool: ToolName, file: string][];
}

/** Finds the formatter configs that apply to files. Every run loads this, so it lists each folder once and no more. */
export class Detector {
  readonly #folders = new Map<string, Folder>();
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  mayFormat(file: string): boolean {
    const { format } = this.#settings;
    return format === "auto" ? this.folder(path.dirname(file)).configs.length > 0 : format !== "none";
  }

  folder(at: string): Folder {
    let folder = this.#folders.get(at);
    if (folder) return folder;
    const above = path.dirname(at);
    const parent = above === at ? undefined : this.folder(above);
    const names = namesIn(at).filter((name) => NOTABLE.test(name));
    const biome = names.find((name) => BIOME_CONFIG.test(name));
    const prettier = names.find((name) => PRETTIER_CONFIG.test(name) || hasPrettierKey(at, name));
    const configs: Folder["configs"] = [];
    if (biome) configs.push(["biome", path.join(at, biome)]);
    if (prettier) configs.push(["prettier", path.join(at, prettier)]);
    // What lies above the repository differs from one machine to the next.
    const inherited = at === this.#settings.gitRoot ? [] : (parent?.configs ?? []);
    configs.push(...inherited.filter(([tool]) => !(tool === "biome" ? biome : prettier)));
    this.#folders.set(at, (folder = { path: at, names, parent, configs }));
    return folder;
  }
}

/** A folder, then each one above it. */
export function* chainOf(start: Folder): Generator<Folder> {
  for (let folder: Folder | undefined = start; folder; folder = folder.parent) yield folder;
}

function hasPrettierKey(folder: string, name: string): boolean {
  if (name === "package.json") return Boolean(readManifest(path.join(folder, name))["prettier"]);
  try {
    return name === "package.yaml" && /^["']?prettier["']?\s*:/m.test(fs.readFileSync(path.join(folder, name), "utf8"));
  } catch {
    return false;
  }
}
