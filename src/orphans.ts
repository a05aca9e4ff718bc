// Makes presharp's child processes end with it, even when it is killed while they are in an endless loop.
import { load } from "./load.js";

const PARENT = "PRESHARP_PARENT_ID";

/** Runs in a thread of its own, since a looping main thread hears no event. */
const WATCH = `
  const parent = require("node:worker_threads").workerData;
  setInterval(() => {
    try {
      if (process.ppid === parent) return void process.kill(parent, 0);
    } catch {}
    process.kill(process.pid, "SIGKILL");
  }, 250);`;

/** The environment for a child that calls `endWithParent`. It cannot ask for its parent, which may be dead by then. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, [PARENT]: String(process.pid) };
}

export function endWithParent(): void {
  const parent = Number(process.env[PARENT] ?? process.ppid);
  delete process.env[PARENT];
  const { Worker } = load<typeof import("node:worker_threads")>("node:worker_threads");
  // With streams of its own, the thread does not make Node set up those of this process, which takes milliseconds.
  new Worker(WATCH, { eval: true, workerData: parent, execArgv: [], stdout: true, stderr: true }).unref();
  process.on("disconnect", () => process.exit());
}
