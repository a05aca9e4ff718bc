// Finds a dependency's compiled part, and explains why one cannot be used, which is never a fault of presharp or of a template.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { messageOf, Problem } from "./diagnostics/diagnostic.js";
import { RUNTIME } from "./runtime.js";

const PLATFORM = `${process.platform}-${process.arch}`;
const requireHere = createRequire(import.meta.filename);

/**
 * These packages only pass on their build for this platform, but take three times as long to find it as it takes to
 * load. Where it is not in the usual place, or fails, this gives `undefined` and leaves the search to them.
 */
export function usualBinding(name: string): unknown {
  if (!/^oxc-(transform|resolver)$/.test(name) || process.versions["pnp"]) return undefined;
  try {
    const home = requireHere.resolve.paths(name)?.find((folder) => fs.existsSync(path.join(folder, name)));
    if (home === undefined) return undefined;
    const manifest = fs.realpathSync.native(path.join(home, name, "package.json"));
    return createRequire(manifest)(`@${name}/binding-${PLATFORM}${librarySuffix()}`);
  } catch {
    return undefined;
  }
}

/** `hasMusl` needs no ldd, but its report is too slow for every run. */
function librarySuffix(): string {
  if (process.platform === "linux") return fs.readFileSync("/usr/bin/ldd").includes("musl") ? "-musl" : "-gnu";
  return process.platform === "win32" ? "-msvc" : "";
}

/** `start` makes TypeScript's API, whose compiler is a program in a package for this platform. */
export function startTypeScript<Api>(start: () => Api): Api {
  // It is spoken to through the descriptors of a child's pipes, which only Node hands out.
  if (RUNTIME !== "Node") {
    const message = `This needs TypeScript's compiler, which cannot be used from ${RUNTIME}. Run presharp with Node for type checking, the language server, loadTypes, inferred types and standard decorators.`;
    throw new Problem("needsNode", message);
  }
  try {
    // TypeScript would not notice that the program failed to start, and the error would end the process later.
    const folder = folderOf(`@typescript/typescript-${PLATFORM}`, "typescript");
    if (folder && process.platform !== "win32") fs.accessSync(path.join(folder, "lib/tsc"), fs.constants.X_OK);
    return start();
  } catch (thrown) {
    throw nativeProblem("typescript", thrown);
  }
}

/** `name` is a dependency that has one optional package for each platform. */
export function nativeProblem(name: string, thrown: unknown): Problem {
  const builds = buildsOf(name)?.filter((build) => `${build}-`.includes(`-${PLATFORM}-`));
  if (builds?.length === 0) {
    const message = `presharp needs the package ${name}, which has no build for ${PLATFORM}. Run presharp on another platform, or in a container, and commit what it generates.`;
    return new Problem("nativeMissing", message);
  }
  const build = builds?.find((each) => each.includes("-musl") === hasMusl()) ?? builds?.[0] ?? name;
  const message = folderOf(build, name)
    ? `The package ${build}, which presharp needs, cannot be run: ${reasonsOf(thrown).find((reason) => reason.includes(build)) ?? messageOf(thrown)}. Delete node_modules and install again, on a disk that allows programs to run.`
    : `The package ${build}, which presharp needs, is not installed. Delete node_modules and install again on this machine, with optional dependencies. If the lock file was made on another platform and lacks the package, delete that too.`;
  return new Problem("nativeMissing", message);
}

function buildsOf(name: string): string[] | undefined {
  try {
    return Object.keys((requireHere(`${name}/package.json`) as { optionalDependencies: object }).optionalDependencies);
  } catch {
    return undefined;
  }
}

function folderOf(build: string, name: string): string | undefined {
  try {
    return path.dirname(createRequire(requireHere.resolve(`${name}/package.json`)).resolve(`${build}/package.json`));
  } catch {
    return undefined;
  }
}

function hasMusl(): boolean {
  const { header } = (process.report?.getReport() ?? {}) as { header?: { glibcVersionRuntime?: string } };
  return process.platform === "linux" && header !== undefined && header.glibcVersionRuntime === undefined;
}

/** A loader tries several builds, and chains the failures. */
function reasonsOf(thrown: unknown): string[] {
  if (!(thrown instanceof Error)) return [];
  return [thrown.message.split("\n")[0] ?? "", ...reasonsOf(thrown.cause)];
}
