// The process in which templates run. `Engine` starts it.
import { load } from "../load.js";
import { writeTo } from "../terminal.js";
import { FileView } from "../workspace/view.js";
import type { Reply, Request } from "./protocol.js";
import { JobServer } from "./server.js";

process.on("disconnect", () => process.exit());
// What a finished template left running must not end the process between jobs.
process.on("uncaughtException", () => {});

// Packages that find `process.send` take themselves for workers, and write to the channel.
const send = process.send?.bind(process);
delete process.send;
// Standard output is presharp's standard error. One stream for both keeps all that is logged in order.
Object.defineProperty(process, "stderr", { get: () => process.stdout });

const server = new JobServer((text) => writeTo(1, text), true);
let view: FileView | undefined;
let queue = Promise.resolve();
let isSpent = false;

async function serve({ isNewRun, changes, jobs }: Request): Promise<void> {
  // V8 keeps each script that it has compiled, which over many runs would be every version of every template.
  if (isNewRun && view) load<typeof import("node:v8")>("node:v8").setFlagsFromString("--no-compilation-cache");
  if (isNewRun || !view) view = new FileView();
  for (const [file, content] of changes) {
    if (content === undefined) view.changes.delete(file);
    else view.changes.set(file, content);
  }
  for (const job of jobs) {
    if (isSpent) return;
    const reply: Reply = await server.run(job, view);
    isSpent = reply.isLast;
    // A crash is blamed on the first job without a reply, so each reply must be out before the next job starts.
    await new Promise((resolve) => send?.(reply, resolve));
  }
}

process.on("message", (request: Request) => {
  queue = queue
    .then(() => serve(request))
    .catch((thrown: Error) => {
      writeTo(1, `${thrown.stack}\n`);
      process.exit(1);
    });
});
send?.("ready");
