import { SourceMap, type SourceMapPayload } from "node:module";
import type { TsconfigResult } from "oxc-resolver";
import type { TransformOptions } from "oxc-transform";
import { LineIndex } from "../diagnostics/lines.js";
import { load } from "../load.js";
import type { Program } from "../template/program.js";
import { syntaxProblem } from "../template/syntax.js";

type Oxc = typeof import("oxc-transform");

type CompilerOptions = TsconfigResult["tsconfig"]["compilerOptions"];

export interface Dialect {
  lang: "js" | "jsx" | "ts" | "tsx";
  commonJs?: boolean;
  /** Those of the file's tsconfig. */
  compilerOptions?: CompilerOptions | undefined;
}

/** JavaScript with no `import` or `export`, and the way back from an offset in it to one in the program. */
export interface Transpiled {
  code: string;
  offsetInProgram(offset: number): number;
}

/** The names by which transpiled modules reach the loader. oxc writes the convention of Vite's module runner. */
export const MODULE_HOOKS = {
  import: "__vite_ssr_import__",
  dynamicImport: "__vite_ssr_dynamic_import__",
  exports: "__vite_ssr_exports__",
  exportAll: "__vite_ssr_exportAll__",
  meta: "__vite_ssr_import_meta__",
} as const;

export const JAVASCRIPT_LINE_END = /\r\n?|[\n\u2028\u2029]/g;

/** One transformation. It is repeated with a source map only when a position is needed. */
type Step = (code: string, sourcemap: boolean) => Pick<ReturnType<Oxc["transformSync"]>, "code" | "map" | "errors">;

export function transpile(program: Program, { lang, commonJs, compilerOptions }: Dialect): Transpiled {
  const oxc = load<Oxc>("oxc-transform");
  const sourceType = commonJs ? "commonjs" : "module";
  const options = compilerOptions && optionsFor(compilerOptions);
  const steps: Step[] = [
    (code, sourcemap) => oxc.transformSync("module", code, { lang, sourceType, sourcemap, ...options }),
  ];
  if (lang.endsWith("x") || /\b(?:import|export)\b/.test(program.userCode)) {
    steps.push((code, sourcemap) => oxc.moduleRunnerTransformSync("module.mjs", code, { sourcemap }));
  }

  let result: Transpiled = { code: program.code, offsetInProgram: (offset) => offset };
  for (const step of steps) {
    const before = result;
    const { code, errors } = step(before.code, false);
    // The code becomes the body of a function, where `return` is fine.
    const failure = errors.find(({ severity, message }) => severity === "Error" && !message.startsWith("A 'return'"));
    if (failure) {
      // oxc counts bytes of UTF-8.
      const bytes = Buffer.from(before.code);
      throw syntaxProblem(program, failure, (start) => before.offsetInProgram(bytes.toString("utf8", 0, start).length));
    }
    let back: ((offset: number) => number) | undefined;
    result = {
      code,
      offsetInProgram: (offset) => before.offsetInProgram((back ??= traceBack(step, before.code))(offset)),
    };
  }
  return result;
}

function optionsFor(options: CompilerOptions): TransformOptions {
  const {
    jsxImportSource,
    experimentalDecorators,
    emitDecoratorMetadata = false,
    useDefineForClassFields,
    target,
  } = options;
  const definesFields = useDefineForClassFields ?? !/^es(\d|201\d|202[01])$/i.test(target ?? "");
  return {
    ...(jsxImportSource !== undefined && { jsx: { importSource: jsxImportSource } }),
    ...(experimentalDecorators && {
      decorator: { legacy: true, emitDecoratorMetadata },
      helpers: { mode: "External" as NonNullable<TransformOptions["helpers"]>["mode"] },
      // A field of the instance would hide what a decorator puts on the prototype.
      typescript: { removeClassFieldsWithoutInitializer: !definesFields },
    }),
  };
}

/**
 * Whether code that V8 accepts as JavaScript could mean something else as TypeScript, as `new Set<string>(names)`
 * does, or needs its imports rewritten. Other code that V8 accepts is run as it is, without loading oxc.
 */
export function mayNeedTranspiling(userCode: string): boolean {
  return /\b(?:import|export)\b/.test(userCode) || (userCode.includes("<") && /(?<!=)>[ \t]*[(`\n/]/.test(userCode));
}

function traceBack(step: Step, input: string): (offset: number) => number {
  const { code, map } = step(input, true);
  const mappings = new SourceMap(map as SourceMapPayload);
  const inputLines = new LineIndex(input, JAVASCRIPT_LINE_END);
  const outputLines = new LineIndex(code, JAVASCRIPT_LINE_END);
  return (offset) => {
    const { line, column } = outputLines.position(offset);
    const entry = mappings.findEntry(line - 1, column - 1);
    if (!("originalLine" in entry) || entry.generatedLine !== line - 1) {
      // oxc gives a re-export no mapping.
      const specifier = /^[^"\n]*_import__\(("[^"\n]*")/.exec(code.slice(outputLines.offset(line, 1)))?.[1];
      const start = specifier === undefined ? -1 : input.indexOf(`from ${specifier}`);
      if (start >= 0) return start + "from ".length;
    }
    if (!("originalLine" in entry)) return 0;
    const origin = inputLines.offset(entry.originalLine + 1, entry.originalColumn + 1);
    // Not every token has a mapping. Where the text from the last one on is the same, the distance is too.
    const since = code.slice(outputLines.offset(entry.generatedLine + 1, entry.generatedColumn + 1), offset + 1);
    return input.startsWith(since, origin) ? origin + since.length - 1 : origin;
  };
}
