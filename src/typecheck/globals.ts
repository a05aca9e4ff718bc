import type { Identifier, Node, SourceFile } from "typescript/ast";
import type { Checker } from "typescript/sync";
import { hiddenGlobalAdvice, isHiddenGlobal } from "../engine/api/globals.js";
import { RUNTIME } from "../template/emit.js";
import type { Connection } from "../typescript/connection.js";
import type { Fault } from "./fault.js";
import type { TemplateModule } from "./units.js";

const COMMON_JS = new Set(["require", "__filename", "__dirname"]);

/** Whether the template has that global when it runs. */
export function hasGlobal({ isGenerator, isRendered }: TemplateModule, name: string): boolean {
  if (name === "params") return isRendered;
  if (name === "PreSharp" || name === RUNTIME) return true;
  if (isGenerator) return Object.hasOwn(globalThis, name) || COMMON_JS.has(name);
  return name === "globalThis" || (Object.hasOwn(globalThis, name) && !isHiddenGlobal(name));
}

/** Reports a template's use of a hidden global. TypeScript cannot: helpers are in the same program, and may use them. */
export class GlobalsJudge {
  readonly #connection: Connection;
  readonly #checker: Checker;
  readonly #declared: Set<string>;

  /** `script` declares nothing but globals. */
  constructor(connection: Connection, checker: Checker, script: SourceFile) {
    this.#connection = connection;
    this.#checker = checker;
    this.#declared = new Set(
      checker.getSymbolsInScope(script, connection.ts.SymbolFlags.Value).map(({ name }) => name),
    );
  }

  faultsAmong(nodes: Node[], unit: TemplateModule): Fault[] {
    const { ast, ts } = this.#connection;
    const meanings = ts.SymbolFlags.Value | ts.SymbolFlags.ExportValue | ts.SymbolFlags.Alias;
    return nodes.filter(ast.isIdentifier).flatMap((node) => {
      const name = node.text;
      const isNodes = isHiddenGlobal(name) || COMMON_JS.has(name);
      if (!(isNodes || this.#declared.has(name)) || hasGlobal(unit, name) || !this.#isRead(node)) return [];
      if (this.#checker.resolveName(name, meanings, node, true)) return [];
      const message = isNodes
        ? hiddenGlobalAdvice(name)
        : `Templates have no global ${name}. Check the spelling, or declare or import it first.`;
      return { name: "hiddenGlobal", message, start: node.getStart(), end: node.end };
    });
  }

  /** Whether a name's value is read. It is not in a type, a declaration, a property access or a `typeof` test. */
  #isRead(node: Identifier): boolean {
    const { ast } = this.#connection;
    const { parent } = node;
    if (ast.isTypeOfExpression(parent) || (ast.isPropertyAccessExpression(parent) && parent.name === node))
      return false;
    return !ast.isValidTypeOnlyAliasUseSite(node);
  }
}
