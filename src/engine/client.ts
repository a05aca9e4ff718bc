import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import path from "node:path";
import type { ConfigRun } from "../config/read.js";
import type { ConfigRunner, JobSettings } from "../config/settings.js";
import { error, Problem, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { load, packageRoot } from "../load.js";
import { endWithThisProcess } from "../orphans.js";
import { wholeFile } from "../regions/template-text.js";
import { RUNTIME } from "../runtime.js";
import { writeTo } from "../terminal.js";
import type { FileView } from "../workspace/view.js";
import { isDebuggerAttached } from "./debug/session.js";
import { failedResult, type Job, type JobResult, type Reply, type Request } from "./protocol.js";

/** The child is kept between one and two batches ahead, so that it never waits and little is lost with it. */
const BATCH = 50;
const V8_LAST_WORDS = /<--- Last few GCs|FATAL ERROR:|# Fatal (?:error|JavaScript|process)/;
const MEMORY_FLAG = /^--(max[-_](old|semi)[-_]space|stack)[-_]size=/;
/** Bun would drop the stack frame of a function that ends in a call, and with it the place of an error. */
const WHOLE_STACKS = { BUN_JSC_useTailCalls: "0" };
const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Task {
  job: Job;
  finish(result: JobResult): void;
}

/** A child process, and what it has been sent. */
interface Child {
  process: ChildProcess;
  isReady: boolean;
  isOutOfMemory: boolean;
  /** The jobs that it has not answered. The first is running. */
  tasks: Task[];
  view: FileView | undefined;
  changes: FileView["changes"];
}

/** Runs jobs in order, in a child process that it replaces after a crash or a timeout. Runs must not overlap. */
export class Engine implements ConfigRunner {
  /** Under a debugger, jobs run where the breakpoints are, and may be paused for any time. */
  readonly #staysInProcess = isDebuggerAttached();
  #child: Child | undefined;
  #view: FileView | undefined;
  #waiting: Task[] = [];
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** Starts the child at once, so that it is ready by the time that files have been found. */
  constructor() {
    if (!this.#staysInProcess) this.#start();
    this.#keepAlive(false);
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
    return { ...config, inputs: inputs.files };
  }

  /** Between runs: makes later jobs load installed packages anew. */
  forgetPackages(): void {
    if (this.#child?.view) this.#discard();
  }

  /** Ends the child for good. Jobs that are under way fail, and so do later ones. */
  close(): void {
    this.#isClosed = true;
    const tasks = [...this.#discard(), ...this.#waiting.splice(0)];
    for (const { job, finish } of tasks) finish(failedResult([crashed(job, "signal SIGKILL", false)]));
  }

  #start(): Child {
    const { fork } = load<typeof import("node:child_process")>("node:child_process");
    const started = fork(path.join(packageRoot, "bin", "child.js"), {
      // Node reads its locale once, as it starts. This one is on every system, and Node takes it for en-US.
      env: { ...process.env, LC_ALL: "C.UTF-8", ...(RUNTIME === "Bun" && WHOLE_STACKS) },
      execArgv: process.execArgv.filter((flag) => MEMORY_FLAG.test(flag)),
      serialization: "advanced",
      // Whatever a template prints must stay out of --stdout and the JSON report.
      stdio: ["ignore", 2, "pipe", "ipc"],
    });
    const child: Child = {
      process: endWithThisProcess(started),
      isReady: false,
      isOutOfMemory: false,
      tasks: [],
      view: undefined,
      changes: new Map(),
    };
    const onEnd = (how: string): void => {
      if (child === this.#child) this.#fail((job) => crashed(job, how, child.isOutOfMemory));
    };
    started.on("error", (thrown) => onEnd(thrown.message));
    started.on("close", (status, signal) => onEnd(signal ? `signal ${signal}` : `exit status ${status}`));
    started.on("message", (message: Reply | "ready") => child === this.#child && this.#receive(child, message));
    started.stderr?.setEncoding("utf8").on("data", (text: string) => {
      child.isOutOfMemory ||= V8_LAST_WORDS.test(text);
      if (!child.isOutOfMemory && /[^\s#]/.test(text)) writeTo(2, text);
    });
    return (this.#child = child);
  }

  #receive(child: Child, message: Reply | "ready"): void {
    this.#stopTimer();
    if (message === "ready") child.isReady = true;
    else {
      if (message.result) child.tasks.shift()?.finish(message.result);
      if (message.isLast) this.#waiting.unshift(...this.#discard());
    }
    this.#advance();
  }

  /** Sends jobs while the child has room, and times the one that it is running. */
  #advance(): void {
    const child = this.#child ?? (this.#waiting.length > 0 ? this.#start() : undefined);
    if (!child) return;
    while (this.#waiting.length > 0 && child.tasks.length <= BATCH) this.#send(child, this.#waiting.splice(0, BATCH));
    const running = child.tasks[0];
    this.#keepAlive(running !== undefined);
    if (!running || !child.isReady || this.#timer) return;
    const milliseconds = Math.min(running.job.settings.timeout * 1000, LONGEST_TIMER_MS);
    // Where this process was busy, the reply may be waiting to be read, which happens before an immediate runs.
    const onTimeout = (): void => void setImmediate(() => this.#timer === timer && this.#fail(timedOut));
    const timer = (this.#timer = setTimeout(onTimeout, milliseconds));
  }

  #send(child: Child, tasks: Task[]): void {
    const view = this.#view as FileView;
    const isNewRun = view !== child.view;
    const sent: Child["changes"] = isNewRun ? new Map() : child.changes;
    const changes: Request["changes"] = [];
    for (const [file, content] of view.changes) if (sent.get(file) !== content) changes.push([file, content]);
    for (const file of sent.keys()) if (!view.changes.has(file)) changes.push([file, undefined]);
    if (isNewRun || changes.length > 0) [child.view, child.changes] = [view, new Map(view.changes)];
    child.tasks.push(...tasks);
    // A child that cannot be written to has ended, and its "close" event says how.
    child.process.send?.({ isNewRun, changes, jobs: tasks.map(({ job }) => job) } satisfies Request, () => {});
  }

  /** Fails the running job, and gives the others to a new child. Where a child cannot even start, all fail. */
  #fail(diagnose: (job: Job) => Diagnostic): void {
    const couldStart = this.#child?.isReady;
    const tasks = this.#discard();
    const failed = couldStart ? tasks.splice(0, 1) : [...tasks.splice(0), ...this.#waiting.splice(0)];
    for (const { job, finish } of failed) finish(failedResult([diagnose(job)]));
    this.#waiting.unshift(...tasks);
    this.#advance();
  }

  /** Ends the child, and gives the tasks that it had not answered. */
  #discard(): Task[] {
    const child = this.#child;
    this.#stopTimer();
    this.#keepAlive(false);
    this.#child = undefined;
    child?.process.kill("SIGKILL");
    return child?.tasks ?? [];
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** An idle child must not keep a bundler or a script from exiting. */
  #keepAlive(isBusy: boolean): void {
    const child = this.#child?.process;
    for (const handle of [child, child?.channel, child?.stderr as Socket | undefined]) {
      handle?.[isBusy ? "ref" : "unref"]?.();
    }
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
