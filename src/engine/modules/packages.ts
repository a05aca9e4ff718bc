import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Problem } from "../../diagnostics/diagnostic.js";
import { suggestion } from "../../diagnostics/suggest.js";
import { load, packageRoot } from "../../load.js";
import { isInstalled } from "../../workspace/packages.js";
import { observeCrypto, pauseRecording } from "../isolation/chance.js";
import type { GlobalState } from "../isolation/global-state.js";
import type { Exports, Module } from "./module.js";
import { finish, type Steps } from "./steps.js";

const nodeRequire = createRequire(path.join(packageRoot, "package.json"));
const built = (name: string): string => path.join(packageRoot, "dist", name);
const CANNOT_LINK = /^ERR_(MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT|UNKNOWN_FILE_EXTENSION|IMPORT_\w+_MISSING)$/;

export function isForNode(id: string): boolean {
  return !path.isAbsolute(id) || id.endsWith(".node") || (isInstalled(id) && !/\.([cm]?ts|[jt]sx|json)$/.test(id));
}

/** Loads a built-in module, or a file of an installed package, with Node's own loader. */
export function* loadWithNode(module: Module, state: GlobalState, sync: boolean): Steps<void> {
  const { file } = module;
  if (!isBuiltin(file) || file.endsWith("crypto")) observeCrypto();
  if (isBuiltin(file)) return module.adopt(state.watch(nodeRequire(file)));
  const resume = pauseRecording();
  try {
    module.adopt(yield* state.loadPackage(file, importFile(file, sync)));
  } finally {
    resume();
  }
}

/** Whether Node fails so on what a bundler accepts: an import with no extension, a style sheet, JSON or JSX. */
export function needsBundler(thrown: unknown): boolean {
  return thrown instanceof SyntaxError || CANNOT_LINK.test(String((thrown as NodeJS.ErrnoException | undefined)?.code));
}

/** These always mean the running copy, whichever the project has installed. */
export function isOwnSpecifier(specifier: string): boolean {
  return /^presharp(\/|$)/.test(specifier);
}

export function* loadOwnModule(
  module: Module,
  state: GlobalState,
  api: object | undefined,
  sync: boolean,
): Steps<void> {
  Object.assign(module.exports, yield* ownExports(module.file, api, sync));
  // These functions outlive the job, so a property that it puts on one must be undone.
  for (const each of module.file === "presharp" ? [] : Object.values(module.exports))
    if (typeof each === "function") state.watch(each);
}

/** A part of presharp that only templates use. It is a bundle of its own, so that other runs do not load it. */
export function ownModule<Bundle>(name: "text" | "models" | "presets"): Bundle {
  return load<Bundle>(built(`${name}.cjs`));
}

function* ownExports(specifier: string, api: object | undefined, sync: boolean): Steps<Exports> {
  if (specifier === "presharp/template" && api) return { PreSharp: api };
  if (specifier === "presharp/models") return ownModule<Exports>("models");
  if (specifier === "presharp/text") return ownModule<Exports>("text");
  if (specifier === "presharp") {
    // A config wants only defineConfig, and should not wait for the rest.
    const lazily =
      (name: string) =>
      async (...values: unknown[]) =>
        ((await finish(importFile(built("index.js"), false)))[name] as (...values: unknown[]) => unknown)(...values);
    return { defineConfig: (config: unknown) => config, run: lazily("run"), transform: lazily("transform") };
  }
  const { exports } = nodeRequire("./package.json") as { exports: Record<string, { default?: string }> };
  const target = exports[specifier.replace("presharp", ".")]?.default;
  if (target !== undefined) return yield* importFile(path.join(packageRoot, target), sync);
  const names = Object.keys(exports).map((key) => key.replace(".", "presharp"));
  throw new Problem("unresolvedImport", `presharp has no module "${specifier}".${suggestion(specifier, names)}`);
}

function* importFile(file: string, sync: boolean): Steps<Exports> {
  if (sync || file.endsWith(".node")) return nodeRequire(file);
  const importUrl = load<(url: string) => Promise<Exports>>(path.join(packageRoot, "bin", "import.js"));
  const namespace = (yield importUrl(pathToFileURL(file).href)) as Exports;
  // Node only guesses at the named exports of CommonJS, so those come from the object itself.
  return nodeRequire.cache[file]?.exports ?? namespace;
}
