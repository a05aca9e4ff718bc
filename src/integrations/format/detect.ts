import path from "node:path";
import type { Settings } from "../../config/settings.js";
import { namesIn, readFile } from "../../workspace/disk.js";
import { readManifest } from "../../workspace/packages.js";
import { select, selects, type Selection } from "../../workspace/patterns.js";

export type ToolName = "biome" | "prettier" | "oxfmt" | "dprint" | "eslint";
/** A tool that a project can use without presharp following it. */
export type Rival = "prettier" | "eslint";
export type Command = Settings["formatters"][number];

export const BIOME_CONFIG = /^\.?biome\.jsonc?$/;
export const PRETTIER_CONFIG = /^(?:\.prettierrc(?:\.(?:json5?|ya?ml|toml|[cm]?[jt]s))?|prettier\.config\.[cm]?[jt]s)$/;
/** In the order in which tools whose configs are in one folder are offered a file. */
export const CONFIGS: Record<ToolName, RegExp> = {
  biome: BIOME_CONFIG,
  prettier: PRETTIER_CONFIG,
  oxfmt: /^(?:\.oxfmtrc\.jsonc?|oxfmt\.config\.m?ts)$/,
  dprint: /^\.?dprint\.jsonc?$/,
  eslint: /^(?:eslint\.config\.[cm]?[jt]s|\.eslintrc(?:\.(?:c?js|json|ya?ml))?)$/,
};
export const MANIFEST = /^package\.(?:json|yaml)$/;
/** The entries of a folder that may matter to a formatter. */
export const NOTABLE =
  /^(?:\.?(?:biome\.|prettier|oxfmt|dprint\.|eslint)|package\.|\.(?:editorconfig|gitignore|ignore|git)$)/;
/** The field of a package.json that stands for a config file. */
export const MANIFEST_KEYS: Partial<Record<ToolName, string>> = { prettier: "prettier", eslint: "eslintConfig" };
/** ESLint's rules, plugins and shared configs that sort imports or exports. */
const SORTER = /import-sort|sort-(?:imports|exports)|import(?:-x)?\/order|perfectionist|@antfu\/eslint-config/;

/** A folder, as a formatter sees it. */
export interface Folder {
  path: string;
  /** Its notable entries. */
  names: string[];
  parent: Folder | undefined;
  /** Each formatter's nearest config file within the repository, the nearer first. */
  configs: [tool: ToolName, file: string][];
  /** Whether a package.json or an ignore file here or above shows that the project uses Prettier. */
  namesPrettier: boolean;
  /** Whether a package.json or an ESLint config here or above names a sorter. */
  namesSorter: boolean;
}

/** Finds the formatter configs that apply to files. Every run loads this, so it lists each folder once and no more. */
export class Detector {
  readonly #folders = new Map<string, Folder>();
  readonly #settings: Settings;
  #commands: [Selection, Command][] | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  mayFormat(file: string): boolean {
    const { format } = this.#settings;
    if (format !== "auto") return format !== "none";
    const { configs } = this.folder(path.dirname(file));
    return configs.some(([tool]) => tool !== "eslint") || this.rivalsOf(file).length > 0 || !!this.commandFor(file);
  }

  /** The first of the config's `formatters` that matches. */
  commandFor(file: string): Command | undefined {
    this.#commands ??= this.#settings.formatters.map((command) => [select(command.pattern), command]);
    return this.#commands.find(([selection]) => selects(selection, file))?.[1];
  }

  /** The tools that the project seems to use on a file, and that `auto` does not follow. */
  rivalsOf(file: string): Rival[] {
    if (this.#settings.format !== "auto") return [];
    const { configs, namesPrettier, namesSorter } = this.folder(path.dirname(file));
    const rivals: Rival[] = [];
    if (namesPrettier && configs.every(([tool]) => tool === "eslint")) rivals.push("prettier");
    if (namesSorter && configs.some(([tool]) => tool === "eslint")) rivals.push("eslint");
    return rivals;
  }

  folder(at: string): Folder {
    let folder = this.#folders.get(at);
    if (folder) return folder;
    const above = path.dirname(at);
    const parent = above === at ? undefined : this.folder(above);
    const names = namesIn(at).filter((name) => NOTABLE.test(name));
    const manifest = names.includes("package.json") ? readManifest(path.join(at, "package.json")) : {};
    const own: Folder["configs"] = [];
    for (const tool of names.length > 0 ? (Object.keys(CONFIGS) as ToolName[]) : []) {
      const name = configAmong(names, tool, at, manifest);
      if (name !== undefined) own.push([tool, path.join(at, name)]);
    }
    // What lies above the repository differs from one machine to the next.
    const outer = at === this.#settings.gitRoot ? undefined : parent;
    const inherited = outer?.configs.filter(([tool]) => !own.some(([other]) => other === tool)) ?? [];
    const { scripts, dependencies, devDependencies, eslintConfig, "lint-staged": staged } = manifest;
    const tooling = JSON.stringify([scripts, dependencies, devDependencies, eslintConfig, staged]);
    folder = {
      path: at,
      names,
      parent,
      configs: [...own, ...inherited],
      namesPrettier: outer?.namesPrettier || names.includes(".prettierignore") || /[" ]prettier[" ]/.test(tooling),
      namesSorter:
        outer?.namesSorter ||
        SORTER.test(tooling) ||
        own.some(([tool, file]) => tool === "eslint" && SORTER.test(String(readFile(file)))),
    };
    this.#folders.set(at, folder);
    return folder;
  }
}

/** A folder, then each one above it. */
export function* chainOf(start: Folder): Generator<Folder> {
  for (let folder: Folder | undefined = start; folder; folder = folder.parent) yield folder;
}

function configAmong(
  names: string[],
  tool: ToolName,
  folder: string,
  manifest: Record<string, unknown>,
): string | undefined {
  const key = MANIFEST_KEYS[tool];
  const found = names.filter((name) => {
    if (name === "package.json") return key !== undefined && Boolean(manifest[key]);
    if (name !== "package.yaml") return CONFIGS[tool].test(name);
    return tool === "prettier" && /^["']?prettier["']?\s*:/m.test(String(readFile(path.join(folder, name))));
  });
  // ESLint prefers a flat config to an eslintrc.
  return found.find((name) => name.startsWith("eslint.config.")) ?? found[0];
}
