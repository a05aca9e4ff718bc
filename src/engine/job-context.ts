import type { JobSettings } from "../config/settings.js";
import { Reader } from "../workspace/reader.js";
import type { FileView } from "../workspace/view.js";
import { consoleTo } from "./api/globals.js";
import { Compiler } from "./compile/compiler.js";
import { Tracer } from "./compile/tracer.js";
import type { GlobalState } from "./isolation/global-state.js";
import { Resolver } from "./modules/resolver.js";
import { ModuleSources } from "./modules/sources.js";
import type { Job } from "./protocol.js";

/** What the jobs of one run share. Nothing in it can be changed by a template. */
export class RunCache {
  readonly view: FileView;
  readonly compiler: Compiler;
  readonly resolver = new Resolver();
  readonly sources = new ModuleSources();
  /** Parsed data and loaded models. */
  readonly memory = new Map<string, unknown>();

  constructor(view: FileView, isDebuggerAttached: boolean) {
    this.view = view;
    this.compiler = new Compiler(isDebuggerAttached);
  }
}

/** What one job needs in order to load and run code. */
export class JobContext {
  readonly job: Job;
  readonly settings: JobSettings;
  readonly cache: RunCache;
  readonly state: GlobalState;
  readonly reader: Reader;
  readonly tracer: Tracer;
  readonly #log: (text: string) => void;
  #console: Console | undefined;

  constructor(job: Job, cache: RunCache, state: GlobalState, log: (text: string) => void) {
    this.job = job;
    this.settings = job.settings;
    this.cache = cache;
    this.state = state;
    this.reader = new Reader(cache.view, job.settings);
    this.tracer = new Tracer(job.location);
    this.#log = log;
  }

  get console(): Console {
    return (this.#console ??= consoleTo(this.#log));
  }

  /** Runs the job's code to its end. An error that nothing catches meanwhile is taken to be the job's. */
  async guard(body: () => Promise<void>): Promise<{ thrown: unknown } | undefined> {
    let interrupt = (_thrown: unknown): void => {};
    const interrupted = new Promise<never>((_resolve, reject) => (interrupt = reject));
    process.on("uncaughtException", interrupt).on("unhandledRejection", interrupt);
    try {
      await Promise.race([body().then(drain), interrupted]);
      return undefined;
    } catch (thrown) {
      // What else it had under way must not fail under the next job.
      await drain();
      return { thrown };
    } finally {
      process.off("uncaughtException", interrupt).off("unhandledRejection", interrupt);
    }
  }
}

const nextTurn = setImmediate;

/** Gives work that was not awaited its chance to fail, or to write too late, while that can still be reported. */
export async function drain(): Promise<void> {
  do await new Promise((resolve) => nextTurn(resolve));
  while (process.getActiveResourcesInfo().some((resource) => /^(FSReq|CloseReq)/.test(resource)));
}
