import path from "node:path";
import type { TsconfigResult } from "oxc-resolver";
import { exists } from "../../workspace/disk.js";
import { installedPackage, readManifest } from "../../workspace/packages.js";
import { foldersUp } from "../../workspace/paths.js";

export const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".json"];
export const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".js", ".jsx"],
  ".jsx": [".tsx", ".jsx"],
  ".mjs": [".mts", ".mjs"],
  ".cjs": [".cts", ".cjs"],
};
const ENDINGS = [...EXTENSIONS, ...EXTENSIONS.map((each) => `${path.sep}index${each}`)];

export function isPath(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier);
}

/** The files that a path or a tsconfig alias may stand for, best first, whether they exist or not. */
export function projectCandidates(specifier: string, from: string, tsconfig: TsconfigResult | null): string[] {
  const index = /(^|\/)\.{0,2}$/.test(specifier) ? "index" : "";
  if (isPath(specifier)) return filesFor(path.resolve(path.dirname(from), specifier, index));
  const { paths = {}, baseUrl } = tsconfig?.tsconfig.compilerOptions ?? {};
  const bases = targetsOf(specifier, paths, (targets) => targets).map((target) => path.resolve(target));
  if (baseUrl !== undefined) bases.push(path.resolve(baseUrl, specifier));
  return bases.flatMap(filesFor);
}

/** The same by way of a package.json, since a workspace package may export a file that is yet to be generated. */
export function packageCandidates(specifier: string, from: string, conditions: string[]): string[] {
  if (isPath(specifier)) return [];
  const isPrivate = specifier.startsWith("#");
  const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? "";
  const own = [...foldersUp(path.dirname(from))].find((folder) => exists(path.join(folder, "package.json")));
  const isOwn = isPrivate || (own !== undefined && readManifest(path.join(own, "package.json"))["name"] === name);
  const folder = isOwn ? own : installedPackage(name, path.dirname(from));
  if (folder === undefined) return [];

  const stringsIn = (target: unknown): string[] => {
    if (typeof target === "string") return [target];
    return Object.entries(target ?? {}).flatMap(([key, value]) =>
      Array.isArray(target) || key === "default" || conditions.includes(key) ? stringsIn(value) : [],
    );
  };
  const { main, exports, imports } = readManifest(path.join(folder, "package.json"));
  const subpath = `.${specifier.slice(name.length)}`;
  const hasSubpaths = Object.keys(exports ?? {}).some((key) => key.startsWith("."));
  const targets = isPrivate
    ? targetsOf(specifier, Object(imports), stringsIn)
    : exports
      ? targetsOf(subpath, hasSubpaths ? Object(exports) : { ".": exports }, stringsIn)
      : stringsIn(subpath === "." ? [main, "./index"] : subpath);
  return targets.flatMap((target) => filesFor(path.resolve(folder, target)));
}

/** Looks a name up in a map whose keys may hold a `*`. An exact key wins, and then the longest prefix. */
function targetsOf<Value>(name: string, map: Record<string, Value>, stringsIn: (value: Value) => string[]): string[] {
  let best: { rank: number; middle: string; value: Value } | undefined;
  for (const [pattern, value] of Object.entries(map)) {
    const [before = "", after] = pattern.split("*");
    if (after === undefined ? name !== before : !name.startsWith(before) || !name.endsWith(after)) continue;
    const rank = after === undefined ? Infinity : before.length;
    const middle = name.slice(before.length, name.length - (after?.length ?? 0));
    if (!best || rank > best.rank) best = { rank, middle, value };
  }
  return best ? stringsIn(best.value).map((target) => target.replaceAll("*", () => best.middle)) : [];
}

function filesFor(base: string): string[] {
  const extension = path.extname(base);
  const sources = SOURCES_OF[extension]?.map((source) => base.slice(0, -extension.length) + source);
  return sources ?? [...(extension ? [base] : []), ...ENDINGS.map((ending) => base + ending)];
}
