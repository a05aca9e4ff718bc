// The process in which templates run. `Engine` starts it.
import fs from "node:fs";
import type { JobSettings } from "../config/settings.js";
import { load } from "../load.js";
import { writeTo } from "../terminal.js";
import { errorCode } from "../workspace/disk.js";
import { FileView } from "../workspace/view.js";
import { drain } from "./job-context.js";
import type { Reply, Request } from "./protocol.js";
import { JobServer } from "./server.js";
import { Decoder, encode, REPLIES, REQUESTS } from "./wire.js";

// Taken before a job can replace them.
const { readSync, writeSync } = fs;

/** Blocks until requests come, and ends when presharp does. */
function* batches(): Generator<Request[]> {
  const decoder = new Decoder<Request>();
  const chunk = Buffer.allocUnsafeSlow(64 * 1024);
  for (let length; (length = read(chunk)) > 0;) yield decoder.add(chunk.subarray(0, length));
}

function read(chunk: Buffer): number {
  try {
    return readSync(REQUESTS, chunk, 0, chunk.length, null);
  } catch (thrown) {
    return errorCode(thrown) === "EINTR" ? read(chunk) : 0;
  }
}

/** A crash is blamed on the first job without a reply, so each reply is out before the next job starts. */
function send(message: Reply | "ready"): void {
  const bytes = encode(message, message !== "ready" && message.isLast);
  for (let written = 0; written < bytes.length;) written += writeSync(REPLIES, bytes, written, bytes.length - written);
}

/** Every job needs it, and presharp may still be looking for files. */
function loadCompiler(): void {
  try {
    load("oxc-transform");
  } catch {
    // Each job reports that.
  }
}

async function serve(): Promise<void> {
  loadCompiler();
  const server = new JobServer((text) => writeTo(1, text), true);
  let view = new FileView();
  let settings: JobSettings | undefined;
  let isSpent = false;
  send("ready");
  for (const batch of batches()) {
    // What happened during the wait, such as the end of an idle connection, must not be blamed on the next job.
    if (!isSpent) await drain();
    for (const request of batch) {
      if (isSpent) continue;
      if (request.type === "nextRun") {
        // V8 keeps each script that it has compiled, which over many runs would be every version of every template.
        load<typeof import("node:v8")>("node:v8").setFlagsFromString("--no-compilation-cache");
        view = new FileView();
      } else if (request.type === "change") {
        const { file, base64 } = request;
        if (base64 === undefined) view.changes.delete(file);
        else view.changes.set(file, base64 === null ? null : Buffer.from(base64, "base64"));
      } else if (request.type === "settings") settings = request.settings;
      else {
        const reply = await server.run({ settings: settings as JobSettings, ...request.job }, view);
        isSpent = reply.isLast;
        send(reply);
      }
    }
  }
}

// What a finished template left running must not end the process.
process.on("uncaughtException", () => {});
// Nor must a promise that never settles: its job is to time out.
setInterval(() => {}, 2 ** 31 - 1);
// Standard output is presharp's standard error. One stream for both keeps all that is logged in order.
Object.defineProperty(process, "stderr", { get: () => process.stdout });

serve().then(
  () => process.exit(),
  (thrown: Error) => {
    if (errorCode(thrown) !== "EPIPE") writeTo(1, `${thrown.stack}\n`);
    process.exit(1);
  },
);
