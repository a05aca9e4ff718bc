import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseData } from "../../data/parse-data.js";
import { isProblem, Problem } from "../../diagnostics/diagnostic.js";
import { sourceKind } from "../../workspace/source-kind.js";
import type { Program } from "../../template/program.js";
import type { Scope } from "../api/globals.js";
import type { CompileOptions } from "../compile/compiler.js";
import { DECORATOR_HELPERS } from "../compile/decorators.js";
import { HOOKS } from "../compile/transpile.js";
import type { JobContext } from "../job-context.js";
import { aliased, EMPTY, ENVIRONMENT, globImports, standInFor } from "./front-end.js";
import { Module, type Exports } from "./module.js";
import { isForNode, isOwnSpecifier, loadOwnModule, loadWithNode, needsBundler } from "./packages.js";
import type { Style } from "./resolver.js";
import { finish, finishNow, type Steps } from "./steps.js";

const SCRIPT = /\.[cm]?[jt]sx?$/;

type RunGenerator = (module: Module, text: string, sync: boolean) => Steps<void>;

/**
 * Loads modules for one job. The project's own are evaluated afresh for each job, and installed packages are left to
 * Node. As with native ES modules, a whole graph is linked before any of it runs, so that cycles see every export.
 */
export class Loader {
  readonly #context: JobContext;
  readonly #api: object | undefined;
  readonly #runGenerator: RunGenerator;
  readonly #modules = new Map<string, Module>();
  readonly #withStars: Module[] = [];
  #starsGathered = 0;

  constructor(context: JobContext, api: object | undefined, runGenerator: RunGenerator) {
    this.#context = context;
    this.#api = api;
    this.#runGenerator = runGenerator;
  }

  *import(
    specifier: string,
    importer: Module,
    sync: boolean,
    style: Style = "import",
    from = importer.file,
  ): Steps<Module> {
    const module = this.#find(specifier, from, style);
    try {
      yield* this.#evaluate(module, importer, sync);
    } finally {
      // Node remembers the failure of an ES module, but runs CommonJS again.
      if (module.failure && module.commonJs && style === "require") this.#modules.delete(module.file);
    }
    return module;
  }

  /** Makes a module known, so that importing it back is a cycle and not a second run. */
  registerRunning(module: Module): void {
    this.#modules.set(module.file, module);
  }

  /** Links a template, and runs it after what it imports. */
  *runTemplate(
    module: Module,
    program: Program,
    scope: Scope,
    { sync, role, hidesGlobals }: Required<Pick<CompileOptions, "role" | "hidesGlobals">> & { sync: boolean },
  ): Steps<void> {
    const start = this.#link(module, program, scope, { role, hidesGlobals, lang: "ts", isModule: true });
    yield* this.#evaluateImports(module, sync, this.#ancestorsOf(module));
    const missing = module.missingExport();
    if (missing) throw missing;
    yield* start();
  }

  /** The first import of a missing value among the modules that have run. */
  missingExport(): Problem | undefined {
    for (const module of this.#modules.values()) {
      const problem = module.body ? undefined : module.missingExport();
      if (problem) return problem;
    }
    return undefined;
  }

  /** Gives a real path, the name of a built-in module, or `EMPTY`. */
  resolve(specifier: string, from: string, style: Style): string {
    const { settings, cache, reader } = this.#context;
    const request = specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier.replaceAll("\\", "/");
    const alias = aliased(request, settings.alias);
    if (alias === EMPTY) return EMPTY;
    return cache.resolver.resolve(
      alias ?? request,
      alias === undefined ? from : settings.libraries.from,
      style,
      reader,
    );
  }

  /** Also for ES modules, because TypeScript that is compiled to CommonJS uses these beside `import`. */
  addRequire(scope: Scope, module: Module, program: Program): void {
    const require = (specifier: string): unknown => {
      const { commonJs, exports } = finishNow(this.#importByCall(specifier, module, program, "require"));
      return commonJs ? commonJs.exports : Object.defineProperty(exports, "__esModule", { value: true });
    };
    require.resolve = (specifier: string): string => this.resolve(specifier, module.file, "require");
    const { file } = this.#context.job.location;
    require.main = { id: ".", filename: file, path: path.dirname(file), exports: {} };
    require.cache = {};
    scope.set("require", require).set("__filename", module.file).set("__dirname", path.dirname(module.file));
  }

  /** Gives the module, linked with all that it imports. */
  #find(specifier: string, from: string, style: Style): Module {
    const [, name = specifier, query = ""] = /^(?!file:)(.+)(\?[\w&=.-]+)$/.exec(specifier) ?? [];
    const id = isOwnSpecifier(name) ? name : this.resolve(name, from, style);
    let module = this.#modules.get(id + query);
    if (module) return module;
    this.#modules.set(id + query, (module = new Module(id)));
    try {
      this.#open(module, query);
    } catch (thrown) {
      module.failure = linkFailure(thrown);
    }
    return module;
  }

  #open(module: Module, query: string): void {
    const { reader, settings } = this.#context;
    const { file } = module;
    const standIn = standInFor(file, query, reader);
    if (standIn) module.exports = standIn;
    else if (isOwnSpecifier(file)) module.body = (sync) => loadOwnModule(module, this.#context.state, this.#api, sync);
    else if (isForNode(file)) module.body = (sync) => this.#loadInstalled(module, sync);
    else if (file.endsWith(".json")) module.adopt(parseData(file, reader.bytes(file).bytes, settings.encoding));
    else if (!SCRIPT.test(file)) {
      const mend =
        sourceKind(file) === "regions"
          ? 'PreSharp.readData or PreSharp.readText for it, or give it an "alias" in the config'
          : "Include or PreSharp.render for it";
      throw new Problem("unresolvedImport", `${path.basename(file)} is not a module. Use ${mend}.`);
    } else if (sourceKind(file) === "generator") {
      module.body = (sync) => this.#runGenerator(module, reader.source(file).text, sync);
    } else module.body = this.#linkHelper(module);
  }

  /** A file that was published for bundlers, and that Node refuses, is loaded like one of the project's own. */
  *#loadInstalled(module: Module, sync: boolean): Steps<void> {
    try {
      return yield* loadWithNode(module, this.#context.state, sync);
    } catch (thrown) {
      if (!needsBundler(thrown) || !SCRIPT.test(module.file)) throw thrown;
    }
    const body = this.#linkHelper(module);
    yield* this.#evaluateImports(module, sync, this.#ancestorsOf(module));
    yield* body();
  }

  /** Gives the function that runs it. */
  #linkHelper(module: Module): () => Steps<void> {
    const { file } = module;
    const { resolver, sources } = this.#context.cache;
    const program = sources.programOf(file, this.#context.reader);
    const compilerOptions = resolver.tsconfigOf(file)?.tsconfig.compilerOptions;
    const scope: Scope = new Map(compilerOptions?.experimentalDecorators ? [DECORATOR_HELPERS] : []);
    if (program.code.includes("console")) scope.set("console", this.#context.console);
    this.addRequire(scope, module, program);

    // Whether it is CommonJS shows only when it has run, by what it has done with these.
    const untouched = {};
    const own = {
      id: file,
      filename: file,
      path: path.dirname(file),
      exports: untouched,
      require: scope.get("require"),
    };
    const isModule = /\.m[jt]s$/.test(file);
    if (!isModule) scope.set("module", own).set("exports", untouched);
    const lang = /\.[cm]?ts$/.test(file) ? "ts" : file.endsWith(".tsx") ? "tsx" : "jsx";
    const start = this.#link(module, program, scope, { role: "helper", lang, isModule, compilerOptions });
    const mayBeCommonJs = !isModule && !module.compiled?.hasExports;
    if (mayBeCommonJs) module.commonJs = own;
    return function* () {
      yield* start(module.compiled?.isStrict && !file.endsWith(".cts") ? undefined : untouched);
      const isUsed = own.exports !== untouched || Reflect.ownKeys(untouched).length > 0 || file.endsWith(".cjs");
      if (mayBeCommonJs && isUsed) module.adopt(own.exports);
    };
  }

  /** Compiles a program, defines its exports and finds its imports. Gives the function that runs the rest. */
  #link(module: Module, program: Program, scope: Scope, options: CompileOptions): (self?: object) => Steps<void> {
    const { cache, tracer, settings } = this.#context;
    const statically = (specifier: string, wanted?: { importedNames?: string[] }): Exports => {
      let target: Module;
      try {
        target = this.#find(specifier, program.origins?.get(specifier) ?? module.file, "import");
      } catch (thrown) {
        target = Object.assign(new Module(specifier), { failure: linkFailure(thrown) });
      }
      module.imports.push({ specifier, names: wanted?.importedNames ?? [], module: target });
      return target.exports;
    };
    const exportAll = (): void => {
      if (module.stars.push(module.imports.at(-1)?.module as Module) === 1) this.#withStars.push(module);
    };
    const dynamically = async (specifier: unknown): Promise<Exports> =>
      (await finish(this.#importByCall(String(specifier), module, program, "import"))).exports;
    if (/\b(?:import|export)\b/.test(program.userCode) || options.lang.endsWith("x")) {
      scope.set(HOOKS.import, statically).set(HOOKS.dynamicImport, dynamically).set(HOOKS.exportAll, exportAll);
      scope.set(HOOKS.exports, module.exports).set(HOOKS.define, Object.defineProperty);
      if (program.userCode.includes("meta")) scope.set(HOOKS.meta, this.#metaOf(module));
    }

    const compiled = (module.compiled = cache.compiler.compile(program, [...scope.keys()], options, settings));
    tracer.watch(compiled);
    const run = compiled.link([...scope.values()]);
    return function* (self) {
      const running = run(self);
      if (running) yield running;
      compiled.nameDefaultExport(module.exports);
    };
  }

  /** For `import()` and `require()`. */
  #importByCall(specifier: string, importer: Module, program: Program, style: Style): Steps<Module> {
    const { tracer } = this.#context;
    const site = new Error();
    const importing = this.import(specifier, importer, style === "require", style, program.origins?.get(specifier));
    return tracer.calledFrom(() => tracer.callerOf(site), importing);
  }

  #metaOf(module: Module): object {
    const { file } = module;
    const resolve = (specifier: string): string => {
      const id = this.resolve(specifier, file, "import");
      return path.isAbsolute(id) ? pathToFileURL(id).href : id;
    };
    const glob = globImports(file, this.#context.reader, (specifier, sync) => this.import(specifier, module, sync));
    const url = pathToFileURL(file).href;
    return { url, filename: file, dirname: path.dirname(file), resolve, env: { ...ENVIRONMENT }, glob };
  }

  #evaluate(module: Module, importer: Module, sync: boolean): Steps<void> {
    return this.#visit(module, importer, sync, this.#ancestorsOf(importer));
  }

  /** Runs a module after its imports. `seen` are those that wait for it, which it must not wait for in turn. */
  *#visit(module: Module, importer: Module, sync: boolean, seen: Set<Module>): Steps<void> {
    if (module.failure) throw module.failure.thrown;
    if (seen.has(module) || module.isLoaded) return;
    seen.add(module);
    if (module.body) {
      module.parent ??= importer;
      yield* this.#evaluateImports(module, sync, seen);
    }
    // Another import may have started it meanwhile.
    if (module.body) yield* this.#runBody(module, module.body, sync);
    else if (module.waiters) yield new Promise<void>((resolve) => module.waiters?.push(resolve));
    const { failure } = module as Module;
    if (failure) throw failure.thrown;
  }

  *#evaluateImports(module: Module, sync: boolean, seen: Set<Module>): Steps<void> {
    while (this.#starsGathered < this.#withStars.length) this.#withStars[this.#starsGathered++]?.gatherStars();
    for (const { specifier, module: target } of module.imports) {
      if (target.isLoaded) continue;
      const visiting = this.#visit(target, module, sync, seen);
      yield* this.#context.tracer.calledFrom(() => module.locateImport(specifier), visiting);
    }
  }

  *#runBody(module: Module, body: NonNullable<Module["body"]>, sync: boolean): Steps<void> {
    const namesBefore = Object.keys(module.exports).length;
    [module.body, module.waiters] = [undefined, []];
    try {
      yield* body(sync) ?? [];
    } catch (thrown) {
      module.failure = { thrown };
    }
    for (const wake of module.waiters) wake();
    module.waiters = undefined;
    // The names of a package or of CommonJS are known only now.
    const isStarred = (): boolean => this.#withStars.some(({ stars }) => stars.includes(module));
    if (Object.keys(module.exports).length > namesBefore && isStarred()) {
      for (const each of this.#withStars) each.gatherStars();
    }
  }

  #ancestorsOf(module: Module): Set<Module> {
    const ancestors = new Set<Module>();
    for (let each: Module | undefined = module; each && !ancestors.has(each); each = each.parent) ancestors.add(each);
    return ancestors;
  }
}

/** It is thrown when the module's turn comes to run. Its stack would point into linking code, which has no source. */
function linkFailure(thrown: unknown): Module["failure"] {
  if (isProblem(thrown)) thrown.stack = thrown.message;
  return { thrown };
}
