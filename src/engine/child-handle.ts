import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import type { JobSettings } from "../config/settings.js";
import { load } from "../load.js";
import { endWithThisProcess } from "../orphans.js";
import { writeTo } from "../terminal.js";
import type { FileView } from "../workspace/view.js";
import type { Job, Reply, Request } from "./protocol.js";
import { Decoder, encode, REPLIES, REQUESTS } from "./wire.js";

const V8_LAST_WORDS = /<--- Last few GCs|FATAL ERROR:|# Fatal (?:error|JavaScript|process)/;

export interface ChildEvents {
  onMessages(messages: (Reply | "ready")[]): void;
  onEnd(how: string, isOutOfMemory: boolean): void;
}

/** One child process, and what it has been told. After `kill`, it raises no event. */
export class ChildHandle {
  readonly #process: ChildProcess;
  #events: ChildEvents | undefined;
  #isOutOfMemory = false;
  #keepsAlive = true;
  #view: FileView | undefined;
  readonly #changes: FileView["changes"] = new Map();
  #settings: JobSettings | undefined;

  constructor(events: ChildEvents) {
    this.#events = events;
    const started = load<typeof import("./spawn.js")>("./dist/spawn.cjs").spawnChild();
    this.#process = endWithThisProcess(started);
    const onEnd = (how: string): void => this.#events?.onEnd(how, this.#isOutOfMemory);
    started.on("error", (thrown) => onEnd(thrown.message));
    started.on("close", (status, signal) => onEnd(signal ? `signal ${signal}` : `exit status ${status}`));
    // A pipe fails only when the child has ended, and "close" says how.
    for (const pipe of this.#pipes) pipe?.on("error", () => {});
    const decoder = new Decoder<Reply | "ready">();
    this.#pipes[REPLIES]?.on("data", (chunk: Buffer) => this.#events?.onMessages(decoder.add(chunk)));
    started.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.#isOutOfMemory ||= V8_LAST_WORDS.test(text);
      if (!this.#isOutOfMemory && /[^\s#]/.test(text)) writeTo(2, text);
    });
  }

  get hasHadJobs(): boolean {
    return this.#view !== undefined;
  }

  send(jobs: Job[], view: FileView): void {
    const requests = this.#updatesFor(view);
    for (const { settings, ...job } of jobs) {
      if (settings !== this.#settings) {
        // JSON has no Infinity.
        const timeout = Math.min(settings.timeout, Number.MAX_SAFE_INTEGER);
        requests.push({ type: "settings", settings: { ...settings, timeout } });
      }
      this.#settings = settings;
      requests.push({ type: "job", job });
    }
    this.#pipes[REQUESTS]?.write(Buffer.concat(requests.map((request) => encode(request))));
  }

  /** An idle child must not keep a bundler or a script from exiting. */
  keepAlive(isBusy: boolean): void {
    if (isBusy === this.#keepsAlive) return;
    this.#keepsAlive = isBusy;
    for (const handle of [this.#process, ...this.#pipes]) handle?.[isBusy ? "ref" : "unref"]?.();
  }

  kill(): void {
    this.#events = undefined;
    this.keepAlive(false);
    this.#process.kill("SIGKILL");
  }

  /** By descriptor. A child that could not be started may have none. */
  get #pipes(): (Socket | null)[] {
    return (this.#process.stdio as (Socket | null)[] | undefined) ?? [];
  }

  #updatesFor(view: FileView): Request[] {
    const requests: Request[] = [];
    if (this.#view && this.#view !== view) {
      requests.push({ type: "nextRun" });
      this.#changes.clear();
    }
    this.#view = view;
    for (const [file, content] of view.changes) {
      if (this.#changes.get(file) === content) continue;
      this.#changes.set(file, content);
      requests.push({ type: "change", file, base64: content && content.toString("base64") });
    }
    for (const file of this.#changes.keys()) {
      if (!view.changes.has(file) && this.#changes.delete(file)) requests.push({ type: "change", file });
    }
    return requests;
  }
}
