import path from "node:path";
import type { ImportDeclaration, SourceFile } from "typescript/ast";
import type { Checker, Symbol as TsSymbol } from "typescript/sync";
import { isReserved, wordsIn } from "../engine/api/globals.js";
import type { JobSettings } from "../config/settings.js";
import { stringLiteral } from "../template/emit.js";
import { ImportRewriter } from "../template/rewrites.js";
import type { Connection } from "../typescript/connection.js";
import type { Unit } from "./units.js";

/** The modules whose exports are in scope, from `libraries` and `Import` directives. A later one wins. */
export function librariesOf({ program, imports }: Unit, { libraries }: JobSettings): string[] {
  const rewriter = new ImportRewriter(program.file);
  return [...libraries.specifiers, ...imports.map(({ location, value }) => rewriter.rebase(location.file, value))].map(
    (specifier) => (path.isAbsolute(specifier) ? specifier.replaceAll(path.sep, "/") : specifier),
  );
}

/** A template's code with each library imported whole, to ask what they export. Imports go last, so no offset moves. */
export function withNamespaces({ program }: Unit, libraries: string[]): string {
  const rows = libraries.map(
    (library, index) => `import * as __presharpLibrary${index} from ${stringLiteral(library)};`,
  );
  return `${program.code}\n;${rows.join("\n")}`;
}

export interface ModuleText {
  text: string;
  /** A library has no types, so any unknown name may be one of its exports. */
  hasUntypedLibrary: boolean;
}

/** TypeScript cannot import all names at once, so each name that a template uses is imported by itself. */
export class LibraryImporter {
  readonly #connection: Connection;
  readonly #checker: Checker;
  readonly #exports = new Map<TsSymbol, string[]>();

  constructor(connection: Connection, checker: Checker) {
    this.#connection = connection;
    this.#checker = checker;
  }

  /** `source` is the module as `withNamespaces` made it. */
  withImports({ program, isRendered }: Unit, source: SourceFile, libraries: string[]): ModuleText {
    const { ts, ast } = this.#connection;
    const declarations = source.statements
      .filter(ast.isImportDeclaration)
      .filter(({ end }) => end > program.code.length);
    const words = wordsIn(program.userCode);
    for (const taken of ["PreSharp", ...(isRendered ? ["params"] : [])]) words.delete(taken);

    const origins = new Map<string, string>();
    let hasUntypedLibrary = false;
    for (const [index, declaration] of declarations.entries()) {
      const names = this.#exportsOf(declaration);
      hasUntypedLibrary ||= !names;
      for (const name of names ?? []) if (words.has(name)) origins.set(name, libraries[index] as string);
    }
    // What the template declares itself hides the library's.
    const meanings = ts.SymbolFlags.Value | ts.SymbolFlags.Type | ts.SymbolFlags.Namespace | ts.SymbolFlags.Alias;
    const rows = [...origins]
      .filter(([name]) => !isReserved(name) && !this.#checker.resolveName(name, meanings, source, true))
      .map(([name, library]) => `import { ${name} } from ${stringLiteral(library)};`);
    return { text: `${program.code}\n;${rows.join("\n")}`, hasUntypedLibrary };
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
