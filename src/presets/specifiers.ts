// How a project's imports name its modules.
import path from "node:path";
import { isRecord } from "../data/values.js";
import type { BarrelOptions } from "../engine/api/preset-types.js";
import { load } from "../load.js";
import { foldersUp } from "../workspace/paths.js";
import type { Call } from "./call.js";

export type Extension = NonNullable<BarrelOptions["extension"]>;
export type CompilerOptions = Record<string, unknown>;

/** The options of the tsconfig that applies to the output, if there is one. */
export function compilerOptionsOf(call: Call): CompilerOptions | undefined {
  // A tsconfig may yet appear nearer than the one that applies now.
  for (const folder of foldersUp(call.folder)) call.host.track(path.join(folder, "tsconfig.json"));
  const files = [...call.host.tsconfigsOf(call.output)];
  // Each file is followed by those that it extends, depth first.
  const next = (): CompilerOptions => {
    const { extends: bases = [], compilerOptions } = readLeniently(call, files.shift());
    return Object.assign({}, ...[bases].flat().map(next), compilerOptions);
  };
  return files.length > 0 ? next() : undefined;
}

export function extensionFor(call: Call, options: CompilerOptions | undefined): Extension {
  if (options) {
    if (options["allowImportingTsExtensions"] || options["rewriteRelativeImportExtensions"]) return "ts";
    return /^node(next|1[6-9]|[2-9]\d)$/i.test(String(options["moduleResolution"] ?? options["module"]))
      ? "js"
      : "none";
  }
  const manifests = [...foldersUp(call.folder)].map((folder) => path.join(folder, "package.json"));
  const nearest = manifests.find((file) => call.host.read(file));
  return readLeniently(call, nearest)["type"] === "module" ? "js" : "none";
}

/** `name` is a relative path with `/`. */
export function specifierFor(call: Call, name: string, extension: Extension, options: CompilerOptions = {}): string {
  const relative = name.startsWith("../") ? name : `./${name}`;
  const [, stem, ending = ""] = /^(.*)\.([cm]?[jt]s|[jt]sx)$/s.exec(relative) ?? [];
  if (stem === undefined || extension === "ts") return relative;
  // No resolver adds .mjs or .cjs by itself.
  if (extension === "js" || /^[cm]/.test(ending)) {
    const keepsJsx = ending === "jsx" || options["jsx"] === "preserve";
    return `${stem}.${ending.replace("t", "j").replace("x", keepsJsx ? "x" : "")}`;
  }
  const folder = /^(.*[^./])\/index$/s.exec(stem)?.[1];
  const isShadowed = (each: string): boolean => call.host.read(path.join(call.folder, folder + each)) !== undefined;
  return folder === undefined || [".ts", ".tsx", ".js", ".jsx", ".json"].some(isShadowed) ? stem : folder;
}

/** The compiler and the package manager say what is wrong with their files. */
function readLeniently(call: Call, file: string | undefined): Record<string, unknown> {
  const text = file === undefined ? undefined : call.readIfPresent(file);
  const data: unknown = text && load<typeof import("jsonc-parser")>("jsonc-parser").parse(text);
  return isRecord(data) ? data : {};
}
