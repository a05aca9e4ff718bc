import path from "node:path";
import type { ImportDeclaration, SourceFile } from "typescript/ast";
import type { Checker, Symbol as TsSymbol } from "typescript/sync";
import { isReserved, wordsIn } from "../engine/api/globals.js";
import type { JobSettings } from "../config/settings.js";
import { stringLiteral } from "../template/emit.js";
import { ImportRewriter } from "../template/rewrites.js";
import type { Connection } from "../typescript/connection.js";
import type { TemplateModule } from "./units.js";

/** The modules whose exports are in scope, from `libraries` and `Import` directives. A later one wins. */
export function librariesOf({ program, imports }: TemplateModule, { libraries }: JobSettings): string[] {
  const rewriter = new ImportRewriter(program.file);
  return [...libraries.specifiers, ...imports.map(({ location, value }) => rewriter.rebase(location.file, value))].map(
    (specifier) => (path.isAbsolute(specifier) ? specifier.replaceAll(path.sep, "/") : specifier),
  );
}

/** Imports each library whole, to ask what they export. Imports go after a template's code, so that no offset moves. */
export function namespaceImports(libraries: string[]): string {
  const rows = libraries.map(
    (library, index) => `import * as __presharpLibrary${index} from ${stringLiteral(library)};`,
  );
  return `\n;${rows.join("\n")}`;
}

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) && !isReserved(name);
}

export interface Imports {
  text: string;
  /** A library has no types, so any unknown name may be one of its exports. */
  hasUntypedLibrary: boolean;
}

/** TypeScript cannot import all names at once, so each name is imported by itself. */
export class LibraryImporter {
  readonly #connection: Connection;
  readonly #checker: Checker;
  readonly #exports = new Map<TsSymbol, string[]>();

  constructor(connection: Connection, checker: Checker) {
    this.#connection = connection;
    this.#checker = checker;
  }

  /** In `source`, the `namespaceImports` follow the template's code. */
  importsFor(
    { program, isRendered }: TemplateModule,
    source: SourceFile,
    libraries: string[],
    which: "used" | "all",
  ): Imports {
    const { ts, ast } = this.#connection;
    const declarations = source.statements
      .filter(ast.isImportDeclaration)
      .filter(({ end }) => end > program.code.length)
      .slice(0, libraries.length);
    const words = wordsIn(program.userCode);
    const isFree = (name: string): boolean =>
      isIdentifier(name) && name !== "PreSharp" && !(isRendered && name === "params");

    const origins = new Map<string, number>();
    let hasUntypedLibrary = false;
    for (const [index, declaration] of declarations.entries()) {
      const names = this.#exportsOf(declaration);
      hasUntypedLibrary ||= !names;
      for (const name of names ?? [])
        if ((which === "all" || words.has(name)) && isFree(name)) origins.set(name, index);
    }
    // What the template declares itself hides the library's.
    const meanings = ts.SymbolFlags.Value | ts.SymbolFlags.Type | ts.SymbolFlags.Namespace | ts.SymbolFlags.Alias;
    const isDeclared = (name: string): boolean =>
      this.#checker
        .resolveName(name, meanings, source, true)
        ?.declarations.some((each) => (each.resolve()?.pos ?? 0) < program.code.length) ?? false;
    const names = [...origins.keys()].filter((name) => !(words.has(name) && isDeclared(name)));
    const rows = libraries.map(
      (library, index) =>
        `import { ${names.filter((name) => origins.get(name) === index).join(", ")} } from ${stringLiteral(library)};`,
    );
    return { text: `\n;${rows.join("\n")}`, hasUntypedLibrary };
  }

  #exportsOf({ moduleSpecifier, importClause }: ImportDeclaration): string[] | undefined {
    const checker = this.#checker;
    const module = checker.getSymbolAtLocation(moduleSpecifier);
    if (!module || !importClause?.namedBindings) return undefined;
    let names = this.#exports.get(module);
    if (!names) {
      // Types are only among the exports; the members of JSON and of `export =` only among the properties.
      const properties = checker.getTypeAtLocation(importClause.namedBindings).getProperties();
      names = [...checker.getExportsOfModule(module), ...properties].map(({ name }) => name);
      this.#exports.set(module, names);
    }
    return names;
  }
}
