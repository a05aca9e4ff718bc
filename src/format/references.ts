import path from "node:path";
import { load } from "../load.js";
import { isScriptFile } from "../regions/context.js";
import { realPath } from "../workspace/paths.js";
import { findPackage, resolveFrom } from "./installation.js";

/** A larger file is a plugin's code, which its package's version stands for. */
const LARGEST_CONFIG = 32 * 1024;
const QUOTED_VALUE = /(?<=["'`])[\w@.][\w@./\\~+ -]*(?=["'`](?!:))/g;
const ANY_WORD = /[\w@.][\w@./~+-]*/g;
const IMPORTED = /(?<=\b(?:from|import|require|resolve)\s*\(?\s*["'`])[^"'`\n]+/g;
export const PACKAGE_NAME = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/;
const ENDINGS = ["", ".js", ".json", ".cjs", "/index.js"];

export type Read = (file: string) => string | undefined;

/**
 * The files that a config names: what it imports or extends, its plugins, and their package.json. It is not run or
 * parsed for this, so any word that leads to a file counts. One too many costs nothing but a needless cache miss.
 */
export function referencesOf(config: string, text: string, read: Read): string[] {
  if (text.length > LARGEST_CONFIG && config.includes("node_modules")) return [];
  const isScript = isScriptFile(config);
  const imported = new Set(isScript ? text.match(IMPORTED) : []);
  const words = text.match(isScript || /\.jsonc?$/.test(config) ? QUOTED_VALUE : ANY_WORD) ?? [];
  const folder = path.dirname(isScript ? realPath(config) : config);

  return [...new Set([...imported, ...words])].flatMap((word) => {
    // A dprint plugin is too large to read in each run, and its package's version stands for it.
    if (word.endsWith(".wasm")) return firstFile(path.resolve(folder, word, "../package.json"), read);
    if (/^\.\.?[/\\]/.test(word)) return firstFile(path.resolve(folder, word), read);
    const beside = /\.(jsonc?|grit)$/.test(word) ? firstFile(path.resolve(folder, word), read) : [];
    const mayBePackage = !isScript || imported.has(word) || /prettier|plugin|eslint/.test(word);
    return beside.length > 0 || !mayBePackage ? beside : packageFiles(word, folder, read);
  });
}

function firstFile(stem: string, read: Read): string[] {
  const file = ENDINGS.map((ending) => path.normalize(stem + ending)).find((each) => read(each) !== undefined);
  return file === undefined ? [] : [file];
}

function packageFiles(specifier: string, from: string, read: Read): string[] {
  const [name] = PACKAGE_NAME.exec(specifier) ?? [];
  const folder = name === undefined ? undefined : findPackage(name, from);
  if (folder === undefined) return [];
  const manifest = path.join(folder, "package.json");
  if (name === "prettier" || name === "@biomejs/biome") return [manifest];
  const entry = entryOf(specifier, from);
  return [manifest, ...(entry === undefined ? [] : firstFile(entry, read))];
}

function entryOf(specifier: string, from: string): string | undefined {
  try {
    return resolveFrom(from, specifier);
  } catch {
    // Node's own resolver is quicker to start, but does not see what a package exports for `import` alone.
    const { ResolverFactory } = load<typeof import("oxc-resolver")>("oxc-resolver");
    return new ResolverFactory({ conditionNames: ["node", "import", "biome"] }).sync(from, specifier).path;
  }
}
