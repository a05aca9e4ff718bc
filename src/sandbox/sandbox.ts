import type { Program } from "../template/program.js";
import type { FileView } from "../workspace/view.js";
import { Compiler } from "./compiler.js";
import type { JobSettings } from "./job.js";
import { Resolver } from "./resolver.js";
import { survey, type Survey } from "./survey.js";

/** What the templates of one run share within a process: nothing but settings, files and compiled code. */
export class Sandbox {
  readonly settings: JobSettings;
  readonly view: FileView;
  readonly debuggerAttached: boolean;
  readonly compiler: Compiler;
  readonly resolver = new Resolver();
  /** Helpers by path, so that each is compiled once for as long as its text stays the same. */
  readonly helpers = new Map<string, Survey & { program: Program; commonJs: boolean }>();
  #lastSurvey: Survey | undefined;

  constructor(settings: JobSettings, view: FileView, debuggerAttached = false) {
    this.settings = settings;
    this.view = view;
    this.debuggerAttached = debuggerAttached;
    const debug = { folder: settings.debugFolder, attached: debuggerAttached, encoding: settings.encoding };
    this.compiler = new Compiler(debuggerAttached || debug.folder !== undefined ? debug : undefined);
  }

  /** Remembers the last one, because copies of a template tend to follow each other. */
  survey(code: string): Survey {
    if (this.#lastSurvey?.code !== code) this.#lastSurvey = survey(code, false);
    return this.#lastSurvey;
  }
}

export type MaybePromise<Value> = Value | Promise<Value>;

/** `then`, staying synchronous for a value that is already there. */
export function after<Value, Result>(
  value: MaybePromise<Value>,
  next: (value: Value) => MaybePromise<Result>,
): MaybePromise<Result> {
  return value instanceof Promise ? value.then(next) : next(value);
}
