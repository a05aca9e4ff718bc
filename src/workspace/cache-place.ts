import fs from "node:fs";
import path from "node:path";
import { load } from "../load.js";
import { exists } from "./disk.js";

/** A project that keeps no packages in a node_modules is not given one: its caches go in the temporary directory. */
export function cacheFolder(root: string): string {
  const isPackage = exists(path.join(root, "package.json")) || exists(path.join(root, "node_modules"));
  return (isPackage && !process.versions["pnp"] ? undefined : temporaryFolderFor(root)) ?? usualCacheFolder(root);
}

export function usualCacheFolder(root: string): string {
  return path.join(root, "node_modules", ".cache", "presharp");
}

/** Makes a folder that is in a cache folder. In the temporary directory, it is for this user alone. */
export function makeCacheFolder(folder: string): void {
  fs.mkdirSync(folder, {
    recursive: true,
    mode: folder.includes(`${path.sep}node_modules${path.sep}`) ? 0o777 : 0o700,
  });
}

/** None if other users could read or plant a cache there. */
function temporaryFolderFor(root: string): string | undefined {
  const user = process.getuid?.();
  const own = path.join(load<typeof import("node:os")>("node:os").tmpdir(), `presharp-records-${user ?? "user"}`);
  try {
    const stats = fs.lstatSync(own, { throwIfNoEntry: false });
    const isOpen = stats && user !== undefined && (stats.uid !== user || stats.mode & 0o077);
    if (isOpen || stats?.isDirectory() === false) return undefined;
  } catch {
    return undefined;
  }
  // FNV-1a, because loading node:crypto would slow a one-file run.
  let digest = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(root)) digest = BigInt.asUintN(64, (digest ^ BigInt(byte)) * 0x100000001b3n);
  return path.join(own, digest.toString(16));
}
