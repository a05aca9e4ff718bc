import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { types } from "node:util";
import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { load, packageRoot } from "../load.js";
import type { MaybePromise } from "./sandbox.js";

export type Exports = Record<string, unknown>;

const nodeRequire = createRequire(path.join(packageRoot, "package.json"));
const built = (name: string): string => path.join(packageRoot, "dist", name);

/** Loads a built-in module, or a file of an installed package, with Node's own loader. */
export function importWithNode(id: string, sync: boolean): MaybePromise<Exports> {
  if (sync || !path.isAbsolute(id) || id.endsWith(".node")) return asModule(nodeRequire(id));
  // Node only guesses at the named exports of CommonJS, so those come from the object itself.
  const importUrl = load<(url: string) => Promise<Exports>>(path.join(packageRoot, "bin", "import.js"));
  return importUrl(pathToFileURL(id).href).then((namespace: Exports) =>
    asModule(nodeRequire.cache[id]?.exports ?? namespace),
  );
}

export function requireWithNode(id: string): unknown {
  return nodeRequire(id);
}

/** What `import` makes of `module.exports`, as TypeScript's `esModuleInterop` has it. */
export function asModule(exported: unknown): Exports {
  if (types.isModuleNamespaceObject(exported)) return exported as Exports;
  const source = Object(exported) as Exports;
  const exports: Exports = Object.create(null);
  for (const key of Object.keys(source))
    Object.defineProperty(exports, key, { enumerable: true, configurable: true, get: () => source[key] });
  if (source["__esModule"] && "default" in source) return exports;
  return Object.defineProperty(exports, "default", { enumerable: true, value: exported });
}

/** These always mean the running copy, whichever the project has installed. */
export function isOwnSpecifier(specifier: string): boolean {
  return /^presharp(\/|$)/.test(specifier);
}

/** The running copy's modules that need no I/O. `undefined` for those that do. */
export function ownPureModule(specifier: string, api: object | undefined): Exports | undefined {
  if (specifier === "presharp/template" && api) return { PreSharp: api };
  if (specifier === "presharp/text") return { ...load<Exports>(built("text.cjs")) };
  return undefined;
}

export function importOwnModule(specifier: string, sync: boolean): MaybePromise<Exports> {
  if (specifier === "presharp") {
    // A config wants only defineConfig, and should not wait for the rest.
    const lazily =
      (name: string) =>
      async (...values: unknown[]) =>
        ((await importWithNode(built("index.js"), false))[name] as (...values: unknown[]) => unknown)(...values);
    return { defineConfig: (config: unknown) => config, run: lazily("run"), transform: lazily("transform") };
  }
  const { exports } = nodeRequire("./package.json") as { exports: Record<string, { default?: string }> };
  const target = exports[specifier.replace("presharp", ".")]?.default;
  if (target !== undefined) return importWithNode(path.join(packageRoot, target), sync);
  const names = Object.keys(exports).map((key) => key.replace(".", "presharp"));
  throw new Problem("unresolvedImport", `presharp has no module "${specifier}".${suggestion(specifier, names)}`);
}
