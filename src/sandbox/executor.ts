import { load } from "../load.js";
import { writeTo } from "../terminal.js";
import { hasNodeFlags, isDebuggerAttached } from "./debug.js";
import { Isolate } from "./isolate.js";
import type { Job, JobResult } from "./job.js";
import { runFreely } from "./run-freely.js";
import { runPure, type QuickWork } from "./run-pure.js";
import type { Sandbox } from "./sandbox.js";

/** With less heap than this, even a quick template could use it all up before it is cut off. */
const SAFE_HEAP = 1024 * 1024 * 1024;

/** Decides where each template runs. Keep one across runs to reuse its child process; runs must not overlap. */
export class Executor {
  readonly debuggerAttached: boolean = isDebuggerAttached();
  readonly #hasRoom = hasSafeHeap();
  #isolate: Isolate | undefined;

  /** `onJob` is told of the first job, and of each that may take long. */
  async execute(
    jobs: Job[],
    sandbox: Sandbox,
    timeoutSeconds: number,
    onJob?: (job: Job) => void,
  ): Promise<JobResult[]> {
    const quick = this.tryQuickly(jobs, (job, run) => run(job), sandbox);
    const results: JobResult[] = [];
    let isFirst = true;
    for (const [index, job] of jobs.entries()) {
      let result = quick[index];
      if (!result || index === 0) onJob?.(job);
      // Under a debugger everything stays where the breakpoints are, and may be paused for any time.
      if (!result && this.debuggerAttached) result = await runFreely(job, sandbox, log);
      if (!result) {
        if (!this.#isolate?.alive) this.#isolate = new Isolate(log);
        result = await this.#isolate.run(job, sandbox, timeoutSeconds, isFirst);
        isFirst = false;
      }
      results.push(result);
    }
    return results;
  }

  /** Does what it can in this process, and gives `undefined` for the other items. */
  tryQuickly<Item, Result>(
    items: Item[],
    work: QuickWork<Item, Result>,
    sandbox: Sandbox,
    onPause?: (done: number) => void,
  ): (Result | undefined)[] {
    return this.#hasRoom && !this.debuggerAttached ? runPure(items, work, sandbox, log, onPause) : [];
  }

  close(): void {
    this.#isolate?.close();
  }
}

export async function withExecutor<Result>(body: (executor: Executor) => Promise<Result>): Promise<Result> {
  const executor = new Executor();
  try {
    return await body(executor);
  } finally {
    executor.close();
  }
}

function hasSafeHeap(): boolean {
  // By default V8 takes at least a quarter of the memory. Asking it means loading node:v8, which takes milliseconds.
  if (!hasNodeFlags() && process.availableMemory() >= 4 * SAFE_HEAP) return true;
  return load<typeof import("node:v8")>("node:v8").getHeapStatistics().heap_size_limit >= SAFE_HEAP;
}

function log(text: string): void {
  writeTo(2, text);
}
