import vm from "node:vm";
import { isProblem, messageOf, type Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { offsetOfName } from "../script/names.js";
import type { Program } from "../template/program.js";
import { syntaxProblem } from "../template/syntax.js";
import { debuggable, type DebugOptions, type Script } from "./debug.js";
import {
  JAVASCRIPT_LINE_END,
  mayNeedTranspiling,
  MODULE_HOOKS,
  transpile,
  type Dialect,
  type Transpiled,
} from "./transpile.js";

/** A program as a strict-mode function. */
export interface Compiled {
  /** What stack frames call it. */
  name: string;
  program: Program;
  /** `values` go with the parameters that it was compiled for. */
  run(values: unknown[]): unknown;
  /** With `name`, the place is that of the variable which the code there reads or assigns. */
  locate(line: number, column: number, name?: string): Location;
}

export interface CompileOptions extends Dialect {
  parameters: string[];
  /** A plain function, whose imports are loaded at once. Otherwise it is async. */
  sync: boolean;
  /** The template of a job itself. Those that differ only in their text are compiled once. */
  isRoot?: boolean;
}

/** Compiled code, with nothing that ties it to one program. */
interface Code {
  name: string;
  run(...values: unknown[]): unknown;
  offsetAt(line: number, column: number): number;
}

/** What has been made of one program's code so far. */
interface Reuse {
  transpiled: Transpiled | undefined;
  /** By the kind of function and its parameters. */
  variants: Map<string, Code>;
}

/** Copies of a template tend to lie close together, and a run of all different ones should not keep them all. */
const SHARED_CODES = 32;

/** Compiles the programs of one run. */
export class Compiler {
  readonly #debug: DebugOptions | undefined;
  readonly #reused = new WeakMap<Program, Reuse>();
  readonly #shared = new Map<string, Reuse>();
  #count = 0;
  #sawTypeScript = false;

  /** With `debug`, scripts get source maps, and are kept in its folder if it has one. */
  constructor(debug?: DebugOptions) {
    this.#debug = debug;
  }

  get isDebugging(): boolean {
    return this.#debug !== undefined;
  }

  compile(program: Program, options: CompileOptions): Compiled {
    const reuse = this.#reuseFor(program, options);
    const key = `${options.sync} ${options.parameters.join()}`;
    const code = reuse.variants.get(key) ?? this.#compileAnew(program, options, reuse);
    reuse.variants.set(key, code);
    return {
      name: code.name,
      program,
      run: (values) => code.run(...values),
      locate: (line, column, name) => program.locate(offsetOfName(program.code, code.offsetAt(line, column), name)),
    };
  }

  /** Only roots share code: a job has one, so a stack frame's name still tells which program it is in. */
  #reuseFor(program: Program, { isRoot }: CompileOptions): Reuse {
    const isShared = isRoot && !this.#debug;
    let reuse = isShared ? this.#shared.get(program.code) : this.#reused.get(program);
    if (reuse) return reuse;
    reuse = { transpiled: undefined, variants: new Map() };
    if (!isShared) this.#reused.set(program, reuse);
    else {
      if (this.#shared.size >= SHARED_CODES) this.#shared.clear();
      this.#shared.set(program.code, reuse);
    }
    return reuse;
  }

  #compileAnew(program: Program, options: CompileOptions, reuse: Reuse): Code {
    // Once oxc is loaded, a failed attempt as JavaScript costs more than it can save.
    if (!this.#sawTypeScript && !this.#debug && !mayNeedTranspiling(program.userCode)) {
      try {
        return this.#wrap(program, { code: program.code, offsetInProgram: (offset) => offset }, options);
      } catch (thrown) {
        if (!isProblem(thrown)) throw thrown;
      }
    }
    reuse.transpiled ??= transpile(program, options);
    this.#sawTypeScript = true;
    return this.#wrap(program, reuse.transpiled, options);
  }

  #wrap(program: Program, transpiled: Transpiled, { parameters, sync }: CompileOptions): Code {
    const awaited = `await ${MODULE_HOOKS.import}(`;
    const body = sync ? transpiled.code.replaceAll(awaited, `      ${MODULE_HOOKS.import}(`) : transpiled.code;
    // The inner function lets the code declare names that the outer one has as parameters.
    // A debugger is given a whole script; otherwise the outer function is left to V8, which is quicker.
    const [open, close] = this.#debug ? [`(function (${parameters.join(", ")}) { `, " })"] : ["", ""];
    const head = `${open}"use strict"; return (${sync ? "" : "async "}function () {\n`;
    const plain: Script = {
      name: `presharp-script-${++this.#count}`,
      code: `${head}${body}\n})();${close}`,
      offsetInProgram: (offset) => transpiled.offsetInProgram(Math.max(0, offset - head.length)),
    };
    const range = { start: head.length, end: head.length + body.length };
    const { name, code, offsetInProgram } = this.#debug ? debuggable(plain, range, program, this.#debug) : plain;
    let lines: LineIndex | undefined;
    const offsetAt = (line: number, column: number): number =>
      offsetInProgram((lines ??= new LineIndex(code, JAVASCRIPT_LINE_END)).offset(line, column));

    try {
      const run = this.#debug
        ? vm.runInThisContext(code, name)
        : vm.compileFunction(code, parameters, { filename: name });
      return { name, run, offsetAt };
    } catch (thrown) {
      // V8 gives the position only as a code frame at the top of the stack.
      const [, line = "2", row = "", indent = "", caret] =
        /:(\d+)\n(.*)\n([ \t]*)(\^)?/.exec((thrown as Error).stack ?? "") ?? [];
      // Node leaves the caret out far into a line. What gets past oxc is mostly a regular expression, which is quoted.
      const quoted = caret ? undefined : /\/.*\//.exec(messageOf(thrown))?.[0];
      const column = Math.max(indent.length, quoted ? row.indexOf(quoted, indent.length) : 0) + 1;
      const failure = { message: messageOf(thrown), helpMessage: null, labels: [{ start: 0 }] };
      throw syntaxProblem(program, failure, () => offsetAt(Number(line), column));
    }
  }
}
