// The process in which templates run that may block, crash or use Node. `Isolate` starts it.
import { Worker } from "node:worker_threads";
import { writeTo } from "../terminal.js";
import { FileView } from "../workspace/view.js";
import type { Request } from "./isolate.js";
import { stopKeepingScripts } from "./long-lived.js";
import { runFreely } from "./run-freely.js";
import { Sandbox } from "./sandbox.js";

// Should presharp be killed while a template loops, only another thread can notice.
const ORPHAN_WATCH = `
  const parent = require("node:worker_threads").workerData;
  setInterval(() => {
    try {
      if (process.ppid === parent) return void process.kill(parent, 0);
    } catch {}
    process.kill(process.pid, "SIGKILL");
  }, 250);`;

let sandbox: Sandbox | undefined;

process.on("message", async ({ settings, changes, job }: Request) => {
  if (settings && sandbox) stopKeepingScripts();
  if (settings) sandbox = new Sandbox(settings, new FileView());
  if (!sandbox) throw new Error("A job came before its settings.");
  for (const [file, content] of changes) {
    if (content === undefined) sandbox.view.changes.delete(file);
    else sandbox.view.changes.set(file, content);
  }
  // This process's standard output is presharp's standard error.
  process.send?.(await runFreely(job, sandbox, (text) => writeTo(1, text)));
});
process.on("disconnect", () => process.exit());
// What a finished template left running must not end the process under the next one.
process.on("uncaughtException", () => {});

new Worker(ORPHAN_WATCH, { eval: true, workerData: process.ppid, execArgv: [] }).unref();
process.send?.("ready");
