import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import path from "node:path";
import { error, type Diagnostic } from "../diagnostics/diagnostic.js";
import { load, packageRoot } from "../load.js";
import { failedResult, type Job, type JobResult, type JobSettings } from "./job.js";
import type { Sandbox } from "./sandbox.js";

export interface Request {
  /** Present with the first job of a run. */
  settings: JobSettings | undefined;
  /** How the view differs from what was last sent. `undefined` withdraws a change. */
  changes: [file: string, content: Buffer | null | undefined][];
  job: Job;
}

const V8_LAST_WORDS = /<--- Last few GCs|FATAL ERROR:|# Fatal (?:error|JavaScript|process)/;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A child process that runs one job at a time. Whatever a template does to it, presharp lives to report it. */
export class Isolate {
  readonly #child: ChildProcess;
  readonly #ready: Promise<unknown>;
  #onMessage = (_message: unknown): void => {};
  #onEnd = (_how: string): void => {};
  #sandbox: Sandbox | undefined;
  #sent = new Map<string, Buffer | null>();
  #outOfMemory = false;
  alive = true;

  constructor(log: (text: string) => void) {
    const { fork } = load<typeof import("node:child_process")>("node:child_process");
    const child = fork(path.join(packageRoot, "dist", "runner.cjs"), {
      execArgv: process.execArgv.filter((flag) => /^--(max[-_](old|semi)[-_]space|stack)[-_]size=/.test(flag)),
      serialization: "advanced",
      // Whatever a package prints must stay out of --stdout and the JSON report.
      stdio: ["ignore", 2, "pipe", "ipc"],
    });
    this.#child = child;
    child.on("message", (message) => this.#onMessage(message));
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.#outOfMemory ||= V8_LAST_WORDS.test(text);
      if (!this.#outOfMemory && /[^\s#]/.test(text)) log(text);
    });
    const end = (how: string): void => {
      this.alive = false;
      this.#onEnd(how);
    };
    child.on("error", (thrown) => end(thrown.message));
    child.on("close", (status, signal) => end(signal ? `signal ${signal}` : `exit status ${status}`));
    this.#ready = new Promise((resolve) => (this.#onMessage = resolve));
  }

  /** `viewChanged` says that the sandbox's view may differ from what it was at the last job. */
  async run(job: Job, sandbox: Sandbox, timeoutSeconds: number, viewChanged: boolean): Promise<JobResult> {
    this.#keepAlive(true);
    let timer: NodeJS.Timeout | undefined;
    const outcome = await new Promise<Diagnostic | JobResult>((resolve) => {
      this.#onEnd = (how) => resolve(this.#crash(job, how));
      void this.#ready.then(() => {
        this.#onMessage = (message) => isResult(message) && resolve(message);
        this.#child.send(this.#request(job, sandbox, viewChanged), () => {});
        timer = setTimeout(
          () => resolve(timedOut(job, timeoutSeconds)),
          Math.min(timeoutSeconds * 1000, LONGEST_TIMER_MS),
        );
      });
    });
    clearTimeout(timer);
    this.#keepAlive(false);
    if (!("inputs" in outcome) || outcome.altersProcess) this.close();
    return "inputs" in outcome ? outcome : failedResult([outcome]);
  }

  close(): void {
    this.alive = false;
    this.#child.kill("SIGKILL");
  }

  #request(job: Job, sandbox: Sandbox, viewChanged: boolean): Request {
    const isNewRun = sandbox !== this.#sandbox;
    if (isNewRun) [this.#sandbox, this.#sent] = [sandbox, new Map()];
    const changes: Request["changes"] = [];
    if (isNewRun || viewChanged) {
      const current = sandbox.view.changes;
      for (const [file, content] of current) if (this.#sent.get(file) !== content) changes.push([file, content]);
      for (const file of this.#sent.keys()) if (!current.has(file)) changes.push([file, undefined]);
      this.#sent = new Map(current);
    }
    return { settings: isNewRun ? sandbox.settings : undefined, changes, job };
  }

  /** An idle child must not keep a bundler or a script from exiting. */
  #keepAlive(busy: boolean): void {
    for (const handle of [this.#child, this.#child.channel, this.#child.stderr as Socket | null]) {
      handle?.[busy ? "ref" : "unref"]();
    }
  }

  #crash({ location }: Job, how: string): Diagnostic {
    const message = this.#outOfMemory
      ? "This template ran out of memory. Look for a loop that keeps adding to a list, or allow more with NODE_OPTIONS=--max-old-space-size=8192."
      : `The process running this template ended (${how}). Look for ${how.endsWith("SIGSEGV") ? "code that nests thousands deep, or a faulty native package" : "a call of process.exit, or for what takes all memory"}.`;
    return error("crashed", message, location);
  }
}

function isResult(message: unknown): message is JobResult {
  return typeof message === "object" && message !== null && "inputs" in message && "diagnostics" in message;
}

function timedOut({ location }: Job, seconds: number): Diagnostic {
  const message = `This template did not finish within ${seconds} s. Look for an endless loop or a promise that never settles, or raise --timeout.`;
  return error("timeout", message, location);
}
