// Under Yarn's Plug'n'Play there is no node_modules. A map says where each package is, and Node is started with it.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { exists } from "./disk.js";
import { relativePath } from "./paths.js";

const LOCATION = /(?<="packageLocation": ")[^"]+/g;
/** Any other package is a workspace, or a link to a folder. */
const INSTALLED = /\/(node_modules|__virtual__)\//;

export function plugAndPlayMap(): string | undefined {
  return process.versions["pnp"] && createRequire(import.meta.filename).resolve("pnpapi");
}

/**
 * Lets a copy of the project import its packages, in this process and in those that it starts. The map's paths are
 * relative, so the copy gets a map of its own, with its own workspaces and the original's packages.
 */
export function useMapInCopy(copyOf: (file: string) => string): void {
  const map = plugAndPlayMap();
  if (map === undefined || copyOf(map) === map || !exists(copyOf(map))) return;
  const [folder, copy] = [path.dirname(map), path.dirname(copyOf(map))];
  const relocate = (location: string): string => {
    const target = path.resolve(folder, location);
    return INSTALLED.test(location) || copyOf(target) === target ? `${relativePath(copy, target)}/` : location;
  };
  for (const name of [path.basename(map), ".pnp.data.json"].filter((each) => exists(path.join(folder, each)))) {
    const text = fs.readFileSync(path.join(folder, name), "utf8");
    // The copy's file may be a hard link to the original.
    fs.rmSync(path.join(copy, name), { force: true });
    const quote = (each: string): string => (name.endsWith(".json") ? each : each.replace(/['\\]/g, "\\$&"));
    const unquote = (each: string): string => (name.endsWith(".json") ? each : each.replace(/\\(['\\])/g, "$1"));
    fs.writeFileSync(
      path.join(copy, name),
      text.replace(LOCATION, (each) => quote(relocate(unquote(each)))),
    );
  }
  const others = (process.env["NODE_OPTIONS"] ?? "").replace(
    /--(require|experimental-loader) ("[^"]*\.pnp\.[\w.]+"|\S*\.pnp\.[\w.]+)/g,
    "",
  );
  const loader = path.join(copy, ".pnp.loader.mjs");
  const loaderOption = exists(loader) ? `--experimental-loader ${pathToFileURL(loader).href}` : "";
  process.env["NODE_OPTIONS"] = `--require ${JSON.stringify(copyOf(map))} ${loaderOption} ${others}`;
  (createRequire(import.meta.filename)(copyOf(map)) as { setup(): void }).setup();
}
