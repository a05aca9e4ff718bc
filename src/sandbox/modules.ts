import { isBuiltin } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseData } from "../data/parse-data.js";
import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { wholeFile } from "../regions/template-text.js";
import { tokensOf } from "../script/scanner.js";
import { sourceKind } from "../template/kinds.js";
import { Program, type Origins } from "../template/program.js";
import { isInstalled } from "../workspace/packages.js";
import type { Dialect } from "./transpile.js";
import { DECORATOR_HELPERS } from "./decorators.js";
import type { Scope } from "./globals.js";
import {
  asModule,
  importOwnModule,
  importWithNode,
  isOwnSpecifier,
  ownPureModule,
  requireWithNode,
  type Exports,
} from "./packages.js";
import type { Reader } from "./reader.js";
import type { Style } from "./resolver.js";
import { after, type MaybePromise, type Sandbox } from "./sandbox.js";
import { survey } from "./survey.js";
import type { Tracer } from "./tracer.js";
import { MODULE_HOOKS } from "./transpile.js";

/** The template, or config, on whose behalf modules are loaded. */
export interface Importer {
  sandbox: Sandbox;
  reader: Reader;
  tracer: Tracer;
  api: object | undefined;
  console(): Console;
  /** Called before anything is loaded that is not pure. It throws where that is not allowed. */
  beforeImpure(altersProcess?: boolean): void;
  runGenerator(file: string, text: string, module: Module, sync: boolean): unknown;
}

export interface Module {
  file: string;
  exports: Exports;
  /** For CommonJS and JSON: what `require` gives. */
  commonJs?: { exports: unknown };
  parent: Module | undefined;
  evaluation?: unknown;
}

/**
 * Loads modules for one template. The project's own are evaluated afresh for each template, so that no result depends
 * on which templates ran before. Installed packages are left to Node.
 */
export class Modules {
  readonly #importer: Importer;
  readonly #loaded = new Map<string, Module>();

  constructor(importer: Importer) {
    this.#importer = importer;
  }

  import(specifier: string, from: Module, sync: boolean, origins?: Origins): MaybePromise<Exports> {
    if (isOwnSpecifier(specifier)) {
      const pure = ownPureModule(specifier, this.#importer.api);
      if (!pure) this.#importer.beforeImpure();
      return pure ?? importOwnModule(specifier, sync);
    }
    const id = this.resolve(specifier, origins?.get(specifier) ?? from.file, "import");
    return this.#isForNode(id) ? importWithNode(id, sync) : this.importFile(id, from, sync);
  }

  /** `file` is the real path of one of the project's own modules. */
  importFile(file: string, from: Module, sync: boolean): MaybePromise<Exports> {
    return after(this.#load(file, from, sync), (module) =>
      module.commonJs ? asModule(module.commonJs.exports) : module.exports,
    );
  }

  resolve(specifier: string, from: string, style: Style): string {
    if (isBuiltin(specifier)) return specifier;
    const request = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier.replaceAll("\\", "/");
    return this.#importer.sandbox.resolver.resolve(request, from, style, this.#importer.reader);
  }

  /** What transpiled `import` and `export` declarations call. With `strict`, a missing export is an error. */
  hooks(module: Module, sync: boolean, strict: boolean, origins?: Origins): Scope {
    const { file, exports } = module;
    const importStatically = (specifier: string, wanted?: { importedNames?: string[] }): MaybePromise<Exports> =>
      after(this.import(specifier, module, sync, origins), (found) => {
        if (strict) requireExports(specifier, found, wanted?.importedNames ?? []);
        return found;
      });
    const exportAll = (source: Exports): void => {
      for (const name of Object.keys(source).filter((key) => key !== "default" && !(key in exports))) {
        Object.defineProperty(exports, name, { enumerable: true, configurable: true, get: () => source[name] });
      }
    };
    const resolve = (specifier: string): string => {
      const id = this.resolve(specifier, file, "import");
      return path.isAbsolute(id) ? pathToFileURL(id).href : id;
    };
    return new Map<string, unknown>([
      [MODULE_HOOKS.import, importStatically],
      [
        MODULE_HOOKS.dynamicImport,
        async (specifier: unknown) => this.import(String(specifier), module, false, origins),
      ],
      [MODULE_HOOKS.exports, exports],
      [MODULE_HOOKS.exportAll, exportAll],
      [MODULE_HOOKS.meta, { url: pathToFileURL(file).href, filename: file, dirname: path.dirname(file), resolve }],
    ]);
  }

  /** Makes a module known before it runs, so that importing it back is a cycle and not a second run. */
  register(file: string, parent?: Module): Module {
    const module = newModule(file, parent);
    this.#loaded.set(file, module);
    return module;
  }

  #isForNode(id: string): boolean {
    const isPackage = isInstalled(id) && !/\.([cm]?ts|[jt]sx|json)$/.test(id);
    if (path.isAbsolute(id) && !isPackage && !id.endsWith(".node")) return false;
    this.#importer.beforeImpure();
    return true;
  }

  #load(file: string, parent: Module, sync: boolean): MaybePromise<Module> {
    let module = this.#loaded.get(file);
    if (!module) {
      module = this.register(file, parent);
      try {
        module.evaluation = this.#evaluate(module, sync);
      } catch (thrown) {
        this.#loaded.delete(file);
        throw thrown;
      }
    }
    for (let ancestor: Module | undefined = parent; ancestor; ancestor = ancestor.parent) {
      if (ancestor === module) return module;
    }
    return sync ? module : after(module.evaluation, () => module);
  }

  #evaluate(module: Module, sync: boolean): unknown {
    const { file } = module;
    const { reader, sandbox, tracer } = this.#importer;
    if (file.endsWith(".json")) {
      module.commonJs = { exports: parseData(file, reader.bytes(file).bytes, sandbox.settings.encoding) };
      return undefined;
    }
    if (!/\.[cm]?[jt]sx?$/.test(file)) {
      const mend =
        sourceKind(file) === "regions" ? "PreSharp.readData or PreSharp.readText" : "Include or PreSharp.render";
      throw new Problem("unresolvedImport", `${path.basename(file)} is not a module. Use ${mend} for it.`);
    }
    const { text } = reader.source(file);
    if (sourceKind(file) === "generator") return this.#importer.runGenerator(file, text, module, sync);

    let helper = sandbox.helpers.get(file);
    if (helper?.code !== text) {
      const program = new Program(file);
      program.copy(text.replace(/^#!/, "//"), wholeFile(file, text), 0);
      sandbox.helpers.set(file, (helper = { ...survey(text, true), program, commonJs: isCommonJs(file, text) }));
    }
    const { program, words, commonJs, pure, altersProcess } = helper;
    if (!pure) this.#importer.beforeImpure(altersProcess);

    const scope = new Map([...this.hooks(module, sync || commonJs, false), ...this.commonJsNames(module)]);
    if (words.has("console")) scope.set("console", this.#importer.console());
    if (commonJs) {
      module.commonJs = { exports: {} };
      scope.set("module", module.commonJs).set("exports", module.commonJs.exports);
    }
    const lang = path.extname(file).replace(/^\.[cm]?/, "") as Dialect["lang"];
    const needsTsconfig = lang.endsWith("x") || text.includes("@");
    const compilerOptions = needsTsconfig ? sandbox.resolver.tsconfigOf(file)?.tsconfig.compilerOptions : undefined;
    if (compilerOptions?.experimentalDecorators) scope.set(...DECORATOR_HELPERS);
    const options = { lang, commonJs, compilerOptions, parameters: [...scope.keys()], sync: sync || commonJs };
    const compiled = sandbox.compiler.compile(program, options);
    tracer.watch(compiled, false);
    return compiled.run([...scope.values()]);
  }

  /** Also for ES modules, because TypeScript that is compiled to CommonJS uses them beside `import`. */
  commonJsNames(module: Module, origins?: Origins): Scope {
    const require = (specifier: string): unknown => {
      if (isOwnSpecifier(specifier)) return this.import(specifier, module, true);
      const id = this.resolve(specifier, origins?.get(specifier) ?? module.file, "require");
      if (this.#isForNode(id)) return requireWithNode(id);
      return after(this.#load(id, module, true), (loaded) => (loaded.commonJs ?? loaded).exports);
    };
    require.resolve = (specifier: string): string => this.resolve(specifier, module.file, "require");
    return new Map<string, unknown>([
      ["require", require],
      ["__filename", module.file],
      ["__dirname", path.dirname(module.file)],
    ]);
  }
}

export function newModule(file: string, parent?: Module): Module {
  return { file, exports: Object.create(null), parent };
}

function isCommonJs(file: string, text: string): boolean {
  if (/\.m[jt]s$/.test(file) || !/\bexports\b|\bexport\s*=/.test(text)) return file.endsWith(".cjs");
  const tokens = tokensOf(text);
  return !tokens.some(({ text: word }, index) => {
    const next = tokens[index + 1]?.text ?? "";
    if (tokens[index - 1]?.text === "." || /^[:(,=]$/.test(next)) return false;
    const isTypeOnly = /^(type|interface)$/.test(next) || tokens[index + 2]?.text === "=";
    return !isTypeOnly && (word === "export" || word === "import");
  });
}

function requireExports(specifier: string, exports: Exports, names: string[]): void {
  const missing = names.find((name) => !(name in exports));
  if (missing === undefined) return;
  const hint = suggestion(missing, Object.keys(exports)) || " Check the name.";
  throw new Problem("unresolvedImport", `"${specifier}" has no export "${missing}".${hint}`);
}
