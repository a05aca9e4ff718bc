import { Execution } from "./execution.js";
import { setCurrentHost } from "./host.js";
import type { Job, JobResult } from "./job.js";
import type { Sandbox } from "./sandbox.js";
import { STACK_FRAMES } from "./tracer.js";

/** Runs any job in this process, with no time limit. While it runs, an uncaught error is taken to be the job's. */
export async function runFreely(job: Job, sandbox: Sandbox, log: (text: string) => void): Promise<JobResult> {
  const execution = new Execution(job, sandbox, false, log);
  const outerLimit = Error.stackTraceLimit;
  let interrupt = (_thrown: unknown): void => {};
  const interrupted = new Promise<never>((_resolve, reject) => (interrupt = reject));
  process.on("uncaughtException", interrupt).on("unhandledRejection", interrupt);
  Error.stackTraceLimit = STACK_FRAMES;
  setCurrentHost(execution.host);
  try {
    await Promise.race([finish(execution), interrupted]);
    return { ...execution.result(), altersProcess: execution.altersProcess };
  } catch (thrown) {
    return { ...execution.failure(thrown), altersProcess: execution.altersProcess };
  } finally {
    execution.outputs.close();
    setCurrentHost(undefined);
    Error.stackTraceLimit = outerLimit;
    process.off("uncaughtException", interrupt).off("unhandledRejection", interrupt);
  }
}

async function finish(execution: Execution): Promise<void> {
  await execution.start();
  await execution.outputs.finished();
  execution.outputs.close();
  // Work that the template forgot to await gets its chance to fail, or to write too late, while it can be reported.
  do await new Promise((resolve) => setImmediate(resolve));
  while (process.getActiveResourcesInfo().some((resource) => /^(FSReq|CloseReq)/.test(resource)));
}
