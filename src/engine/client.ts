import path from "node:path";
import type { ConfigRun } from "../config/read.js";
import type { ConfigRunner, JobSettings } from "../config/settings.js";
import { error, Problem, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { load, packageRoot } from "../load.js";
import { wholeFile } from "../regions/template-text.js";
import type { FileView } from "../workspace/view.js";
import { ChildHandle } from "./child-handle.js";
import { isDebuggerAttached } from "./debug/session.js";
import { failedResult, type Job, type JobResult, type Reply } from "./protocol.js";

/** The child is kept between one and two batches ahead, so that it never waits and little is lost with it. */
const BATCH = 50;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Task {
  job: Job;
  finish(result: JobResult): void;
}

/** Runs jobs in order, in a child process that it replaces after a crash or a timeout. Runs must not overlap. */
export class Engine implements ConfigRunner {
  /** Under a debugger, jobs run where the breakpoints are, and may be paused for any time. */
  readonly #staysInProcess = isDebuggerAttached();
  #child: ChildHandle | undefined;
  #isReady = false;
  #view: FileView | undefined;
  readonly #waiting: Task[] = [];
  /** The jobs that the child has not answered. The first is running. */
  readonly #sent: Task[] = [];
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** Starts the child at once, so that it is ready by the time that files have been found. */
  constructor() {
    if (!this.#staysInProcess) this.#start().keepAlive(false);
  }

  /** `view` must stay as it is until the last result has come. */
  run(jobs: Job[], view: FileView): Promise<JobResult>[] {
    if (this.#staysInProcess) {
      const { runHere } = load<typeof import("./server.js")>(path.join(packageRoot, "dist", "server.cjs"));
      return jobs.map((job) => runHere(job, view));
    }
    this.#view = view;
    const results = jobs.map((job) => new Promise<JobResult>((finish) => this.#waiting.push({ job, finish })));
    if (this.#isClosed) this.close();
    else this.#advance();
    return results;
  }

  async runConfig(file: string, settings: JobSettings, view: FileView): Promise<ConfigRun> {
    const job: Job = { kind: "config", template: wholeFile(file, ""), location: startOf(file), settings };
    const { config, diagnostics, inputs } = await (this.run([job], view)[0] as Promise<JobResult>);
    if (!config) throw Problem.from(diagnostics[0] as Diagnostic);
    const value: unknown = load<typeof import("node:v8")>("node:v8").deserialize(Buffer.from(config.value, "base64"));
    return { value, environment: config.environment, inputs: inputs.files };
  }

  /** Between runs: makes later jobs load installed packages anew. */
  forgetPackages(): void {
    if (this.#child?.hasHadJobs) this.#discard();
  }

  /** Ends the child for good. Jobs that are under way fail, and so do later ones. */
  close(): void {
    this.#isClosed = true;
    const tasks = [...this.#discard(), ...this.#waiting.splice(0)];
    for (const { job, finish } of tasks) finish(failedResult([crashed(job, "signal SIGKILL", false)]));
  }

  #start(): ChildHandle {
    this.#isReady = false;
    return (this.#child = new ChildHandle({
      onMessages: (messages) => this.#receive(messages),
      onEnd: (how, isOutOfMemory) => this.#fail((job) => crashed(job, how, isOutOfMemory)),
    }));
  }

  #receive(messages: (Reply | "ready")[]): void {
    this.#stopTimer();
    for (const message of messages) {
      if (message === "ready") this.#isReady = true;
      else {
        if (message.result) this.#sent.shift()?.finish(message.result);
        if (message.isLast) this.#waiting.unshift(...this.#discard());
      }
    }
    this.#advance();
  }

  /** Sends jobs while the child has room, and times the one that it is running. */
  #advance(): void {
    const child = this.#child ?? (this.#waiting.length > 0 ? this.#start() : undefined);
    if (!child) return;
    while (this.#waiting.length > 0 && this.#sent.length <= BATCH) {
      const tasks = this.#waiting.splice(0, BATCH);
      const jobs = tasks.map(({ job }) => job);
      this.#sent.push(...tasks);
      child.send(jobs, this.#view as FileView);
    }
    const [running] = this.#sent;
    child.keepAlive(running !== undefined);
    if (!running || !this.#isReady || this.#timer) return;
    const milliseconds = Math.min(running.job.settings.timeout * 1000, LONGEST_TIMER_MS);
    // Where this process was busy, the reply may be waiting to be read, which happens before an immediate runs.
    const onTimeout = (): void => void setImmediate(() => this.#timer === timer && this.#fail(timedOut));
    const timer = (this.#timer = setTimeout(onTimeout, milliseconds));
  }

  /** Fails the running job, and gives the others to a new child. Where a child cannot even start, all fail. */
  #fail(diagnose: (job: Job) => Diagnostic): void {
    const tasks = this.#discard();
    const failed = this.#isReady ? tasks.splice(0, 1) : [...tasks.splice(0), ...this.#waiting.splice(0)];
    for (const { job, finish } of failed) finish(failedResult([diagnose(job)]));
    this.#waiting.unshift(...tasks);
    this.#advance();
  }

  /** Ends the child, and gives the tasks that it had not answered. */
  #discard(): Task[] {
    this.#stopTimer();
    this.#child?.kill();
    this.#child = undefined;
    return this.#sent.splice(0);
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}

export async function withEngine<Result>(body: (engine: Engine) => Promise<Result>): Promise<Result> {
  const engine = new Engine();
  try {
    return await body(engine);
  } finally {
    engine.close();
  }
}

function crashed({ location, kind }: Job, how: string, isOutOfMemory: boolean): Diagnostic {
  const cause = /SIG(SEGV|ABRT)$/.test(how)
    ? "code that nests thousands deep, or a faulty native package"
    : "a call of process.exit, or for what takes all memory";
  const message = isOutOfMemory
    ? `This ${nounFor(kind)} ran out of memory. Look for a loop that keeps adding to a list, or allow more with NODE_OPTIONS=--max-old-space-size=8192.`
    : `The process running this ${nounFor(kind)} ended (${how}). Look for ${cause}.`;
  return error("crashed", message, location);
}

function timedOut({ location, settings, kind }: Job): Diagnostic {
  const message = `This ${nounFor(kind)} did not finish within ${settings.timeout} s. Look for an endless loop or a promise that never settles, or raise --timeout.`;
  return error("timeout", message, location);
}

function nounFor(kind: Job["kind"]): string {
  return kind === "config" ? kind : "template";
}
