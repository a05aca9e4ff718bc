import path from "node:path";
import { exists, readFile } from "./disk.js";
import { foldersUp } from "./paths.js";

export function isInstalled(file: string): boolean {
  return /[/\\]node_modules([/\\]|$)/.test(file);
}

/** The folder of the package with that name, as seen from the folder `from`. Links are not followed. */
export function installedPackage(name: string, from: string): string | undefined {
  return [...foldersUp(from)]
    .map((folder) => path.join(folder, "node_modules", name))
    .find((folder) => exists(path.join(folder, "package.json")));
}

/** The fields of a package.json. One that cannot be read has none: the tool that needs it says what is wrong. */
export function readManifest(file: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(String(readFile(file)).trim()));
  } catch {
    return {};
  }
}
