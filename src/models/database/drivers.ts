import { createRequire } from "node:module";
import path from "node:path";
import { Problem } from "../../diagnostics/diagnostic.js";
import { packageRoot } from "../../load.js";
import { readManifest } from "../../workspace/packages.js";
import { foldersUp } from "../../workspace/paths.js";
import { requireVersion } from "../../workspace/versions.js";
import { baseFolder } from "../input.js";

const OLDEST = {
  // An older one never finishes connecting under Node 14 and later.
  pg: "8.0.3",
  mysql2: "2.0.0",
  "@electric-sql/pglite": "0.2.0",
};

/** Loads an optional peer, the project's own copy first, so that types match the driver that the project runs. */
export function loadDriver<Module>(name: keyof typeof OLDEST, subpath: string, purpose: string): Module {
  const file = resolve(name + subpath);
  if (file === undefined) {
    throw new Problem(
      "driverMissing",
      `${purpose} needs the package ${name}. Install it: npm install --save-dev ${name}`,
    );
  }
  // Not every driver exports its package.json.
  const manifests = [...foldersUp(path.dirname(file))].map((folder) => readManifest(path.join(folder, "package.json")));
  const version = manifests.find((manifest) => manifest["name"] === name)?.["version"];
  if (typeof version === "string") requireVersion(name, version, OLDEST[name]);
  return createRequire(file)(file) as Module;
}

export function findDriver<Module>(specifier: string): Module | undefined {
  const file = resolve(specifier);
  return file === undefined ? undefined : (createRequire(file)(file) as Module);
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
