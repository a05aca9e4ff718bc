import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/lines.js";
import { installCommand } from "../workspace/package-manager.js";
import { installedPackage, readManifest } from "../workspace/packages.js";
import { realPath } from "../workspace/paths.js";
import { chainOf, type Folder, type ToolName } from "./detect.js";
import { TOOLS } from "./tool.js";

/** The folder of a package as seen from `from`, links not followed. Global packages are not the project's own. */
export function findPackage(name: string, from: string): string | undefined {
  const installed = installedPackage(name, from);
  if (installed !== undefined) return installed;
  try {
    // Yarn's Plug'n'Play has no node_modules.
    return process.versions["pnp"] && path.dirname(resolveFrom(from, `${name}/package.json`));
  } catch {
    return undefined;
  }
}

export function resolveFrom(folder: string, specifier: string): string {
  return createRequire(path.join(folder, "package.json")).resolve(specifier);
}

/** The project's own copy of a formatter. Its absence is an error if a package.json lists it, or if it `isDemanded`. */
export function installationOf(
  tool: ToolName,
  folder: Folder,
  gitRoot: string | undefined,
  isDemanded: boolean,
): string | undefined {
  const { title, packageName } = TOOLS[tool];
  const found = findPackage(packageName, folder.path);
  if (found !== undefined) {
    requireVersion(tool, path.join(found, "package.json"));
    return realPath(found);
  }

  for (const each of chainOf(folder)) {
    const file = path.join(each.path, "package.json");
    if (each.names.includes("package.json") && lists(file, packageName)) {
      const message = `${title} is listed here but is not installed, so generated text cannot be formatted. Install the project's packages, development ones included, or pass --format none.`;
      const text = fs.readFileSync(file, "utf8");
      const offset = text.indexOf(`"${packageName}"`, text.search(/ependencies"/));
      throw new Problem("formatterMissing", message, offset < 0 ? startOf(file) : locate(file, text, offset));
    }
    if (each.path === gitRoot) break;
  }
  if (!isDemanded) return undefined;
  const message = `The format option names ${title}, which this project does not install. Run "${installCommand(folder.path, packageName)}".`;
  throw new Problem("formatterMissing", message);
}

function requireVersion(tool: ToolName, manifest: string): void {
  const { title, oldest } = TOOLS[tool];
  const version = String(readManifest(manifest)["version"]);
  const [major = NaN, minor = NaN] = version.split(".").map(Number);
  if (major < oldest[0] || (major === oldest[0] && minor < oldest[1])) {
    const message = `This project has ${title} ${version}, and presharp needs ${oldest.join(".")} or later to format with it. Update it, give its command in "formatters", or set "format": "none".`;
    throw new Problem("unsupportedVersion", message);
  }
}

function lists(manifest: string, name: string): boolean {
  const fields = readManifest(manifest);
  return ["dependencies", "devDependencies", "optionalDependencies"].some((field) => name in Object(fields[field]));
}
