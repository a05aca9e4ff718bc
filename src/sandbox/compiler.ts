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
}

/** Compiles the programs of one run. */
export class Compiler {
  readonly #debug: DebugOptions | undefined;
  readonly #transpiled = new WeakMap<Program, Transpiled>();
  readonly #compiled = new WeakMap<Program, Map<string, Compiled>>();
  #count = 0;
  #sawTypeScript = false;

  /** With `debug`, scripts get source maps, and are kept in its folder if it has one. */
  constructor(debug?: DebugOptions) {
    this.#debug = debug;
  }

  compile(program: Program, options: CompileOptions): Compiled {
    const key = `${options.sync} ${options.parameters.join()}`;
    let variants = this.#compiled.get(program);
    if (!variants) this.#compiled.set(program, (variants = new Map()));
    let compiled = variants.get(key);
    if (!compiled) variants.set(key, (compiled = this.#compileAnew(program, options)));
    return compiled;
  }

  #compileAnew(program: Program, options: CompileOptions): Compiled {
    // Once oxc is loaded, a failed attempt as JavaScript costs more than it can save.
    if (!this.#sawTypeScript && !this.#debug && !mayNeedTranspiling(program.userCode)) {
      try {
        return this.#wrap(program, { code: program.code, offsetInProgram: (offset) => offset }, options);
      } catch (thrown) {
        if (!isProblem(thrown)) throw thrown;
      }
    }
    let transpiled = this.#transpiled.get(program);
    if (!transpiled) this.#transpiled.set(program, (transpiled = transpile(program, options)));
    this.#sawTypeScript = true;
    return this.#wrap(program, transpiled, options);
  }

  #wrap(program: Program, transpiled: Transpiled, { parameters, sync }: CompileOptions): Compiled {
    const awaited = `await ${MODULE_HOOKS.import}(`;
    const body = sync ? transpiled.code.replaceAll(awaited, `      ${MODULE_HOOKS.import}(`) : transpiled.code;
    // The inner function lets the code declare names that the outer one has as parameters.
    const head = `(function (${parameters.join(", ")}) { "use strict"; return (${sync ? "" : "async "}function () {\n`;
    const plain: Script = {
      name: `presharp-script-${++this.#count}`,
      code: `${head}${body}\n})(); })`,
      offsetInProgram: (offset) => transpiled.offsetInProgram(Math.max(0, offset - head.length)),
    };
    const range = { start: head.length, end: head.length + body.length };
    const { name, code, offsetInProgram } = this.#debug ? debuggable(plain, range, program, this.#debug) : plain;
    let lines: LineIndex | undefined;
    const offsetAt = (line: number, column: number): number =>
      offsetInProgram((lines ??= new LineIndex(code, JAVASCRIPT_LINE_END)).offset(line, column));

    let script: vm.Script;
    try {
      script = new vm.Script(code, { filename: name });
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
    const outer = script.runInThisContext() as (...values: unknown[]) => unknown;
    return {
      name,
      program,
      run: (values) => outer(...values),
      locate: (line, column, variable) => program.locate(offsetOfName(program.code, offsetAt(line, column), variable)),
    };
  }
}
