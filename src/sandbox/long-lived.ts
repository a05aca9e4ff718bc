import { load } from "../load.js";

let isPrepared = false;

/**
 * For a process of presharp's own that serves many runs. V8 keeps each script that it has compiled, which would cost
 * memory for every version of every template.
 */
export function stopKeepingScripts(): void {
  if (!isPrepared) load<typeof import("node:v8")>("node:v8").setFlagsFromString("--no-compilation-cache");
  isPrepared = true;
}
