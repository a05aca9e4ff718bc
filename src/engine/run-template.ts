import path from "node:path";
import { isProblem, Problem, startOf, warning, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { wholeFile, type TemplateText } from "../regions/template-text.js";
import type { Directive } from "../template/directives.js";
import { emit, RUNTIME } from "../template/emit.js";
import { byLines, expand, MAX_DEPTH } from "../template/expand.js";
import { sourceKind } from "../workspace/source-kind.js";
import type { Program } from "../template/program.js";
import { installedPackage } from "../workspace/packages.js";
import { resolveInput } from "../workspace/paths.js";
import { isReserved, shadowGlobals, wordsIn, type Scope } from "./api/globals.js";
import { setCurrentHost } from "./api/host.js";
import { Outputs, Sink } from "./api/outputs.js";
import { createApi } from "./api/presharp.js";
import { TemplateRuntime } from "./api/runtime.js";
import type { PreSharp } from "./api/types.js";
import { recordChance, unrecorded } from "./isolation/chance.js";
import type { JobContext } from "./job-context.js";
import { Loader } from "./modules/loader.js";
import { Module } from "./modules/module.js";
import { isOwnSpecifier } from "./modules/packages.js";
import { finish, type Steps } from "./modules/steps.js";
import { failedResult, type Job, type JobResult } from "./protocol.js";

const MAX_WARNINGS = 1000;
/** Taken before the clock is observed, so that its reads do not count as the template's. */
const { now } = Date;
const IMPORT_REQUIRE = /\bimport\s+[^\s=]+\s*=\s*require\s*\(/;

/** A template as code that is yet to be compiled. */
interface Emitted {
  program: Program;
  /** Its literal text, which the code writes by index. */
  texts: string[];
  words: Set<string>;
  directives: Directive[];
}

/** Runs one template, with all that it imports and renders. */
export function runTemplate(context: JobContext): Promise<() => JobResult> {
  return new RunningTemplate(context).run();
}

class RunningTemplate {
  readonly #context: JobContext;
  readonly #outputs: Outputs;
  readonly #api: PreSharp;
  readonly #loader: Loader;
  readonly #root: Module;
  readonly #warnings: Diagnostic[] = [];
  readonly #rendered = new Map<string, Emitted>();
  #outputDirective: Directive | undefined;
  #libraryFailure: { thrown: unknown } | undefined;

  constructor(context: JobContext) {
    const { job, tracer } = context;
    this.#context = context;
    this.#outputs = new Outputs(
      job.kind !== "generator",
      job.settings.tracesOutput ? () => tracer.callerOf(new Error()) : undefined,
    );
    this.#api = createApi(context, {
      outputs: this.#outputs,
      render: (file, params) => this.#render(file, params),
      warn: (message) => {
        if (this.#warnings.length >= MAX_WARNINGS) return;
        this.#warnings.push(warning("warned", message, tracer.callerOf(new Error())));
      },
    });
    this.#loader = new Loader(context, this.#api, (module, text, sync) =>
      this.#evaluate(this.#emit(wholeFile(module.file, text), "imported"), module, sync),
    );
    this.#root = new Module(job.template.file);
    if (job.kind === "generator") this.#loader.registerRunning(this.#root);
  }

  async run(): Promise<() => JobResult> {
    const { job, settings, cache, reader, tracer } = this.#context;
    const outputs = this.#outputs;
    const chanceReads = recordChance();
    const deadline = cache.compiler.isDebuggerAttached ? Infinity : now() + settings.timeout * 1000;
    let ifSilent: { message: string; site: Error } | undefined;
    const idle = (message: string, site: Error): void =>
      void this.#warnings.push(warning("idlePreset", message, tracer.callerOf(site)));
    setCurrentHost({
      file: job.template.file,
      encoding: settings.encoding,
      read: (file) => cache.view.read(reader.record(file)),
      track: (file) => void reader.record(file),
      glob: (folder, patterns) => reader.glob({ folder, patterns }),
      resolve: (specifier, from) => this.#loader.resolve(specifier, from, "import"),
      tsconfigsOf: (file) => cache.resolver.tsconfigOf(file)?.tsconfigFilePaths ?? [],
      timeLeft: () => deadline - now(),
      memory: cache.memory,
      cacheFolder: settings.cacheFolder,
      unrecorded,
      warnOfPreset: (message, options) => {
        if (options?.ifSilent) ifSilent ??= { message, site: new Error() };
        else if (this.#warnings.length < MAX_WARNINGS) idle(message, new Error());
      },
      api: this.#api,
    });
    let failure = await this.#context.guard(async () => {
      await finish(this.#evaluate(this.#emit(job.template, job.kind), this.#root, false));
      await outputs.finished();
      outputs.close();
    });
    outputs.close();
    setCurrentHost(undefined);
    recordChance();

    return () => {
      // A template runs on without a library or an export, because it may be the one that generates them.
      const wanting = this.#libraryFailure?.thrown ?? this.#loader.missingExport();
      const cause = wanting === undefined ? undefined : [tracer.diagnose(wanting)];
      try {
        if (!failure) {
          const written = outputs.collect(job, this.#outputDirective, (site) => tracer.callerOf(site));
          const isSilent = (): boolean =>
            !written.jsonValues?.length && [written, ...written.outputs].every(({ text }) => text.trim() === "");
          if (ifSilent && isSilent()) idle(ifSilent.message, ifSilent.site);
          const ifStale = [...chanceReads].map(([source, site]) => unsteady(source, tracer.callerOf(site)));
          const diagnostics = cause ?? this.#warnings;
          return { inputs: reader.inputs, diagnostics, ifStale, isProvisional: cause !== undefined, ...written };
        }
      } catch (thrown) {
        failure = { thrown };
      }
      return failedResult(cause ?? [...this.#warnings, tracer.diagnose(failure.thrown)], reader.inputs);
    };
  }

  #render(file: string, params: unknown): Promise<string> {
    const outputs = this.#outputs;
    const depth = outputs.renderDepth + 1;
    if (depth > MAX_DEPTH) {
      const message = `Renders nest more than ${MAX_DEPTH} deep. Look for a template that renders itself without end.`;
      throw new Problem("tooDeep", message);
    }
    let emitted = this.#rendered.get(file);
    if (!emitted) {
      const source = this.#context.reader.source(file);
      this.#rendered.set(file, (emitted = this.#emit(wholeFile(source.file, source.text), "rendered")));
    }
    const sink = new Sink();
    const body = async (): Promise<string> => {
      const module = new Module(emitted.program.file, this.#root);
      await finish(this.#evaluate(emitted, module, false, new Map([["params", params]])));
      return outputs.release(sink);
    };
    return outputs.capture(sink, body, depth);
  }

  #emit(template: TemplateText, role: Job["kind"] | "imported" | "rendered"): Emitted {
    const { reader, cache, settings } = this.#context;
    const expanded = expand(template, reader.source);
    const only = (name: Directive["name"], isAllowed: boolean, place: string): Directive | undefined => {
      const [first, second] = expanded.directives.filter((directive) => directive.name === name);
      if (first && !isAllowed) throw new Problem("misplacedDirective", `${name} belongs in ${place}.`, first.location);
      if (second) throw new Problem("misplacedDirective", `${name} is given twice. Remove one.`, second.location);
      return first;
    };
    const output = only("Output", role === "templateFile", "a template file. Here, call PreSharp.setOutput");
    const isGenerator = sourceKind(template.file) === "generator";
    const entryPoint = only("EntryPoint", isGenerator, "a generator, a file named *.presharp.ts");
    this.#outputDirective ??= output;

    const texts: string[] = [];
    const program = emit(
      cache.compiler.isDebuggerAttached || settings.tracesOutput ? byLines(expanded) : expanded,
      role === "generator" ? entryPoint : undefined,
      cache.compiler.keepsSource(settings) ? undefined : texts,
    );
    return { program, texts, words: wordsIn(program.userCode), directives: expanded.directives };
  }

  /** Fills the template's scope, loads its imports, and runs it. */
  *#evaluate(emitted: Emitted, module: Module, sync: boolean, extras: Scope = new Map()): Steps<void> {
    const { program, texts, words, directives } = emitted;
    const [context, loader] = [this.#context, this.#loader];
    const { tracer, settings } = context;
    const isGenerator = sourceKind(program.file) === "generator";
    const scope: Scope = isGenerator
      ? new Map()
      : shadowGlobals(words, () => ({ PreSharp: this.#api, console: context.console }));
    if (words.has("console")) scope.set("console", context.console);
    if (isGenerator || IMPORT_REQUIRE.test(program.userCode)) loader.addRequire(scope, module, program);

    function* addExports(specifier: string, at: Location): Steps<void> {
      const importing = loader.import(specifier, new Module(at.file, module), sync);
      const { exports } = yield* tracer.calledFrom(() => at, importing);
      for (const name of Object.keys(exports)) if (words.has(name) && !isReserved(name)) scope.set(name, exports[name]);
    }
    for (const specifier of settings.libraries.specifiers) {
      try {
        yield* addExports(specifier, startOf(settings.libraries.from));
      } catch (thrown) {
        this.#libraryFailure ??= { thrown };
      }
    }
    for (const directive of directives) {
      if (directive.name === "Import") yield* addExports(directive.value, directive.location);
      else this.#obey(directive);
    }

    for (const [name, value] of extras) scope.set(name, value);
    scope.set("PreSharp", this.#api).set(RUNTIME, new TemplateRuntime(texts, this.#outputs, tracer));
    const role = module === this.#root ? "root" : "template";
    yield* loader.runTemplate(module, program, scope, { role, hidesGlobals: !isGenerator, sync });
  }

  #obey({ name, value, location }: Directive): void {
    const { reader, cache } = this.#context;
    const folder = path.dirname(location.file);
    try {
      // A package may have no main module: only subpaths, types or a command.
      if (name === "Assembly" && !isOwnSpecifier(value) && !installedPackage(value, folder)) {
        this.#loader.resolve(value, location.file, "import");
      }
      if (name !== "Input") return;
      const literal = reader.record(resolveInput(folder, value));
      const isGlob = /[*?[{(]/.test(value) && !cache.view.read(literal);
      for (const file of isGlob ? reader.glob({ folder, patterns: [value] }) : [])
        reader.record(path.resolve(folder, file));
    } catch (thrown) {
      throw isProblem(thrown) ? thrown.calledFrom(location, "called from here") : thrown;
    }
  }
}

function unsteady(source: string, location: Location): Diagnostic {
  const message = `The output is stale, and its template reads ${source} here, so it may never stay up to date. Take the value from a file or from -D.`;
  return warning("unsteady", message, location);
}
