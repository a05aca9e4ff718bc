// Finds the presharp that a project installed. Plug'n'Play's map is code, so this is for trusted folders only.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

export interface Installation {
  /** The package's real folder. */
  root: string;
  version: string;
  /** What Node needs in order to find the package's dependencies. */
  nodeOptions: string[];
}

interface PlugAndPlay {
  resolveToUnqualified(request: string, issuer: string): string | null;
}

const mapTimes = new Map<string, number>();

/** The nearest one, looking up from that folder as Node does. */
export function findInstallation(start: string): Installation | undefined {
  const passed: string[] = [];
  for (let folder = start; folder !== passed.at(-1); folder = path.dirname(folder)) {
    passed.push(folder);
    const root = path.join(folder, "node_modules/presharp");
    const found = mappedBy(path.join(folder, ".pnp.cjs"), passed) ?? installationAt(root, []);
    if (found) return found;
  }
  return undefined;
}

export function hasServer({ version }: Installation): boolean {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return major > 0 || minor >= 2;
}

function installationAt(root: string, nodeOptions: string[]): Installation | undefined {
  try {
    const { version } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8")) as { version?: unknown };
    return { root: fs.realpathSync(root), version: String(version), nodeOptions };
  } catch {
    return undefined;
  }
}

/** A workspace sees only what it declares, so each folder up to the map is asked in turn. */
function mappedBy(map: string, folders: string[]): Installation | undefined {
  if (!fs.existsSync(map)) return undefined;
  const loader = path.join(path.dirname(map), ".pnp.loader.mjs");
  const nodeOptions = [`--require ${JSON.stringify(map)}`];
  if (fs.existsSync(loader)) nodeOptions.push(`--experimental-loader ${pathToFileURL(loader).href}`);

  const load = createRequire(map);
  // Each install writes it anew, and it is too large to load for every file.
  const { mtimeMs } = fs.statSync(map);
  if (mapTimes.get(map) !== mtimeMs) delete load.cache[load.resolve(map)];
  mapTimes.set(map, mtimeMs);
  for (const folder of folders) {
    try {
      const root = (load(map) as PlugAndPlay).resolveToUnqualified("presharp", fs.realpathSync(folder) + path.sep);
      // Every version with a server has Yarn unpack it.
      if (root?.includes(`.zip${path.sep}`)) return { root, version: "0.1", nodeOptions };
      if (root) return installationAt(root, nodeOptions);
    } catch {
      // Not a dependency of that folder's package.
    }
  }
  return undefined;
}
