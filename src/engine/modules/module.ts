import { types } from "node:util";
import { Problem, type Location } from "../../diagnostics/diagnostic.js";
import { suggestion } from "../../diagnostics/suggest.js";
import { tokensOf } from "../../script/scanner.js";
import type { Compiled } from "../compile/compiler.js";
import type { Steps } from "./steps.js";

export type Exports = Record<string, unknown>;

/** One `import` or `export ... from` statement. */
export interface Import {
  specifier: string;
  names: string[];
  module: Module;
}

/** One instance of a module: a file of the project, a package or a stand-in. */
export class Module {
  readonly file: string;
  /** The module that was loading it when it began to run. */
  parent: Module | undefined;
  exports: Exports = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
  /** What `require` gives, where that is not `exports`. */
  commonJs: { exports: unknown } | undefined;
  readonly imports: Import[] = [];
  /** The targets of its `export *` statements. */
  readonly stars: Module[] = [];
  compiled: Compiled | undefined;
  /** Its code, until that has started. */
  body: ((sync: boolean) => Steps<void> | void) | undefined;
  /** Those who wait for its code, for as long as that runs. */
  waiters: (() => void)[] | undefined;
  failure: { thrown: unknown } | undefined;
  readonly #starred = new Set<string>();

  constructor(file: string, parent?: Module) {
    this.file = file;
    this.parent = parent;
  }

  get isLoaded(): boolean {
    return !this.body && !this.waiters && !this.failure;
  }

  /** Takes its exports from a `module.exports` or a namespace, as TypeScript's `esModuleInterop` has it. */
  adopt(exported: unknown): void {
    const source = Object(exported) as Exports;
    if (this.commonJs) this.commonJs.exports = exported;
    else this.commonJs = { exports: exported };
    for (const name in source) this.#forward(name, source, Object.hasOwn(source, name));
    const hasDefault = types.isModuleNamespaceObject(exported) || ("__esModule" in source && "default" in source);
    if (!hasDefault) this.#forward("default", { default: exported }, true);
  }

  /** Brings the names that come by `export *` up to date, through any cycle. */
  gatherStars(): void {
    for (const name of this.#starred) delete this.exports[name];
    this.#starred.clear();
    const seen = new Set<Module>([this]);
    const gather = (source: Module): void => {
      if (seen.has(source)) return;
      seen.add(source);
      for (const name of Object.keys(source.exports)) {
        if (name === "default" || source.#starred.has(name) || name in this.exports) continue;
        this.#starred.add(name);
        this.#forward(name, source.exports, true);
      }
      source.stars.forEach(gather);
    };
    this.stars.forEach(gather);
  }

  /** The first value that it imports and that is not there. A type is not there either, but is never used as a value. */
  missingExport(): Problem | undefined {
    for (const [index, { names }] of this.imports.entries()) {
      for (const name of names) {
        const problem = this.#whyMissing(index, name, new Set());
        if (problem && this.compiled?.needsValue(index, name)) return problem;
      }
    }
    return undefined;
  }

  /** Where `name` is imported from a specifier, or else the start of the statement that has the specifier. */
  locateImport(specifier: string, name?: string): Location {
    const { program } = this.compiled as Compiled;
    const tokens = tokensOf(program.code);
    const bare = (text: string): string => text.replaceAll("\\", "");
    const statements = tokens.flatMap(({ kind, text }, end) => {
      if (kind !== "string" || bare(text.slice(1, -1)) !== bare(specifier)) return [];
      if (!/^(from|import)$/.test(tokens[end - 1]?.text ?? "")) return [];
      const start = tokens.slice(0, end).findLastIndex((token) => /^(im|ex)port$/.test(token.text));
      return [tokens.slice(start, end)];
    });
    const withValues = statements.filter((statement) => statement[1]?.text !== "type");
    const named = withValues.flat().find(({ text }) => text === name);
    return program.locate((named ?? (withValues[0] ?? statements[0])?.[0])?.start ?? 0);
  }

  #whyMissing(index: number, name: string, seen: Set<Module>): Problem | undefined {
    const { specifier, module } = this.imports[index] as Import;
    if (!module.isLoaded || seen.has(module)) return undefined;
    if (name in module.exports) {
      const owner = module.#ownerOf(name, new Set());
      const reexport = owner?.compiled?.reexports.get(name);
      return reexport && (owner as Module).#whyMissing(...reexport, seen.add(module));
    }
    const hint = suggestion(name, Object.keys(module.exports)) || " Check the name.";
    const message = `"${specifier}" has no export "${name}".${hint}`;
    return new Problem("unresolvedImport", message, this.locateImport(specifier, name));
  }

  #ownerOf(name: string, seen: Set<Module>): Module | undefined {
    if (!this.#starred.has(name)) return this;
    seen.add(this);
    const source = this.stars.find((star) => !seen.has(star) && name in star.exports);
    return source && source.#ownerOf(name, seen);
  }

  #forward(name: string, source: Exports, enumerable: boolean): void {
    Object.defineProperty(this.exports, name, { enumerable, configurable: true, get: () => source[name] });
  }
}
