import path from "node:path";
import { Problem, startOf, warning, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { wholeFile, type TemplateText } from "../regions/template-text.js";
import type { PreSharp } from "../template-api.js";
import type { Directive } from "../template/directives.js";
import { emit, RUNTIME } from "../template/emit.js";
import { expand, MAX_DEPTH } from "../template/expand.js";
import { sourceKind, TEMPLATE_SUFFIX } from "../template/kinds.js";
import type { Program } from "../template/program.js";
import { MAX_SIZE } from "../workspace/disk.js";
import { installedPackage } from "../workspace/packages.js";
import { resolveGiven, resolveInput } from "../workspace/paths.js";
import { createApi } from "./api.js";
import { byLines } from "./debug.js";
import { consoleTo, isReserved, shadowGlobals, type Scope } from "./globals.js";
import type { Host } from "./host.js";
import { failedResult, type Job, type JobResult, type Output } from "./job.js";
import { Modules, newModule, type Importer, type Module } from "./modules.js";
import { Outputs, outputTooLarge, Sink } from "./outputs.js";
import { isOwnSpecifier } from "./packages.js";
import { NEEDS_ISOLATION } from "./purity.js";
import { Reader } from "./reader.js";
import { TemplateRuntime } from "./runtime.js";
import { after, type MaybePromise, type Sandbox } from "./sandbox.js";
import { Tracer } from "./tracer.js";

const MAX_WARNINGS = 1000;
const IMPORT_REQUIRE = /\bimport\s+[^\s=]+\s*=\s*require\s*\(/;

interface Prepared {
  program: Program;
  texts: string[];
  words: Set<string>;
  directives: Directive[];
  isGenerator: boolean;
  /** The template of the job itself, as against one that it imports or renders. */
  isRoot: boolean;
}

/** One run of one template, with all that it imports and renders. */
export class Execution implements Importer {
  readonly sandbox: Sandbox;
  readonly reader: Reader;
  readonly tracer: Tracer;
  readonly outputs: Outputs;
  readonly api: PreSharp;
  /** Set even when the template catches the signal. */
  needsIsolation = false;
  altersProcess = false;

  readonly #job: Job;
  readonly #pureOnly: boolean;
  readonly #log: (text: string) => void;
  readonly #warnings: Diagnostic[] = [];
  readonly #rendered = new Map<string, Prepared>();
  #modules: Modules | undefined;
  #console: Console | undefined;
  #outputDirective: Directive | undefined;
  #libraryFault: Diagnostic | undefined;

  /** With `pureOnly` it is synchronous, and gives up at the first code that is not pure. */
  constructor(job: Job, sandbox: Sandbox, pureOnly: boolean, log: (text: string) => void) {
    this.#job = job;
    this.#pureOnly = pureOnly;
    this.#log = log;
    this.sandbox = sandbox;
    this.reader = new Reader(sandbox.view, sandbox.settings);
    this.tracer = new Tracer(job.location);
    this.outputs = new Outputs(job.kind !== "generator");
    this.api = createApi({
      file: job.template.file,
      settings: sandbox.settings,
      reader: this.reader,
      outputs: this.outputs,
      render: (file, params) => this.#render(file, params),
      warn: (message) => {
        if (this.#warnings.length >= MAX_WARNINGS) return;
        this.#warnings.push(warning("warned", message, this.tracer.callerOf(new Error())));
      },
    });
  }

  get host(): Host {
    const { view, settings } = this.sandbox;
    const read = (file: string): Buffer | undefined => view.read(this.reader.record(file));
    return {
      file: this.api.file,
      encoding: settings.encoding,
      read,
      hasPendingChanges: view.changes.size > 0,
      api: this.api,
    };
  }

  start(): unknown {
    const { template, kind } = this.#job;
    const module = kind === "generator" ? this.#loader.register(template.file) : undefined;
    return this.#run(this.#prepare(template, kind), module, this.#pureOnly);
  }

  /** After `start` has finished. */
  result(): JobResult {
    const { outputs } = this;
    if (outputs.lateWrite) throw outputs.lateWrite;
    const files: Output[] = [...outputs.files].map(([file, { sink, site }]) => {
      return { file, text: sink.text, location: this.tracer.callerOf(site) };
    });
    let text = outputs.own?.text ?? "";
    let ownFile: string | undefined;
    if (this.#job.kind === "templateFile" && (files.length === 0 || text.trim() !== "")) {
      const own = { ...this.#ownOutput(), text };
      [ownFile, text] = [own.file, ""];
      files.unshift(own);
    }

    const [header, footer] = [outputs.headers, outputs.footers].map((sinks) => sinks.map((sink) => sink.text).join(""));
    let size = this.#job.kind === "region" ? Buffer.byteLength(text) : 0;
    for (const file of files) {
      file.text = `${header}${file.text}${footer}`;
      if ((size += Buffer.byteLength(file.text)) > MAX_SIZE) break;
    }
    if (size > MAX_SIZE) throw outputTooLarge();
    return {
      text,
      outputs: files,
      ...(ownFile && { ownFile }),
      inputs: this.reader.inputs,
      diagnostics: this.#libraryFault ? [this.#libraryFault] : this.#warnings,
      ...(this.#libraryFault && { isProvisional: true }),
    };
  }

  failure(thrown: unknown): JobResult {
    const diagnostics = this.#libraryFault ? [this.#libraryFault] : [...this.#warnings, this.tracer.diagnose(thrown)];
    return failedResult(diagnostics, this.reader.inputs);
  }

  console(): Console {
    return (this.#console ??= consoleTo(this.#log));
  }

  beforeImpure(altersProcess = false): void {
    this.altersProcess ||= altersProcess;
    if (!this.#pureOnly) return;
    this.needsIsolation = true;
    throw NEEDS_ISOLATION;
  }

  runGenerator(file: string, text: string, module: Module, sync: boolean): unknown {
    return this.#run(this.#prepare(wholeFile(file, text), "imported"), module, sync);
  }

  get #loader(): Modules {
    return (this.#modules ??= new Modules(this));
  }

  #ownOutput(): { file: string; location: Location } {
    const { file } = this.#job.template;
    const directive = this.#outputDirective;
    return directive
      ? { file: resolveGiven(path.dirname(file), directive.value), location: directive.location }
      : { file: file.slice(0, -TEMPLATE_SUFFIX.length), location: this.#job.location };
  }

  #render(file: string, params: unknown): Promise<string> {
    this.beforeImpure();
    const depth = this.outputs.renderDepth + 1;
    if (depth > MAX_DEPTH) {
      throw new Problem(
        "tooDeep",
        `Renders nest more than ${MAX_DEPTH} deep. Look for a template that renders itself without end.`,
      );
    }
    let prepared = this.#rendered.get(file);
    if (!prepared) {
      const source = this.reader.source(file);
      this.#rendered.set(file, (prepared = this.#prepare(wholeFile(source.file, source.text), "rendered")));
    }
    const sink = new Sink();
    const body = async (): Promise<string> => {
      await this.#run(prepared, undefined, false, new Map([["params", params]]));
      return this.outputs.release(sink);
    };
    return this.outputs.capture(sink, body, depth);
  }

  #prepare(template: TemplateText, role: Job["kind"] | "imported" | "rendered"): Prepared {
    const expanded = expand(template, this.reader.source);
    const isGenerator = sourceKind(template.file) === "generator";
    const only = (name: Directive["name"], isAllowed: boolean, place: string): Directive | undefined => {
      const [first, second] = expanded.directives.filter((directive) => directive.name === name);
      if (first && !isAllowed) throw new Problem("misplacedDirective", `${name} belongs in ${place}.`, first.location);
      if (second) throw new Problem("misplacedDirective", `${name} is given twice. Remove one.`, second.location);
      return first;
    };
    const output = only("Output", role === "templateFile", "a template file. Here, call PreSharp.setOutput");
    const entryPoint = only("EntryPoint", isGenerator, "a generator, a file named *.presharp.ts");
    this.#outputDirective ??= output;

    const texts: string[] = [];
    const program = emit(
      this.sandbox.debuggerAttached ? byLines(expanded) : expanded,
      role === "generator" ? entryPoint : undefined,
      this.sandbox.compiler.isDebugging ? undefined : texts,
    );
    const { words, pure, altersProcess } = this.sandbox.survey(program.userCode);
    if (isGenerator || !pure) this.beforeImpure(altersProcess);
    return { program, texts, words, directives: expanded.directives, isGenerator, isRoot: role === this.#job.kind };
  }

  #run(
    { program, texts, words, directives, isGenerator, isRoot }: Prepared,
    module: Module | undefined,
    sync: boolean,
    extras: Scope = new Map(),
  ): unknown {
    const scope: Scope = isGenerator
      ? new Map()
      : shadowGlobals(words, () => ({ PreSharp: this.api, console: this.console() }));
    if (words.has("console")) scope.set("console", this.console());
    if (isGenerator || words.has("import") || words.has("export")) {
      const own = module ?? newModule(program.file);
      const { origins, userCode } = program;
      const names = isGenerator || IMPORT_REQUIRE.test(userCode) ? this.#loader.commonJsNames(own, origins) : [];
      for (const [name, value] of [...this.#loader.hooks(own, sync, true, origins), ...names]) scope.set(name, value);
    }

    const { specifiers, from } = this.sandbox.settings.libraries;
    const addExports = (specifier: string, importer: Module): MaybePromise<void> =>
      after(this.#loader.import(specifier, importer, sync), (exports) => {
        for (const name of Object.keys(exports))
          if (words.has(name) && !isReserved(name)) scope.set(name, exports[name]);
      });
    let ready: MaybePromise<void> = undefined;
    for (const specifier of specifiers) {
      ready = after(ready, () => this.#tryLibrary(() => addExports(specifier, newModule(from, module))));
    }
    for (const directive of directives) {
      const importer = newModule(directive.location.file, module);
      const obey = (): MaybePromise<void> => this.#obey(directive, () => addExports(directive.value, importer));
      ready = after(ready, () => this.tracer.at(directive.location, obey));
    }

    return after(ready, () => {
      for (const [name, value] of extras) scope.set(name, value);
      scope.set("PreSharp", this.api).set(RUNTIME, new TemplateRuntime(texts, this.outputs, this.tracer));
      const options = { lang: "ts" as const, parameters: [...scope.keys()], sync, isRoot };
      const compiled = this.sandbox.compiler.compile(program, options);
      this.tracer.watch(compiled, !isGenerator);
      return compiled.run([...scope.values()]);
    });
  }

  /** The template fails with its library, but runs first: it may be the one that generates what the library imports. */
  #tryLibrary(addExports: () => MaybePromise<void>): MaybePromise<void> {
    const note = (thrown: unknown): void => {
      if (this.needsIsolation) throw thrown;
      this.#libraryFault ??= this.tracer.diagnose(thrown);
    };
    try {
      const added = this.tracer.at(startOf(this.sandbox.settings.libraries.from), addExports);
      return added instanceof Promise ? added.catch(note) : added;
    } catch (thrown) {
      return note(thrown);
    }
  }

  #obey({ name, value, location }: Directive, addExports: () => MaybePromise<void>): MaybePromise<void> {
    if (name === "Import") return addExports();
    // A package may have no main module: only subpaths, types or a command.
    if (name === "Assembly" && !isOwnSpecifier(value) && !installedPackage(value, path.dirname(location.file))) {
      this.#loader.resolve(value, location.file, "import");
    }
    if (name === "Input") {
      const folder = path.dirname(location.file);
      const literal = this.reader.record(resolveInput(folder, value));
      const isGlob = /[*?[{(]/.test(value) && !this.sandbox.view.read(literal);
      for (const file of isGlob ? this.reader.glob({ folder, patterns: [value] }) : [])
        this.reader.record(path.resolve(folder, file));
    }
  }
}
