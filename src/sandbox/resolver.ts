import type { NapiResolveOptions, ResolveResult, ResolverFactory, TsconfigResult } from "oxc-resolver";
import { Problem } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { leadsToFile } from "../workspace/disk.js";
import { realPath } from "../workspace/paths.js";
import { EXTENSIONS, isPath, packageCandidates, projectCandidates, SOURCES_OF } from "./candidates.js";
import type { Reader } from "./reader.js";

export type Style = "import" | "require";

/** Finds modules as the project's own code does. It caches what it sees of the disk, so it lasts one run. */
export class Resolver {
  readonly #resolvers = new Map<string, ResolverFactory>();
  readonly #realPaths = new Map<string, string>();

  /** Gives a real path. */
  resolve(specifier: string, from: string, style: Style, reader: Reader): string {
    const tsconfig = this.tsconfigOf(from);
    for (const file of tsconfig?.tsconfigFilePaths ?? []) reader.record(file);

    const first = this.#attempt(specifier, from, style, true);
    // A broken tsconfig, or a package that exports only for the other style, should not stop what can be found.
    const found =
      first.path ??
      this.#attempt(specifier, from, style, false).path ??
      this.#attempt(specifier, from, style === "import" ? "require" : "import", false).path;

    // The resolver sees only the disk, and this run may be about to make a better match, or to delete that one.
    const { changes } = reader.view;
    const candidates = projectCandidates(specifier, from, tsconfig);
    const record = (file: string): string => reader.recordReal(this.#realPath(file));
    if (found !== undefined && changes.get(record(found)) !== null) {
      const better = candidates.slice(0, Math.max(0, candidates.indexOf(found)));
      return better.map(record).find((real) => changes.get(real)) ?? found;
    }
    const conditions = tsconfig?.tsconfig.compilerOptions.customConditions ?? [];
    candidates.push(...packageCandidates(specifier, from, [...conditions, "node", style]));
    for (const candidate of candidates) {
      const real = record(candidate);
      if (changes.has(real) ? changes.get(real) : found !== undefined && leadsToFile(real)) return real;
    }
    const cause = first.error && !first.error.startsWith("Cannot find module") ? ` (${first.error})` : "";
    const mend = isPath(specifier)
      ? "Check the path."
      : "Install the package, or check its name and the tsconfig paths.";
    throw new Problem("unresolvedImport", `Cannot find "${specifier}"${cause}. ${mend}`);
  }

  tsconfigOf(file: string): TsconfigResult | null {
    try {
      return this.#resolver("import", true).findTsconfigSync(file);
    } catch {
      return null;
    }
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
