import vm from "node:vm";
import type { JobSettings } from "../../config/settings.js";
import { isProblem, messageOf, type Location, type Problem } from "../../diagnostics/diagnostic.js";
import { LineIndex } from "../../diagnostics/lines.js";
import { offsetOfName } from "../../script/names.js";
import { RUNTIME } from "../../runtime.js";
import type { Program } from "../../template/program.js";
import { syntaxProblem } from "../../template/syntax.js";
import { debuggable, type Script } from "../debug/source-maps.js";
import type { Dialect } from "./dialect.js";
import { JAVASCRIPT_LINE_END, transpile, type ModuleShape, type Transpiled } from "./transpile.js";

export interface CompileOptions extends Dialect {
  /** A job has one root: its own template. */
  role: "root" | "template" | "helper";
  hidesGlobals?: boolean;
}

/** A program as a function, with nothing that ties it to one file. */
interface Code extends ModuleShape {
  /** What stack frames call it. */
  name: string;
  isStrict: boolean;
  /**
   * Defines its exports and asks for its imports. `values` go with the parameters that it was compiled for. The result
   * runs the rest, and gives a promise if that uses `await`.
   */
  link(values: unknown[]): (self?: object) => Promise<unknown> | undefined;
  offsetAt(line: number, column: number): number;
}

export interface Compiled extends Code {
  program: Program;
  hidesGlobals: boolean;
  /** With `name`, the place is that of the variable which the code there reads or assigns. */
  locate(line: number, column: number, name?: string): Location;
}

/** Compiles the programs of one run. */
export class Compiler {
  readonly isDebuggerAttached: boolean;
  /** The last code of each file. All roots share a slot, so that neighbours which differ only in their text share code. */
  readonly #slots = new Map<string, { source: string; signature: string; code: Code }>();
  #count = 0;

  constructor(isDebuggerAttached: boolean) {
    this.isDebuggerAttached = isDebuggerAttached;
  }

  /** Whether scripts get source maps, and so belong to one place. */
  keepsSource({ debugFolder }: JobSettings): boolean {
    return this.isDebuggerAttached || debugFolder !== undefined;
  }

  compile(program: Program, parameters: string[], options: CompileOptions, settings: JobSettings): Compiled {
    const { role, hidesGlobals = false } = options;
    const place = `${role} ${program.file}:${program.firstLine}`;
    const slot = role === "root" && !this.keepsSource(settings) ? role : place;
    const signature = parameters.join();
    let kept = this.#slots.get(slot);
    if (kept?.source !== program.code || kept.signature !== signature) {
      const wrap = (transpiled: Transpiled): Code => this.#wrap(program, transpiled, parameters, options, settings);
      this.#slots.set(slot, (kept = { source: program.code, signature, code: lowerIfNeeded(program, options, wrap) }));
    }
    const { code } = kept;
    const locate: Compiled["locate"] = (line, column, name) =>
      program.locate(offsetOfName(program.code, code.offsetAt(line, column), name));
    return { program, hidesGlobals, locate, ...code };
  }

  #wrap(program: Program, transpiled: Transpiled, parameters: string[], dialect: Dialect, settings: JobSettings): Code {
    const { code: body, shape, pauseAt } = transpiled;
    const pauses = pauseAt > 0;
    const isStrict = pauses || dialect.isModule || dialect.lang !== "jsx";
    const isDebugging = this.keepsSource(settings);
    // The inner function lets the code declare names that the outer one has as parameters.
    // A debugger is given a whole script; otherwise the outer function is left to V8, which is quicker.
    // Bun would count the lines of such a function from 2.
    const isScript = isDebugging || RUNTIME === "Bun";
    const [open, close] = isScript ? [`(function (${parameters.join(", ")}) { `, " })"] : ["", ""];
    const isAsync = awaitsOutsideFunctions(body);
    const kind = `${isAsync ? "async " : ""}function${pauses ? "*" : ""}`;
    const head = `${open}${isStrict ? '"use strict"; ' : ""}return (${kind} () {\n`;
    const plain: Script = {
      name: `presharp-script-${++this.#count}`,
      code: `${head}${body}\n});${close}`,
      offsetInProgram: (offset) => transpiled.offsetInProgram(Math.max(0, offset - head.length)),
    };
    const range = { start: head.length, ownCode: head.length + pauseAt, end: head.length + body.length };
    const debug = { folder: settings.debugFolder, attached: this.isDebuggerAttached, encoding: settings.encoding };
    const { name, code, offsetInProgram } = isDebugging ? debuggable(plain, range, program, debug) : plain;
    let lines: LineIndex | undefined;
    const offsetAt = (line: number, column: number): number =>
      offsetInProgram((lines ??= new LineIndex(code, JAVASCRIPT_LINE_END)).offset(line, column));

    let outer: (...values: unknown[]) => (this: object | undefined) => unknown;
    try {
      outer = isScript ? vm.runInThisContext(code, name) : vm.compileFunction(code, parameters, { filename: name });
    } catch (thrown) {
      throw new RefusedByV8(syntaxProblemOf(thrown as Error, program, offsetAt));
    }
    const link: Code["link"] = (values) => {
      const inner = outer(...values);
      const paused = pauses ? (inner.call(undefined) as Generator | AsyncGenerator) : undefined;
      paused?.next();
      return (self) => {
        const result = paused ? paused.next() : inner.call(self);
        return isAsync ? (result as Promise<unknown>) : undefined;
      };
    };
    return { name, isStrict, link, offsetAt, ...shape };
  }
}

class RefusedByV8 {
  readonly problem: Problem;

  constructor(problem: Problem) {
    this.problem = problem;
  }
}

/** What oxc leaves and this Node cannot parse, such as a standard decorator, gets a second try by way of TypeScript. */
function lowerIfNeeded(program: Program, dialect: Dialect, wrap: (transpiled: Transpiled) => Code): Code {
  try {
    return wrap(transpile(program, dialect, false));
  } catch (refusal) {
    if (!(refusal instanceof RefusedByV8)) throw refusal;
    try {
      return wrap(transpile(program, dialect, true));
    } catch (thrown) {
      throw thrown instanceof RefusedByV8 || (isProblem(thrown) && thrown.diagnostic.location)
        ? refusal.problem
        : thrown;
    }
  }
}

/** Asks V8. Outside an async function `await (x)` would pass for a call, but `await void (x)` cannot. */
function awaitsOutsideFunctions(code: string): boolean {
  if (!code.includes("await")) return false;
  try {
    vm.compileFunction(
      `(function* () {${code.replace(/(?<![\w$.#]|for )await(?![\w$:]| using )/g, "await void ")}\n})`,
    );
    return false;
  } catch {
    return true;
  }
}

/** V8 gives the position only as a code frame at the top of the stack. */
function syntaxProblemOf(thrown: Error, program: Program, offsetAt: Code["offsetAt"]): Problem {
  const [, line = "2", row = "", indent = "", caret] = /:(\d+)\n(.*)\n([ \t]*)(\^)?/.exec(thrown.stack ?? "") ?? [];
  // Node leaves the caret out far into a line. What gets past oxc is mostly a regular expression, which is quoted.
  const quoted = caret ? undefined : /\/.*\//.exec(messageOf(thrown))?.[0];
  const column = Math.max(indent.length, quoted ? row.indexOf(quoted, indent.length) : 0) + 1;
  const failure = { message: messageOf(thrown), helpMessage: null, labels: [{ start: 0 }] };
  return syntaxProblem(program, failure, () => offsetAt(Number(line), column));
}
