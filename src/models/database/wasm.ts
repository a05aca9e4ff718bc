import { setFlagsFromString } from "node:v8";
import { currentHost } from "../../engine/api/host.js";

/**
 * Makes V8 wait longer before it optimizes WebAssembly. A database is done with a schema before that could pay, and the
 * compiler's threads meanwhile halve the speed of the run. A process that is the user's own is left alone.
 */
export function deferOptimizing(): void {
  if (currentHost()) setFlagsFromString("--wasm-tiering-budget=1000000000");
}
