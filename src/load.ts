import { createRequire } from "node:module";
import path from "node:path";
import { nativeProblem } from "./native.js";

/** This file sits one level below the package, both in src/ and bundled in dist/. */
export const packageRoot: string = path.dirname(import.meta.dirname);

const requireDependency = createRequire(path.join(packageRoot, "package.json"));
const loaded = new Map<string, unknown>();

/** Loads one of presharp's own dependencies at first use, so that a run pays only for what it needs. */
export function load<Module>(name: string): Module {
  if (!loaded.has(name)) loaded.set(name, name.startsWith("oxc-") ? loadNative(name) : requireDependency(name));
  return loaded.get(name) as Module;
}

function loadNative(name: string): unknown {
  try {
    return (name === "oxc-transform" && oxcBinding()) || requireDependency(name);
  } catch (thrown) {
    throw nativeProblem(name, thrown);
  }
}

/**
 * oxc-transform only passes on what its native binding exports, but it is an ES module, and starting Node's loader for
 * it takes a sixth of a one-file run. Where the binding is not found under its usual name, the package is loaded.
 */
function oxcBinding(): unknown {
  const { platform, arch } = process;
  const flavour = platform === "linux" ? "-gnu" : platform === "win32" ? "-msvc" : "";
  try {
    const requireFromOxc = createRequire(requireDependency.resolve("oxc-transform"));
    return requireFromOxc(`@oxc-transform/binding-${platform}-${arch}${flavour}`);
  } catch {
    return undefined;
  }
}

/** A copy of a one-file dependency that is presharp's alone. The project's packages may configure the one that Node keeps. */
export function loadOwnCopy<Module>(name: string): Module {
  const file = requireDependency.resolve(name);
  if (!loaded.has(file)) {
    const shared = requireDependency.cache[file];
    delete requireDependency.cache[file];
    loaded.set(file, requireDependency(file));
    if (shared) requireDependency.cache[file] = shared;
    else delete requireDependency.cache[file];
  }
  return loaded.get(file) as Module;
}
