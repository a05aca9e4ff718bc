import { createRequire } from "node:module";
import path from "node:path";
import { Problem } from "../../diagnostics/diagnostic.js";
import { packageRoot } from "../../load.js";
import { installCommand } from "../../workspace/package-manager.js";
import { requireVersion } from "../../workspace/versions.js";
import { versionOf } from "../cache.js";
import { baseFolder } from "../input.js";

const OLDEST = {
  // An older one never finishes connecting under Node 14 and later.
  pg: "8.0.3",
  mysql2: "2.0.0",
  "@electric-sql/pglite": "0.2.0",
};

export function loadDriver<Module>(name: keyof typeof OLDEST, subpath: string, purpose: string): Module {
  const file = locateDriver(name, subpath, purpose);
  return createRequire(file)(file) as Module;
}

/** Finds an optional peer, the project's own copy first, so that types match the driver that the project runs. */
export function locateDriver(name: keyof typeof OLDEST, subpath: string, purpose: string): string {
  const file = resolve(name + subpath);
  if (file === undefined) {
    throw new Problem(
      "driverMissing",
      `${purpose} needs the package ${name}. Install it: ${installCommand(baseFolder(), name)}`,
    );
  }
  const version = versionOf(file);
  if (version !== undefined) requireVersion(name, version, OLDEST[name]);
  return file;
}

function resolve(specifier: string): string | undefined {
  for (const folder of [baseFolder(), packageRoot]) {
    try {
      return createRequire(path.join(folder, "package.json")).resolve(specifier);
    } catch {
      continue;
    }
  }
  return undefined;
}
