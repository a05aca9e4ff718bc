import { createRequire } from "node:module";
import path from "node:path";
import { nativeProblem, usualBinding } from "./native.js";
import VENDORED from "./vendored.json" with { type: "json" };

/** This file sits one level below the package, both in src/ and bundled in dist/. */
export const packageRoot: string = path.dirname(import.meta.dirname);

const requireDependency = createRequire(path.join(packageRoot, "package.json"));
const loaded = new Map<string, unknown>();

/** Loads one of presharp's own dependencies at first use, so that a run pays only for what it needs. */
export function load<Module>(name: string): Module {
  try {
    if (!loaded.has(name)) {
      const id = VENDORED.includes(name) ? `./dist/vendor/${name}.cjs` : name;
      loaded.set(name, usualBinding(name) ?? requireDependency(id));
    }
  } catch (thrown) {
    throw name.startsWith("oxc-") ? nativeProblem(name, thrown) : thrown;
  }
  return loaded.get(name) as Module;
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
