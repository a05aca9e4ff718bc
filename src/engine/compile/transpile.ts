import { SourceMap, type SourceMapPayload } from "node:module";
import type { OxcError } from "oxc-transform";
import { LineIndex } from "../../diagnostics/lines.js";
import { load } from "../../load.js";
import type { Program } from "../../template/program.js";
import { syntaxProblem } from "../../template/syntax.js";
import { lower, oxcOptions, type Dialect } from "./dialect.js";

/** JavaScript, and the way back from an offset in it to one in the program. */
interface Mapped {
  code: string;
  offsetInProgram(offset: number): number;
}

/** What the loader needs to know of a module's imports and exports. Imports are counted in the order of the code. */
export interface ModuleShape {
  hasExports: boolean;
  /** For each name that it only passes on, the import and the name there. */
  reexports: Map<string, [index: number, name: string]>;
  /** False for what may be a type that was imported without `type`. */
  needsValue(index: number, name: string): boolean;
  nameDefaultExport(exports: Record<string, unknown>): void;
}

/** The body of a function, with no `import` or `export`. */
export interface Transpiled extends Mapped {
  shape: ModuleShape;
  /** Where its own statements begin. If that is not 0, it links itself before that, and then yields. */
  pauseAt: number;
}

/** The names by which transpiled modules reach the loader. oxc writes the convention of Vite's module runner. */
export const HOOKS = {
  import: "__vite_ssr_import__",
  dynamicImport: "__vite_ssr_dynamic_import__",
  exports: "__vite_ssr_exports__",
  exportAll: "__vite_ssr_exportAll__",
  meta: "__vite_ssr_import_meta__",
  /** As long as `Object.defineProperty`, which it replaces because a module may have an `Object` of its own. */
  define: "__presharp_defineProp",
} as const;

export const JAVASCRIPT_LINE_END = /\r\n?|[\n\u2028\u2029]/g;
/** oxc moves imports and exports above the first statement, so this one comes to mark their end. */
const FIRST_STATEMENT = "__linked__;";
const DEFAULT_EXPORT = "__vite_ssr_export_default__";
const REEXPORT = /_exports__, "(.*)", \{\n.*\n.*\n.*\n\s*return __vite_ssr_import_(\d+)__\.([^;]+);/g;

/** One transformation. It is repeated with a source map only when a position is needed. */
type Step = (code: string, sourcemap: boolean) => { code: string; map?: object; errors?: OxcError[] };

/** With `byTypeScript`, syntax newer than ES2022 is translated too. */
export function transpile(program: Program, dialect: Dialect, byTypeScript: boolean): Transpiled {
  const oxc = load<typeof import("oxc-transform")>("oxc-transform");
  let result: Mapped = { code: program.code, offsetInProgram: (offset) => offset };
  const apply = (step: Step): OxcError[] => {
    const before = result;
    const { code, errors = [] } = step(before.code, false);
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
    return errors;
  };

  if (byTypeScript) apply((code) => lower(dialect, code));
  const options = oxcOptions(byTypeScript ? { ...dialect, lang: "jsx" } : dialect, program.userCode);
  const warnings = apply((code, sourcemap) => oxc.transformSync("module", code, { sourcemap, ...options }));
  // oxc would not keep a namespace's `export let` up to date.
  if (warnings.some(({ message }) => message.startsWith("Namespaces exporting")))
    return transpile(program, dialect, true);
  if (!/\b(?:import|export)\b/.test(result.code)) return { shape: shapeOf("", "", dialect), pauseAt: 0, ...result };

  const unmarked = result;
  result = {
    code: FIRST_STATEMENT + unmarked.code,
    offsetInProgram: (offset) => unmarked.offsetInProgram(Math.max(0, offset - FIRST_STATEMENT.length)),
  };
  // By this name, oxc takes it for sloppy CommonJS unless it has the syntax of a module.
  const name = dialect.isModule ? "module.mjs" : "module.js";
  apply((code, sourcemap) => oxc.moduleRunnerTransformSync(name, code, { sourcemap }));
  const end = result.code.indexOf(FIRST_STATEMENT);
  const [head, body] = [result.code.slice(0, end), result.code.slice(end + FIRST_STATEMENT.length)];
  // Each replacement keeps its length, so that the source map still holds.
  const linking = head
    .replaceAll(`await ${HOOKS.import}(`, `      ${HOOKS.import}(`)
    .replaceAll(`Object.defineProperty(${HOOKS.exports}`, `${HOOKS.define}(${HOOKS.exports}`);
  const pause = (head === "" ? "" : "yield;").padEnd(FIRST_STATEMENT.length);
  const pauseAt = head === "" ? 0 : end + pause.length;
  const { offsetInProgram } = result;
  return { code: linking + pause + body, offsetInProgram, shape: shapeOf(head, body, dialect), pauseAt };
}

function shapeOf(head: string, body: string, { lang }: Dialect): ModuleShape {
  const hasAnonymousDefault = body.includes(`const ${DEFAULT_EXPORT} = `);
  return {
    hasExports: head.includes(HOOKS.exports) || head.includes(HOOKS.exportAll),
    reexports: new Map(
      [...head.matchAll(REEXPORT)].map(([, name = "", index, from = ""]) => [name, [Number(index), from]]),
    ),
    needsValue(index, name) {
      if (lang === "jsx") return true;
      const reference = `__vite_ssr_import_${index}__\\.${name.replace(/[^\p{ID_Continue}]/gu, "\\$&")}(?![\\w$])`;
      // Decorator metadata and `export default` may name a type.
      const asType = new RegExp(`typeof ${reference} [!=]== "undefined"|${DEFAULT_EXPORT} = ${reference};`);
      return new RegExp(reference).test(body) && !asType.test(body);
    },
    nameDefaultExport(exports) {
      const value = hasAnonymousDefault ? exports["default"] : undefined;
      if (typeof value !== "function" || value.name !== DEFAULT_EXPORT) return;
      Reflect.defineProperty(value, "name", { value: "default" });
    },
  };
}

function traceBack(step: Step, input: string): (offset: number) => number {
  const { code, map } = step(input, true);
  const mappings = new SourceMap(map as SourceMapPayload);
  const inputLines = new LineIndex(input, JAVASCRIPT_LINE_END);
  const outputLines = new LineIndex(code, JAVASCRIPT_LINE_END);
  return (offset) => {
    const { line, column } = outputLines.position(offset);
    const entry = mappings.findEntry(line - 1, column - 1);
    if (!("originalLine" in entry)) return 0;
    const origin = inputLines.offset(entry.originalLine + 1, entry.originalColumn + 1);
    // Not every token has a mapping. Where the text from the last one on is the same, the distance is too.
    const since = code.slice(outputLines.offset(entry.generatedLine + 1, entry.generatedColumn + 1), offset + 1);
    return input.startsWith(since, origin) ? origin + since.length - 1 : origin;
  };
}
