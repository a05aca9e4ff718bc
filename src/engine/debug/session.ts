import fs from "node:fs";
import { Problem } from "../../diagnostics/diagnostic.js";
import { load } from "../../load.js";
import { reasonOf } from "../../workspace/disk.js";

const cleared = new Set<string>();

export function isDebuggerAttached(): boolean {
  // Loading node:inspector takes milliseconds. It is opened by a flag, or by code that has loaded it already.
  const hasFlags = process.execArgv.length > 0 || Boolean(process.env["NODE_OPTIONS"]);
  const { moduleLoadList } = process as { moduleLoadList?: string[] };
  if (!hasFlags && moduleLoadList?.includes("NativeModule inspector") === false) return false;
  return process.features.inspector && load<typeof import("node:inspector")>("node:inspector").url() !== undefined;
}

/** Removes what earlier commands kept. Only once, since later runs of `--watch` compile just what changed. */
export function clearDebugFolder(folder: string): void {
  if (cleared.has(folder)) return;
  cleared.add(folder);
  writingDebugFolder(folder, () => fs.rmSync(folder, { recursive: true, force: true }));
}

export function writingDebugFolder(folder: string, body: () => void): void {
  try {
    body();
  } catch (thrown) {
    throw new Problem("unwritable", `--debug cannot write to ${folder}: ${reasonOf(thrown)}.`);
  }
}
