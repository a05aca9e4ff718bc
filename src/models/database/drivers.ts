import { createRequire } from "node:module";
import path from "node:path";
import { Problem } from "../../diagnostics/diagnostic.js";
import { packageRoot } from "../../load.js";
import { baseFolder } from "../input.js";

/** Loads an optional peer, the project's own copy first, so that types match the driver that the project runs. */
export function loadDriver<Module>(name: string, subpath: string, purpose: string): Module {
  const driver = findDriver<Module>(name + subpath);
  if (driver) return driver;
  throw new Problem(
    "driverMissing",
    `${purpose} needs the package ${name}. Install it: npm install --save-dev ${name}`,
  );
}

export function findDriver<Module>(specifier: string): Module | undefined {
  for (const folder of [baseFolder(), packageRoot]) {
    const require = createRequire(path.join(folder, "package.json"));
    let file: string;
    try {
      file = require.resolve(specifier);
    } catch {
      continue;
    }
    return require(file) as Module;
  }
  return undefined;
}
