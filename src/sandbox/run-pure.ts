import vm from "node:vm";
import { postponingLoads } from "../load.js";
import { errorCode } from "../workspace/disk.js";
import { Execution } from "./execution.js";
import { currentHost, setCurrentHost } from "./host.js";
import type { Job, JobResult } from "./job.js";
import type { Sandbox } from "./sandbox.js";
import { STACK_FRAMES } from "./tracer.js";

/** One watchdog guards all the jobs that start in its first part, because setting one up costs more than most jobs. */
const WATCH_MS = 200;
const STARTING_MS = 80;

const WORK = "presharp.work";
const globals = globalThis as Record<symbol, unknown>;
let guard: vm.Script | undefined;

/** Work on one item, which must be safe to cut off. `run` gives `undefined` for a job that is not pure. */
export type QuickWork<Item, Result> = (item: Item, run: (job: Job) => JobResult | undefined) => Result | undefined;

/**
 * Works on items whose jobs run in this process, which saves starting another. Gives `undefined` for those that are not
 * pure or not quick: they are done again from the start, with their jobs in a process that can be ended. `onPause` is
 * told now and then how many items are done.
 */
export function runPure<Item, Result>(
  items: Item[],
  quickWork: QuickWork<Item, Result>,
  sandbox: Sandbox,
  log: (text: string) => void,
  onPause?: (done: number) => void,
): (Result | undefined)[] {
  const results: (Result | undefined)[] = [];
  const logs: string[] = [];
  const [outerHost, outerLimit] = [currentHost(), Error.stackTraceLimit];
  let logged = "";
  let isPure = true;

  function run(job: Job): JobResult | undefined {
    const result = isPure ? attempt(new Execution(job, sandbox, true, (text) => (logged += text))) : undefined;
    isPure = result !== undefined;
    return result;
  }

  function work(wanted: readonly string[]): void {
    const deadline = Date.now() + STARTING_MS;
    for (let item; (item = items[results.length]) && Date.now() < deadline;) {
      [logged, isPure] = ["", true];
      const result = quickWork(item, run);
      if (wanted.length > 0) return;
      results.push(isPure ? result : undefined);
      if (isPure && result && logged) logs.push(logged);
    }
  }

  Error.stackTraceLimit = STACK_FRAMES;
  try {
    while (results.length < items.length) {
      postponingLoads((wanted) => {
        if (!withinTime(() => work(wanted)) && results.length < items.length) results.push(undefined);
      });
      onPause?.(results.length);
    }
  } finally {
    setCurrentHost(outerHost);
    Error.stackTraceLimit = outerLimit;
  }
  logs.forEach((text) => log(text));
  return results;
}

function attempt(execution: Execution): JobResult | undefined {
  setCurrentHost(execution.host);
  try {
    execution.start();
    return execution.needsIsolation ? undefined : execution.result();
  } catch (thrown) {
    return execution.needsIsolation ? undefined : execution.failure(thrown);
  } finally {
    execution.outputs.close();
  }
}

function withinTime(work: () => void): boolean {
  guard ??= new vm.Script(`globalThis[Symbol.for("${WORK}")]()`);
  globals[Symbol.for(WORK)] = work;
  try {
    guard.runInThisContext({ timeout: WATCH_MS });
    return true;
  } catch (thrown) {
    if (errorCode(thrown) === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    throw thrown;
  } finally {
    globals[Symbol.for(WORK)] = undefined;
  }
}
