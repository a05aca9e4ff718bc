import type { TsconfigResult } from "oxc-resolver";
import type { TransformOptions } from "oxc-transform";
import type { API } from "typescript/sync";
import { load } from "../../load.js";
import { startTypeScript } from "../../native.js";

type CompilerOptions = TsconfigResult["tsconfig"]["compilerOptions"];

/** How a piece of code is to be read. JavaScript counts as `jsx`, since many projects keep JSX in .js files. */
export interface Dialect {
  lang: "jsx" | "ts" | "tsx";
  /** Otherwise it is a module only if it has the syntax of one. */
  isModule: boolean;
  /** Those of the file's tsconfig. */
  compilerOptions?: CompilerOptions | undefined;
}

export function oxcOptions({ lang, isModule, compilerOptions = {} }: Dialect, code: string): TransformOptions {
  const { experimentalDecorators, emitDecoratorMetadata = false, verbatimModuleSyntax = false } = compilerOptions;
  const { jsxFactory: pragma, jsxFragmentFactory: pragmaFrag, jsxImportSource: importSource } = compilerOptions;
  const options: TransformOptions = { lang, sourceType: isModule ? "module" : "unambiguous" };
  if (lang !== "ts") {
    options.jsx = callsJsxFactory(compilerOptions, code)
      ? { runtime: "classic", ...(pragma && { pragma }), ...(pragmaFrag && { pragmaFrag }) }
      : { ...(importSource && { importSource }) };
  }
  if (lang === "jsx") return options;
  const assignsFields = !definesFields(compilerOptions);
  if (assignsFields) options.assumptions = { setPublicClassFields: true };
  if (assignsFields || verbatimModuleSyntax || pragma || pragmaFrag) {
    options.typescript = {
      removeClassFieldsWithoutInitializer: assignsFields,
      onlyRemoveTypeImports: verbatimModuleSyntax,
      ...(pragma && { jsxPragma: pragma }),
      ...(pragmaFrag && { jsxPragmaFrag: pragmaFrag }),
    };
  }
  if (experimentalDecorators) {
    options.decorator = { legacy: true, emitDecoratorMetadata };
    options.helpers = { mode: "External" as NonNullable<NonNullable<TransformOptions["helpers"]>["mode"]> };
  }
  return options;
}

let typeScript: API | undefined;

/** TypeScript's own translation to ES2022, for the rare syntax that oxc does not translate. JSX stays. */
export function lower({ lang, compilerOptions = {} }: Dialect, code: string): { code: string; map: object } {
  const { experimentalDecorators, emitDecoratorMetadata, verbatimModuleSyntax } = compilerOptions;
  const { jsxFactory, jsxFragmentFactory } = compilerOptions;
  const ts = load<typeof import("typescript/sync")>("typescript/sync");
  const options = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.Preserve,
    sourceMap: true,
    experimentalDecorators,
    emitDecoratorMetadata,
    verbatimModuleSyntax,
    jsxFactory,
    jsxFragmentFactory,
    useDefineForClassFields: lang === "jsx" || definesFields(compilerOptions),
  };
  typeScript ??= startTypeScript(() => new ts.API({ cwd: process.cwd() }));
  const fileName = lang === "ts" ? "module.ts" : "module.tsx";
  const { outputText, sourceMapText } = typeScript.transpileModule(code, {
    fileName,
    compilerOptions: options,
  });
  return { code: outputText.replace(/\/\/# sourceMappingURL=.*\s*$/, ""), map: JSON.parse(sourceMapText ?? "{}") };
}

function definesFields({ useDefineForClassFields, target = "" }: CompilerOptions): boolean {
  return useDefineForClassFields ?? !/^es(\d|201\d|202[01])$/i.test(target);
}

/** Where the tsconfig leaves JSX to a bundler, the automatic runtime is used unless the file has a factory at hand. */
function callsJsxFactory({ jsx = "", jsxFactory, jsxImportSource }: CompilerOptions, code: string): boolean {
  if (/^react-jsx/i.test(jsx) || /@jsxImportSource\s/.test(code)) return false;
  if (jsx.toLowerCase() === "react" || jsxFactory !== undefined || /@jsx\s/.test(code)) return true;
  return jsxImportSource === undefined && /^(?:import(?: \* as)?|const|let|var) React\b/m.test(code);
}
