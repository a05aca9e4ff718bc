import type { Node } from "oxc-parser";
import { isProblem } from "../diagnostics/diagnostic.js";
import { isScriptFile } from "../regions/context.js";
import { isInstalled } from "../workspace/packages.js";
import { realPath } from "../workspace/paths.js";
import type { Call } from "./call.js";
import { declarationsIn, nameOf, parseScript, type Declaration, type Script } from "./syntax.js";

export interface Export {
  /** Equal for two exports of one thing. */
  origin: string;
  isType: boolean;
  /** Empty for a whole module, and for what comes from a package. */
  declarations: Declaration[];
  /** The module, where the export is `* as name`. */
  namespace?: string;
}

export interface Exports {
  byName: Map<string, Export>;
  /** False where some names are unknown: for CommonJS, or after `export *` from a package. */
  isComplete: boolean;
}

/** Finds what the project's modules export, through their re-exports, without running them. */
export class ExportFinder {
  readonly #call: Call;
  readonly #found = new Map<string, Exports>();

  constructor(call: Call) {
    this.#call = call;
  }

  /** Takes a module to export nothing. Gives the origin that an import of a name from it then has. */
  passOver(given: string): (name: string) => string {
    const file = realPath(given);
    this.#found.set(file, { byName: new Map(), isComplete: true });
    return (name) => originOf(file, name);
  }

  /** In a cycle, a module that is still being read shows the exports found so far. */
  exportsOf(given: string): Exports {
    const file = realPath(given);
    let exports = this.#found.get(file);
    if (exports) return exports;
    this.#found.set(file, (exports = { byName: new Map(), isComplete: true }));
    const script = parseScript(file, this.#call.api.readText(given));
    const declarations = declarationsIn(script);
    for (const statement of script.program.body) this.#read(statement, script, declarations, exports);
    if (exports.byName.size === 0 && /^\s*(module\.exports|exports\.\w+ =|export =)/m.test(script.text)) {
      exports.isComplete = false;
    }
    return exports;
  }

  #read(statement: Node, script: Script, declarations: Declaration[], exports: Exports): void {
    const { byName } = exports;
    const own = (name: string): Export => this.#local(name, script, declarations);
    const declared = (): string[] => declarationsIn(script, [statement]).map(({ name }) => name);

    if (statement.type === "ExportDefaultDeclaration") {
      const { declaration } = statement;
      byName.set("default", own(declaration.type === "Identifier" ? declaration.name : (declared()[0] ?? "default")));
    } else if (statement.type === "ExportNamedDeclaration") {
      for (const name of declared()) byName.set(name, own(name));
      for (const { local, exported, exportKind } of statement.specifiers) {
        const name = nameOf(local) as string;
        const found = statement.source ? this.#imported(name, statement.source.value, script) : own(name);
        byName.set(nameOf(exported) as string, asTypeIf(found, exportKind, statement.exportKind));
      }
    } else if (statement.type === "ExportAllDeclaration") {
      const { source, exported, exportKind } = statement;
      if (exported) {
        byName.set(nameOf(exported) as string, asTypeIf(this.#imported("*", source.value, script), exportKind));
        return;
      }
      const file = this.#projectModule(source.value, script);
      const theirs = file === undefined ? undefined : this.exportsOf(file);
      exports.isComplete &&= theirs?.isComplete ?? false;
      for (const [name, found] of theirs?.byName ?? []) {
        if (name !== "default" && !byName.has(name)) byName.set(name, asTypeIf(found, exportKind));
      }
    }
  }

  #local(name: string, script: Script, all: Declaration[]): Export {
    const declarations = all.filter((each) => each.name === name);
    for (const statement of declarations.length > 0 ? [] : script.program.body) {
      if (statement.type !== "ImportDeclaration") continue;
      const specifier = statement.specifiers.find(({ local }) => local.name === name);
      if (!specifier) continue;
      const isNamed = specifier.type === "ImportSpecifier";
      const whole = specifier.type === "ImportDefaultSpecifier" ? "default" : "*";
      const found = this.#imported(
        isNamed ? (nameOf(specifier.imported) as string) : whole,
        statement.source.value,
        script,
      );
      return asTypeIf(found, statement.importKind, isNamed ? specifier.importKind : undefined);
    }
    const isType = declarations.length > 0 && declarations.every(({ node }) => isTypeOnly(node));
    return { origin: originOf(script.file, name), isType, declarations };
  }

  #imported(name: string, specifier: string, script: Script): Export {
    const file = this.#projectModule(specifier, script);
    const unknown = { origin: originOf(file ?? specifier, name), isType: false, declarations: [] };
    if (file === undefined) return unknown;
    return name === "*" ? { ...unknown, namespace: file } : (this.exportsOf(file).byName.get(name) ?? unknown);
  }

  /** A package's built code is not followed, since it no longer has the types. */
  #projectModule(specifier: string, { file: from }: Script): string | undefined {
    const isRelative = specifier.startsWith(".");
    const declarationFile = `${specifier.replace(/\.js$/, "")}.d.ts`;
    for (const request of isRelative ? [declarationFile, specifier] : [specifier]) {
      try {
        const file = this.#call.host.resolve(request, from);
        if (isScriptFile(file) && !isInstalled(file) && (isRelative || /tsx?$/.test(file))) return file;
      } catch (thrown) {
        if (!isProblem(thrown)) throw thrown;
      }
    }
    return undefined;
  }
}

function originOf(module: string, name: string): string {
  return `${module}\0${name}`;
}

function asTypeIf(found: Export, ...kinds: (string | null | undefined)[]): Export {
  return kinds.includes("type") ? { ...found, isType: true } : found;
}

/** Whether a declaration leaves nothing in the compiled code. */
function isTypeOnly(node: Node | null): boolean {
  if (node?.type === "ExportNamedDeclaration") return isTypeOnly(node.declaration);
  if (node?.type === "TSModuleDeclaration") return (node.body?.body ?? []).every(isTypeOnly);
  if (node?.type === "TSEnumDeclaration") return node.const && node.declare;
  return node?.type === "TSInterfaceDeclaration" || node?.type === "TSTypeAliasDeclaration";
}
