import fs from "node:fs";
import path from "node:path";
import type { Settings } from "../config/settings.js";
import { namesIn, readFile } from "../workspace/disk.js";
import { readManifest } from "../workspace/packages.js";
import { select, selects, type Selection } from "../workspace/patterns.js";

export type ToolName = "biome" | "prettier" | "oxfmt" | "dprint" | "eslint";
type Command = Settings["formatters"][number];

export const BIOME_CONFIG = /^\.?biome\.jsonc?$/;
/** In the order in which tools whose configs are in one folder are offered a file. */
export const CONFIGS: Record<ToolName, RegExp> = {
  biome: BIOME_CONFIG,
  prettier: /^(?:\.prettierrc(?:\.(?:json5?|ya?ml|toml|[cm]?[jt]s))?|prettier\.config\.[cm]?[jt]s)$/,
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
/** Those that make ESLint a formatter. */
const STYLER =
  /@stylistic|@antfu\/eslint-config|plugin[-:]prettier|neostandard|config-(?:airbnb|standard|xo)|\b(?:semi|quotes|indent)\W{0,2}:/;
/** The formatters that work with no config, by their packages. */
const UNCONFIGURED = { prettier: "prettier", biome: "@biomejs/biome", oxfmt: "oxfmt" };

/** What a project may use besides what its formatters' configs show. The last two are roles of ESLint. */
type Hint = keyof typeof UNCONFIGURED | "sorter" | "styler";
/** What a project can run on generated text without presharp following it. */
export type Rival = Hint | "globalDprint" | "biomeLinter";

/** A folder, as a formatter sees it. */
export interface Folder {
  path: string;
  /** Its notable entries. */
  names: string[];
  hasPackages: boolean;
  parent: Folder | undefined;
  /** Each formatter's nearest config file within the repository, the nearer first. */
  configs: [tool: ToolName, file: string][];
  /** What the package.json files, ignore files and ESLint configs here and above point to. */
  hints: Hint[];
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
    const { configs, hints } = this.folder(path.dirname(file));
    const has = (tool: ToolName): boolean => configs.some(([other]) => other === tool);
    const hasFormatter = configs.some(([tool]) => tool !== "eslint");
    const rivals: Rival[] = hints.filter((hint) => {
      if (hint === "sorter") return has("eslint");
      return !hasFormatter && (hint !== "styler" || has("eslint"));
    });
    if (has("biome")) rivals.push("biomeLinter");
    if (has("dprint")) rivals.push("globalDprint");
    return rivals;
  }

  folder(at: string): Folder {
    let folder = this.#folders.get(at);
    if (folder) return folder;
    const above = path.dirname(at);
    const parent = above === at ? undefined : this.folder(above);
    const entries = namesIn(at);
    const names = entries.filter((name) => NOTABLE.test(name));
    const manifest = names.includes("package.json") ? readManifest(path.join(at, "package.json")) : {};
    const own: Folder["configs"] = [];
    for (const tool of names.length > 0 ? (Object.keys(CONFIGS) as ToolName[]) : []) {
      const name = configAmong(names, tool, at, manifest);
      if (name !== undefined) own.push([tool, path.join(at, name)]);
    }
    // What lies above the repository differs from one machine to the next.
    const outer = at === this.#settings.gitRoot ? undefined : parent;
    const inherited = outer?.configs.filter(([tool]) => !own.some(([other]) => other === tool)) ?? [];
    const hints = [
      ...new Set([...(outer?.hints ?? []), ...hintsIn(at, entries, manifest, new Map(own).get("eslint"))]),
    ];
    folder = {
      path: at,
      names,
      hasPackages: entries.includes("node_modules"),
      parent,
      configs: [...own, ...inherited],
      hints,
    };
    this.#folders.set(at, folder);
    return folder;
  }
}

/** A folder, then each one above it. */
export function* chainOf(start: Folder): Generator<Folder> {
  for (let folder: Folder | undefined = start; folder; folder = folder.parent) yield folder;
}

function* hintsIn(
  folder: string,
  entries: string[],
  manifest: Record<string, unknown>,
  eslintConfig: string | undefined,
): Generator<Hint> {
  const { scripts, dependencies, devDependencies, workspaces, "lint-staged": staged } = manifest;
  const tooling = JSON.stringify([scripts, dependencies, devDependencies, staged]);
  // Being installed shows nothing where another package may have brought the tool along.
  const isAlone =
    entries.includes("node_modules") &&
    !entries.includes("pnpm-workspace.yaml") &&
    !(dependencies ?? devDependencies ?? workspaces);
  for (const [tool, name] of Object.entries(UNCONFIGURED) as [Hint, string][]) {
    const isNamed = tooling.includes(`"${name}"`) || tooling.includes(`"${tool} `) || tooling.includes(` ${tool} `);
    if (isNamed || (isAlone && fs.existsSync(path.join(folder, "node_modules", name)))) yield tool;
  }
  if (entries.includes(".prettierignore")) yield "prettier";
  const rules = tooling + (eslintConfig === undefined ? "" : String(readFile(eslintConfig)));
  if (SORTER.test(rules)) yield "sorter";
  if (STYLER.test(rules)) yield "styler";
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
