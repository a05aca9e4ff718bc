import { createRequire } from "node:module";
import path from "node:path";

/** This file sits one level below the package, both in src/ and bundled in dist/. */
export const packageRoot: string = path.dirname(import.meta.dirname);

const requireDependency = createRequire(path.join(packageRoot, "package.json"));
const loaded = new Map<string, unknown>();
let postponed: string[] | undefined;

/** Loads one of presharp's own dependencies at first use, so that a run pays only for what it needs. */
export function load<Module>(name: string): Module {
  if (!loaded.has(name)) {
    if (postponed) {
      postponed.push(name);
      throw new Error(`Loading ${name} is postponed.`);
    }
    loaded.set(name, (name === "oxc-transform" && oxcBinding()) || requireDependency(name));
  }
  return loaded.get(name) as Module;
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

/**
 * Runs `body`, which may be cut off at any point, without letting it leave a library half loaded: `load` throws
 * instead and adds the name to `wanted`. Those libraries are loaded afterwards, ready for another attempt.
 */
export function postponingLoads(body: (wanted: readonly string[]) => void): void {
  const wanted: string[] = (postponed = []);
  try {
    body(wanted);
  } catch (thrown) {
    if (wanted.length === 0) throw thrown;
  } finally {
    postponed = undefined;
    for (const name of wanted) load(name);
  }
}
