import path from "node:path";
import type { CompilerOptions, ModuleResolver } from "typescript/sync";
import type { Connection } from "./connection.js";

/** TypeScript 7 reads `baseUrl` and then ignores it. These `paths` find what the two found together. */
export function pathsOf(options: CompilerOptions & { baseUrl?: string } = {}): Pick<CompilerOptions, "paths"> {
  const { baseUrl, paths = {} } = options;
  if (baseUrl === undefined) return {};
  const entries = Object.entries({ ...paths, "*": [...(paths["*"] ?? []), "*"] });
  const fromBase = (target: string) => path.resolve(baseUrl, target).replaceAll(path.sep, "/");
  return { paths: Object.fromEntries(entries.map(([pattern, targets]) => [pattern, targets.map(fromBase)])) };
}

/**
 * `moduleResolution: node`, once the default, reaches files that a package's `exports` hide.
 * TypeScript 7 takes it for `bundler`, which does not.
 */
export function oldResolverFor({ ts, api }: Connection, options: CompilerOptions): ModuleResolver | undefined {
  const { Node16, NodeNext, Bundler } = ts.ModuleResolutionKind;
  if ([Node16, NodeNext, Bundler].some((kind) => kind === options.moduleResolution)) return undefined;
  const pastExports = { module: ts.ModuleKind.Preserve, moduleResolution: Bundler, resolvePackageJsonExports: false };
  const [modern, old] = [api.createModuleResolver(options), api.createModuleResolver({ ...options, ...pastExports })];
  return api.createModuleResolver(options, {
    resolveModuleName: (...question) =>
      modern.resolveModuleName(...question).resolvedModule ?? old.resolveModuleName(...question).resolvedModule,
  });
}
