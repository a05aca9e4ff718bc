import type { CallExpression, Node } from "typescript/ast";
import type { Checker, Type } from "typescript/sync";
import { RUNTIME } from "../template/emit.js";
import type { Connection } from "../typescript/connection.js";
import type { Fault } from "./fault.js";

type Refusal = [found: string, mend: string];

/** Judges value tags by their types, as a run does by their values. */
export class ValueJudge {
  readonly #connection: Connection;
  readonly #checker: Checker;
  readonly #messages = new Map<Type, string | undefined>();

  constructor(connection: Connection, checker: Checker) {
    this.#connection = connection;
    this.#checker = checker;
  }

  /** A tag that holds one of the `known` faults is passed over, since its type says nothing. */
  faultsAmong(nodes: Node[], known: Fault[]): Fault[] {
    const calls = nodes
      .filter((node) => this.#isValueTag(node))
      .filter(({ pos, end }) => !known.some(({ start }) => start >= pos && start < end));
    const values = calls.map((call) => call.arguments[0] as Node);
    return (values.length > 0 ? this.#checker.getTypeAtLocation(values) : []).flatMap((type, index) => {
      if (!this.#messages.has(type)) this.#messages.set(type, this.#messageFor(type));
      const message = this.#messages.get(type);
      const { pos: start, end } = values[index] as Node;
      return message === undefined ? [] : { name: "badValueType", message, start, end };
    });
  }

  #isValueTag(node: Node): node is CallExpression {
    const { ast } = this.#connection;
    if (!ast.isCallExpression(node) || !ast.isPropertyAccessExpression(node.expression)) return false;
    const { expression, name } = node.expression;
    return name.text === "value" && ast.isIdentifier(expression) && expression.text === RUNTIME;
  }

  #messageFor(type: Type): string | undefined {
    const checker = this.#checker;
    const bound =
      type.flags & this.#connection.ts.TypeFlags.Instantiable ? (checker.getBaseConstraintOfType(type) ?? type) : type;
    const refusals = (bound.isUnionType() ? bound.getTypes() : [bound]).map((member) => this.#refusalOf(member));
    const refusal = refusals.find((each) => each !== undefined);
    if (!refusal) return undefined;
    const [found, mend] = refusal;
    const verb = refusals.every((each) => each?.[0] === found) ? "is" : "may be";
    return `The value to write ${verb} ${found}: its type is '${checker.typeToString(type)}'. ${mend}.`;
  }

  #refusalOf(type: Type): Refusal | undefined {
    const { TypeFlags, ObjectFlags } = this.#connection.ts;
    const checker = this.#checker;
    if (type.flags & TypeFlags.Void) return ["undefined", "To call a function that writes, use <% %> without the ="];
    if (type.flags & TypeFlags.Undefined) return ["undefined", 'Add ?? "" to write nothing, or ! if it never is'];
    if (type.flags & TypeFlags.Null) return ["null", 'Add ?? "" to write nothing, or ! if it never is'];
    if (type.flags & TypeFlags.ESSymbolLike) return ["a symbol", "Write its .description"];
    if (!type.isObjectType() && !type.isIntersectionType()) return undefined;
    if (checker.isArrayLikeType(type)) return ["an array", 'Add .join(", ") or the like'];
    if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return ["a function", "Call it"];
    const then = checker.getTypeOfPropertyOfType(type, "then");
    if (then && then.getCallSignatures().length > 0) return ["a promise", "Put await before it"];
    // A value of an interface type may have a `toString` that its type omits. An object literal's type lists all it has.
    const isLiteral = type.isObjectType() && type.objectFlags & ObjectFlags.ObjectLiteral;
    if (isLiteral && !type.getProperties().some(({ name }) => name === "toString")) {
      return ["an object with no toString of its own", "Write one of its properties, or use JSON.stringify"];
    }
    return undefined;
  }
}
