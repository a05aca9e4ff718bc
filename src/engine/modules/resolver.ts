import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { NapiResolveOptions, ResolveResult, ResolverFactory, TsconfigResult } from "oxc-resolver";
import { Problem } from "../../diagnostics/diagnostic.js";
import { load } from "../../load.js";
import { leadsToFile } from "../../workspace/disk.js";
import { realPath } from "../../workspace/paths.js";
import type { Reader } from "../../workspace/reader.js";
import { EXTENSIONS, isPath, packageCandidates, projectCandidates, SOURCES_OF } from "./possible-files.js";

export type Style = "import" | "require";

/** What the disk says of one import. */
interface Lookup {
  found: string | undefined;
  error: string | undefined;
  /** The files of the project that it may stand for, best first. */
  candidates: string[];
}

/** Finds modules as the project's own code does. It caches what it sees of the disk, so it lasts one run. */
export class Resolver {
  readonly #resolvers = new Map<string, ResolverFactory>();
  readonly #realPaths = new Map<string, string>();
  readonly #tsconfigs = new Map<string, TsconfigResult | null>();
  readonly #lookups = new Map<string, Lookup>();

  /** Gives a real path, or the name of a built-in module. */
  resolve(specifier: string, from: string, style: Style, reader: Reader): string {
    if (specifier.startsWith("node:") && isBuiltin(specifier)) return specifier;
    const tsconfig = this.tsconfigOf(from);
    const record = (file: string): string => reader.recordReal(this.#realPath(file));
    tsconfig?.tsconfigFilePaths.forEach(record);

    // The lookup sees only the disk, and this run may be about to make a better match, or to delete that one.
    const { changes } = reader.view;
    const { found, error, candidates } = this.#lookUp(specifier, from, style);
    if (found !== undefined && changes.get(record(found)) !== null) {
      const better = candidates.slice(0, Math.max(0, candidates.indexOf(found)));
      return better.map(record).find((real) => changes.get(real)) ?? found;
    }
    const conditions = [...(tsconfig?.tsconfig.compilerOptions.customConditions ?? []), "node", style];
    for (const candidate of [
      ...candidates,
      ...(isBuiltin(specifier) ? [] : packageCandidates(specifier, from, conditions)),
    ]) {
      const real = record(candidate);
      if (changes.has(real) ? changes.get(real) : found !== undefined && leadsToFile(real)) return real;
    }
    if (isBuiltin(specifier)) return `node:${specifier}`;

    const cause = error && !error.startsWith("Cannot find module") ? ` (${error})` : "";
    const mend = isPath(specifier)
      ? "Check the path."
      : 'Install the package, check its name and the tsconfig paths, or give it an "alias" in the config.';
    const code = nodeErrorCode(error ?? "", style);
    throw Object.assign(new Problem("unresolvedImport", `Cannot find "${specifier}"${cause}. ${mend}`), { code });
  }

  tsconfigOf(file: string): TsconfigResult | null {
    if (!this.#tsconfigs.has(file)) {
      try {
        this.#tsconfigs.set(file, this.#resolver("import", true).findTsconfigSync(file));
      } catch {
        this.#tsconfigs.set(file, null);
      }
    }
    return this.#tsconfigs.get(file) ?? null;
  }

  #lookUp(specifier: string, from: string, style: Style): Lookup {
    const tsconfig = this.tsconfigOf(from);
    // The files of one folder may belong to different tsconfigs.
    const key = [style, dirname(from), tsconfig?.tsconfigFilePaths[0], specifier].join("\0");
    let lookup = this.#lookups.get(key);
    if (lookup) return lookup;
    const candidates = projectCandidates(specifier, from, tsconfig);
    // A tsconfig path wins over the name of a built-in module, but a package does not.
    if (isBuiltin(specifier)) {
      const file = candidates.find(leadsToFile);
      lookup = { found: file && this.#realPath(file), error: undefined, candidates };
    } else {
      const { path, error } = this.#attempt(specifier, from, style, true);
      // A broken tsconfig, or a package that exports only for the other style, should not stop what can be found.
      const found =
        path ??
        this.#attempt(specifier, from, style, false).path ??
        this.#attempt(specifier, from, style === "import" ? "require" : "import", false).path;
      // oxc follows links, but keeps the case of the specifier.
      lookup = { found: found && this.#realPath(found), error, candidates };
    }
    this.#lookups.set(key, lookup);
    return lookup;
  }

  #realPath(file: string): string {
    let real = this.#realPaths.get(file);
    if (real === undefined) this.#realPaths.set(file, (real = realPath(file)));
    return real;
  }

  #attempt(specifier: string, from: string, style: Style, useTsconfig: boolean): ResolveResult {
    return this.#resolver(style, useTsconfig).resolveFileSync(from, specifier);
  }

  #resolver(style: Style, useTsconfig: boolean): ResolverFactory {
    const key = `${style} ${useTsconfig}`;
    let resolver = this.#resolvers.get(key);
    if (!resolver) {
      const options: NapiResolveOptions = {
        conditionNames: ["node", style],
        mainFields: ["main", "module"],
        extensions: EXTENSIONS,
        extensionAlias: SOURCES_OF,
        ...(useTsconfig && { tsconfig: "auto" }),
      };
      resolver = new (load<typeof import("oxc-resolver")>("oxc-resolver").ResolverFactory)(options);
      this.#resolvers.set(key, resolver);
    }
    return resolver;
  }
}

/** Code that treats a module as optional tells these apart. */
function nodeErrorCode(error: string, style: Style): string {
  if (error.includes("is not exported")) return "ERR_PACKAGE_PATH_NOT_EXPORTED";
  return style === "import" ? "ERR_MODULE_NOT_FOUND" : "MODULE_NOT_FOUND";
}
