import { isBuiltin } from "node:module";
import type { Node, SourceFile } from "typescript/ast";
import type { Diagnostic, Program } from "typescript/sync";
import { isHiddenGlobal } from "../engine/api/globals.js";
import type { Connection } from "../typescript/connection.js";
import type { Fault } from "./fault.js";
import { GlobalsJudge, hasGlobal } from "./globals.js";
import { MODULE_SUFFIX, type TemplateModule } from "./units.js";
import { ValueJudge } from "./values.js";

// Codes of TypeScript's diagnostics.
const RETURN_OUTSIDE_FUNCTION = 1108;
const NOT_FOUND = new Set([2304, 2307, 2552, 2580, 2591]);
const IMPLICITLY_ANY_PARAMETER = new Set([7006, 7019, 7031]);

/** Finds the faults of the units in one program. */
export class UnitChecker {
  readonly #connection: Connection;
  readonly #program: Program;
  readonly #globals: GlobalsJudge;
  readonly #values: ValueJudge;

  constructor(connection: Connection, program: Program, prelude: string) {
    const { checker } = program.getProject();
    this.#connection = connection;
    this.#program = program;
    this.#globals = new GlobalsJudge(connection, checker, program.getSourceFile(prelude) as SourceFile);
    this.#values = new ValueJudge(connection, checker);
  }

  /** `hasUntypedLibrary` says that an unknown name may come from a library that has no types. */
  faultsOf(unit: TemplateModule, hasUntypedLibrary: boolean): Fault[] {
    const source = this.#program.getSourceFile(unit.module);
    if (!source || /^(\s*\/\/.*)*?\s*\/\/\s*@ts-nocheck\b/.test(unit.program.userCode)) return [];
    const [unparsed] = this.#program.getSyntacticDiagnostics(unit.module);
    if (unparsed) return [{ ...this.#faultOf(unparsed), name: "syntax" }];

    const nodes = descendantsOf(source);
    const hidden = this.#globals.faultsAmong(nodes, unit);
    const errors = this.#errorsOf(unit, hasUntypedLibrary).filter(
      ({ pos }) => !hidden.some(({ start }) => start === pos),
    );
    const faults = [...hidden, ...errors.map((each) => this.#faultOf(each))];
    return [...faults, ...this.#values.faultsAmong(nodes, faults)];
  }

  #errorsOf(unit: TemplateModule, hasUntypedLibrary: boolean): Diagnostic[] {
    const { code: text } = unit.program;
    const all = this.#program
      .getSemanticDiagnostics(unit.module)
      .filter(({ category }) => category === this.#connection.ts.DiagnosticCategory.Error)
      .filter(({ code, pos }) => pos < text.length && code !== RETURN_OUTSIDE_FUNCTION);

    // Without @types/node, Node's modules and globals are there all the same, and are taken as `any`.
    const lacksTypes = ({ code, pos, end }: Diagnostic): boolean => {
      if (!NOT_FOUND.has(code)) return false;
      const name = text.slice(pos, end);
      return /^["'`]/.test(name)
        ? isBuiltin(name.slice(1, -1))
        : hasUntypedLibrary || hasGlobal(unit, name) || isHiddenGlobal(name);
    };
    // Where presharp made a value `any`, the callbacks that it is given cannot have types either.
    const hasUntyped = unit.isRendered || all.some(lacksTypes);
    return all.filter((each) => !lacksTypes(each) && !(hasUntyped && IMPLICITLY_ANY_PARAMETER.has(each.code)));
  }

  #faultOf(diagnostic: Diagnostic): Fault {
    const text = this.#connection.ts.flattenDiagnosticMessage(diagnostic, "\n").replace(/\n */g, " ");
    return {
      name: "typeError",
      message: `TS${diagnostic.code}: ${text.replace(MODULE_SUFFIX, "")}`,
      start: diagnostic.pos,
      end: diagnostic.end,
    };
  }
}

/** In no particular order. A loop, since a long chain of operators nests too deep for recursion. */
function descendantsOf(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
  return nodes;
}
