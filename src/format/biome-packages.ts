import fs from "node:fs";
import path from "node:path";
import { load } from "../load.js";
import { readFile } from "../workspace/disk.js";
import { realPath } from "../workspace/paths.js";
import { findPackage } from "./installation.js";
import { PACKAGE_NAME } from "./references.js";

/** All that Biome loads from a package: manifests, configs and GritQL plugins. */
const LOADED = /\.(jsonc?|grit)$/;
const INSTALLED_FOLDER = /^.*\bnode_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/;

/**
 * What Biome may load from the packages that those configs name, by the path where it will look for each file. `home`
 * is the folder of the root config.
 */
export function packageFilesFor(configs: Map<string, string>, home: string): Map<string, string> {
  const files = new Map<string, string>();
  const places = new Set<string>();

  const take = (folder: string | undefined, place: string | undefined, takers: string[]): void => {
    if (folder === undefined || place === undefined || places.has(place)) return;
    const real = realPath(folder);
    if (takers.includes(real)) return;
    places.add(place);
    for (const name of loadedIn(real)) {
      // A workspace's package may hold a config that this run is about to write.
      const text = configs.get(path.join(real, name)) ?? readFile(path.join(real, name))?.toString() ?? "";
      files.set(path.join(place, name), text);
      for (const specifier of specifiersIn(text)) {
        takeNamed(specifier, home);
        // pnpm keeps a package's own dependencies where only that package sees them.
        const [own] = PACKAGE_NAME.exec(specifier) ?? [];
        if (own) take(findPackage(own, real), path.join(place, "node_modules", own), [...takers, real]);
      }
    }
  };
  const takeNamed = (specifier: string, from: string): void => {
    const [installed] = INSTALLED_FOLDER.exec(specifier) ?? [];
    const [name] = PACKAGE_NAME.exec(specifier) ?? [];
    const folder = installed ? path.resolve(from, installed) : name && findPackage(name, from);
    take(folder, folder, []);
  };

  for (const [file, text] of configs) {
    for (const specifier of /\.jsonc?$/.test(file) ? specifiersIn(text) : []) {
      for (const from of [path.dirname(file), home]) takeNamed(specifier, from);
    }
  }
  return files;
}

/** The configs and plugins that a Biome config or a package's biome-manifest.json names. */
function specifiersIn(text: string): string[] {
  if (!/"(extends|plugins|configs)"/.test(text)) return [];
  const fields = Object(load<typeof import("jsonc-parser")>("jsonc-parser").parse(text)) as Record<string, unknown>;
  const overrides = [fields["overrides"]].flat().map((each) => Object(each).plugins);
  return stringsIn([fields["extends"], fields["plugins"], fields["configs"], overrides]);
}

function stringsIn(value: unknown): string[] {
  return typeof value === "string" ? [value] : Object.values(Object(value)).flatMap(stringsIn);
}

function loadedIn(folder: string): string[] {
  const entries = fs.existsSync(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : [];
  return entries.flatMap((entry) => {
    const { name } = entry;
    if (!entry.isDirectory()) return LOADED.test(name) ? [name] : [];
    const isForeign = name === "node_modules" || name === ".git";
    return isForeign ? [] : loadedIn(path.join(folder, name)).map((below) => path.join(name, below));
  });
}
