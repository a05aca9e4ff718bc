import { writeTo } from "../terminal.js";
import type { FileView } from "../workspace/view.js";
import { STACK_FRAMES } from "./compile/tracer.js";
import { GlobalState } from "./isolation/global-state.js";
import { useLocale } from "./isolation/locale.js";
import { observeChance } from "./isolation/chance.js";
import { JobContext, RunCache } from "./job-context.js";
import type { Job, JobResult, Reply } from "./protocol.js";
import { runConfig } from "./run-config.js";
import { runTemplate } from "./run-template.js";

/** Runs jobs one at a time in this process, each from the same starting state. */
export class JobServer {
  readonly #log: (text: string) => void;
  readonly #isChild: boolean;
  readonly #state: GlobalState;
  #cache: RunCache | undefined;

  constructor(log: (text: string) => void, isChild: boolean) {
    this.#log = log;
    this.#isChild = isChild;
    if (isChild) [Error.stackTraceLimit, process.env["TZ"]] = [STACK_FRAMES, "UTC"];
    observeChance();
    useLocale(undefined);
    this.#state = new GlobalState(isChild);
  }

  async run(job: Job, view: FileView): Promise<Reply> {
    const { locale, timeZone, environment, isolate } = job.settings;
    if (this.#cache?.view !== view) this.#cache = new RunCache(view, !this.#isChild);
    const context = new JobContext(job, this.#cache, this.#state, this.#log);
    this.#state.begin(() => {
      Error.stackTraceLimit = STACK_FRAMES;
      for (const [name, value] of Object.entries(environment)) setVariable(name, value);
      setVariable("TZ", timeZone);
    });
    useLocale(locale);
    const resultOf = await (job.kind === "config" ? runConfig(context) : runTemplate(context));
    useLocale(undefined);
    // The result is put together last, because that needs the built-in functions that the template may have replaced.
    const { isClean, usedPackages, needsNewProcess } = this.#state.end();
    const isLast = !isClean || needsNewProcess || (isolate && usedPackages);
    return { result: needsNewProcess ? undefined : resultOf(), isLast };
  }
}

function setVariable(name: string, value: string | null): void {
  if (value === null) delete process.env[name];
  else if (process.env[name] !== value) process.env[name] = value;
}

let ownServer: JobServer | undefined;
let turn: Promise<unknown> = Promise.resolve();

/** Runs a job in presharp's own process, with no time limit, for a debugger to follow. */
export function runHere(job: Job, view: FileView): Promise<JobResult> {
  const server = (ownServer ??= new JobServer((text) => writeTo(2, text), false));
  const result = turn.then(async () => (await server.run(job, view)).result as JobResult);
  turn = result;
  return result;
}
