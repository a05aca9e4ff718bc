import { inspect } from "node:util";
import { error, isProblem, type Diagnostic, type Location } from "../../diagnostics/diagnostic.js";
import type { Compiled } from "./compiler.js";
import { hiddenGlobalAdvice, isHiddenGlobal } from "../api/globals.js";
import type { Steps } from "../modules/steps.js";

/** Enough to reach the template from deep inside a library. */
export const STACK_FRAMES = 60;
const MAX_NOTES = 5;
const UNKNOWN_VARIABLE = /^\S+(?= is not defined)|(?<=^Cannot access ')[^']+/;
/** The stack frame of the getter behind an export. The fault is with the code that reads it. */
const EXPORT_GETTER = /^ +at Module\.get \[as /m;
const BROWSER_GLOBAL = /^(window|self|document|navigator|location|(local|session)Storage|\w*Element) is not defined/;

/** Turns what a template throws into a diagnostic in the user's own files. */
export class Tracer {
  readonly #home: Location;
  /** By name, so that a template that is rendered many times counts once. */
  readonly #scripts = new Map<string, Compiled>();
  /** For each error, the imports and directives that it passed, and the stack of the code that was waiting for them. */
  readonly #importers = new Map<unknown, { places: (() => Location)[]; outer: Error }>();
  /** The last `throw` of something that may have no stack. */
  #lastThrow: { value?: unknown; site: Error } | undefined;

  /** `home` is the place of the template as a whole. */
  constructor(home: Location) {
    this.#home = home;
  }

  watch(script: Compiled): void {
    this.#scripts.set(script.name, script);
  }

  throwing(): { value?: unknown } {
    this.#lastThrow = { site: new Error() };
    return this.#lastThrow;
  }

  /** Takes those steps as if they were called from `place`: an import or a directive has no stack frame of its own. */
  *calledFrom<Result>(place: () => Location, steps: Steps<Result>): Steps<Result> {
    try {
      return yield* steps;
    } catch (thrown) {
      const importers = this.#importers.get(thrown) ?? { places: [], outer: new Error() };
      this.#importers.set(thrown, importers);
      importers.places.push(place);
      throw thrown;
    }
  }

  /** The line of user code that led to `site` being made. */
  callerOf(site: Error): Location {
    return this.#frames(site, 1)[0]?.location ?? this.#home;
  }

  diagnose(thrown: unknown): Diagnostic {
    let frames = thrown instanceof Error ? this.#frames(thrown) : [];
    if (frames.length === 0 && this.#lastThrow && this.#lastThrow.value === thrown)
      frames = this.#frames(this.#lastThrow.site);
    const base = isProblem(thrown)
      ? thrown.diagnostic
      : error("thrown", describe(thrown) + this.#hint(thrown, frames[0]));
    const callers = frames.map((frame) => frame.location);
    const importers = this.#importers.get(thrown);
    if (importers) {
      const outerRows = new Set(this.#frames(importers.outer).map(({ row }) => row));
      const innerFrames = frames.filter(({ row }) => !outerRows.has(row));
      callers.splice(innerFrames.length, 0, ...importers.places.map((place) => place()));
    }
    const location = base.location ?? callers[0] ?? this.#home;

    const notes = [...base.notes];
    const shown = new Set([location.file, ...notes.map((note) => note.location.file)]);
    for (const caller of callers) {
      if (shown.has(caller.file) || (notes.length >= MAX_NOTES && caller.file !== this.#home.file)) continue;
      shown.add(caller.file);
      notes.push({ message: "called from here", location: caller });
    }
    if (!shown.has(this.#home.file)) notes.push({ message: "while running this template", location: this.#home });
    return { ...base, location, notes };
  }

  #frames(thrown: Error, limit = Infinity): Frame[] {
    const frames: Frame[] = [];
    const unknown = thrown instanceof ReferenceError ? UNKNOWN_VARIABLE.exec(thrown.message)?.[0] : undefined;
    for (const row of String(thrown.stack).split("\n")) {
      const [, head, line, column] = /^ +at (.*):(\d+):(\d+)\)?$/.exec(row) ?? [];
      const script =
        head === undefined ? undefined : [...this.#scripts.values()].find(({ name }) => head.endsWith(name));
      if (!script || EXPORT_GETTER.test(row)) continue;
      const location = script.locate(Number(line), Number(column), frames.length === 0 ? unknown : undefined);
      if (frames.push({ script, location, row }) >= limit) break;
    }
    return frames;
  }

  /** What V8's message leaves unsaid, such as that a global is undefined because it is hidden. */
  #hint(thrown: unknown, frame: Frame | undefined): string {
    if (!frame || !(thrown instanceof Error)) return "";
    if (thrown instanceof ReferenceError && EXPORT_GETTER.test(String(thrown.stack))) {
      return " Modules import each other in a cycle. First import the one that your program imports first.";
    }
    if (/^presharp is not defined/i.test(thrown.message)) return ' Did you mean "PreSharp"?';
    if (!frame.script.hidesGlobals) {
      const advice = " For a browser's globals, put a module that sets them in the config's \"libraries\".";
      return BROWSER_GLOBAL.test(thrown.message) ? advice : "";
    }
    if (thrown.message.includes("object is not extensible") && frame.script.program.userCode.includes("globalThis")) {
      return " Templates share nothing through globalThis: declare a variable instead.";
    }
    const [, property] = /^Cannot read properties of undefined \(reading '(\w+)'\)/.exec(thrown.message) ?? [];
    const [, name] =
      property === undefined
        ? (/^(\w+) is not (?:a function|a constructor|defined)/.exec(thrown.message) ?? [])
        : (new RegExp(`(?<![\\w$.])(\\w+)\\.${property}\\b`).exec(frame.script.program.userCode) ?? []);
    if (name === undefined || !(isHiddenGlobal(name) || name === "require")) {
      return thrown instanceof ReferenceError ? " Check the spelling, or declare or import it first." : "";
    }
    return ` ${hiddenGlobalAdvice(name)}`;
  }
}

interface Frame {
  script: Compiled;
  location: Location;
  row: string;
}

function describe(thrown: unknown): string {
  if (!(thrown instanceof Error)) return `The template threw ${inspect(thrown, { breakLength: Infinity })}.`;
  const message = String(thrown.message)
    .replace(/\(0 ?, __vite_ssr_import_\d+__\.([^)]+)\)/g, "$1")
    .replace(/__vite_ssr_import_\d+__\./g, "")
    .replaceAll("__vite_ssr_export_default__", "default")
    .replace(/\nRequire stack:[^]*/, "")
    .replace(/(?<=^Maximum call stack size exceeded)\.$/, "");
  const advice =
    message === "Maximum call stack size exceeded" ? ". Look for a function that calls itself without end" : "";
  return `${thrown.name}: ${message}${advice}`.replace(/(?<![.?!])$/, ".");
}
