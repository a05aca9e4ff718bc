// A bundle of its own, so that the command line can start the child before it loads anything else.
import { spawn, type ChildProcess } from "node:child_process";
import path from "node:path";
import { RUNTIME } from "../runtime.js";
import { currentSurroundings } from "./surroundings.js";

const MEMORY_FLAG = /^--(max[-_](old|semi)[-_]space|stack)[-_]size=/;
const ENVIRONMENT = {
  // Node reads its locale once, as it starts. This one is on every system, and Node takes it for en-US.
  LC_ALL: "C.UTF-8",
  // Bun would drop the stack frame of a function that ends in a call, and with it the place of an error.
  ...(RUNTIME === "Bun" && { BUN_JSC_useTailCalls: "0" }),
  ...(process.versions["electron"] && { ELECTRON_RUN_AS_NODE: "1" }),
};

let ahead: { child: ChildProcess; surroundings: string } | undefined;

/** Starts the process in which templates run, or hands out the one that was started ahead. */
export function spawnChild(): ChildProcess {
  if (ahead?.child.pid !== undefined && ahead.surroundings === currentSurroundings()) {
    const { child } = ahead;
    ahead = undefined;
    return child;
  }
  const flags = process.execArgv.filter((flag) => MEMORY_FLAG.test(flag));
  return spawn(process.execPath, [...flags, path.join(import.meta.dirname, "../bin/start.js")], {
    env: { ...process.env, ...ENVIRONMENT },
    // Whatever a template prints must stay out of --stdout and the JSON report.
    stdio: ["ignore", 2, "pipe", "pipe", "pipe"],
  });
}

/** A command that does not ask for the child at once and in this place, such as `--help`, does not get it. */
export function spawnAhead(): void {
  // Deno may lack the permission, and a debugger that these options bring would attach to the child too.
  if (RUNTIME !== "Node" || process.env["NODE_OPTIONS"]) return;
  try {
    ahead = { surroundings: currentSurroundings(), child: spawnChild().on("error", () => {}) };
  } catch {
    // The next try reports it.
  }
  setImmediate(() => {
    ahead?.child.kill("SIGKILL");
    ahead = undefined;
  });
}
