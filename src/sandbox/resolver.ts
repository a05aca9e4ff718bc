import path from "node:path";
import type { NapiResolveOptions, ResolveResult, ResolverFactory, TsconfigResult } from "oxc-resolver";
import { Problem } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import type { Reader } from "./reader.js";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".json"];
const SOURCES_OF: Record<string, string[]> = {
  ".js": [".ts", ".tsx", ".js", ".jsx"],
  ".jsx": [".tsx", ".jsx"],
  ".mjs": [".mts", ".mjs"],
  ".cjs": [".cts", ".cjs"],
};

export type Style = "import" | "require";

/** Finds modules as the project's own code does. It caches what it sees of the disk, so it lasts one run. */
export class Resolver {
  readonly #resolvers = new Map<string, ResolverFactory>();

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
    if (found !== undefined && reader.view.changes.get(reader.record(found)) !== null) return found;

    // The resolver sees only the disk, and the file may be one that this run is about to make.
    for (const candidate of candidates(specifier, from, tsconfig)) {
      const real = reader.record(candidate);
      if (reader.view.changes.get(real)) return real;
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

function isPath(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier);
}

function candidates(specifier: string, from: string, tsconfig: TsconfigResult | null): string[] {
  const { paths = {}, baseUrl } = tsconfig?.tsconfig.compilerOptions ?? {};
  const bases = isPath(specifier) ? [path.resolve(path.dirname(from), specifier)] : [];
  for (const [pattern, targets] of isPath(specifier) ? [] : Object.entries(paths)) {
    const [before = "", after] = pattern.split("*");
    if (after === undefined ? specifier !== before : !specifier.startsWith(before) || !specifier.endsWith(after))
      continue;
    const middle = specifier.slice(before.length, specifier.length - (after?.length ?? 0));
    bases.push(...targets.map((target) => path.resolve(target.replace("*", () => middle))));
  }
  if (baseUrl !== undefined && !isPath(specifier)) bases.push(path.resolve(baseUrl, specifier));

  return bases.flatMap((base) => {
    const extension = path.extname(base);
    const sources = SOURCES_OF[extension]?.map((source) => base.slice(0, -extension.length) + source);
    const endings = [...EXTENSIONS, ...EXTENSIONS.map((each) => `${path.sep}index${each}`)];
    return sources ?? [base, ...endings.map((ending) => base + ending)];
  });
}
