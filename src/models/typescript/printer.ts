import type { Node } from "typescript/ast";
import type { Signature, Symbol as TsSymbol, Type } from "typescript/sync";
import { identifier, propertyKey, quote } from "../../text/index.js";
import { arrayOf, grouped } from "../draft.js";
import type { Compiler } from "./compiler.js";
import { MAX_DEPTH, type Shapes } from "./shapes.js";
import { declarationsOf } from "./syntax.js";

export interface Printed {
  text: string;
  /** The names of the model that the text holds. */
  uses: string[];
  /** The text allows values that the type does not. */
  isApproximate: boolean;
}

/** Writes types so that they mean the same in any file: with global names, the model's names, and nothing else. */
export class Printer {
  readonly #compiler: Compiler;
  readonly #shapes: Shapes;
  readonly #nameOf: (type: Type) => string | undefined;
  readonly #open = new Set<number>();
  readonly #checkerTexts = new Map<number, { text: string; isReachable: boolean }>();
  readonly #arrays = new Map<number, boolean>();
  #uses = new Set<string>();
  #isApproximate = false;

  constructor(compiler: Compiler, shapes: Shapes, nameOf: (type: Type) => string | undefined) {
    this.#compiler = compiler;
    this.#shapes = shapes;
    this.#nameOf = nameOf;
  }

  /** `written` is the type's annotation, which gives the order of a union. */
  print(type: Type, written: Node | undefined): Printed {
    [this.#uses, this.#isApproximate] = [new Set(), false];
    const text = this.#print(type, written);
    return { text, uses: [...this.#uses], isApproximate: this.#isApproximate };
  }

  #approximately(text: string): string {
    this.#isApproximate = true;
    return text;
  }

  #print(type: Type, written?: Node): string {
    const name = this.#nameOf(type);
    if (name !== undefined) {
      this.#uses.add(name);
      return identifier(name);
    }
    if (type.isErrorType()) return "unknown";
    if (this.#open.has(type.id) || this.#open.size > MAX_DEPTH) return this.#approximately("unknown");
    this.#open.add(type.id);
    const text = this.#spellOut(type, written);
    this.#open.delete(type.id);
    return text;
  }

  #spellOut(type: Type, written: Node | undefined): string {
    const { ts, checker } = this.#compiler;
    if (type.isStringLiteralType() && type.flags & ts.TypeFlags.EnumLiteral)
      return this.#approximately(quote(type.value));
    if (type.isLiteralType()) return literalOf(type.value);
    if (type.isIntrinsicType()) return type.intrinsicName;
    if (type.isUnionType()) return this.#union(type.getOrigin() ?? type, written);
    if (type.isIntersectionType())
      return type
        .getTypes()
        .map((part) => this.#operand(part))
        .join(" & ");
    if (type.isTemplateLiteralType() || type.isStringMappingType()) return this.#byChecker(type);
    if (type.isUniqueESSymbolType()) return this.#approximately("symbol");
    if (!type.isObjectType()) {
      // A type parameter, or something made from one.
      const constraint = checker.getBaseConstraintOfType(type);
      const text = constraint ? this.#print(constraint) : "unknown";
      return type.isTypeParameter() ? text : this.#approximately(text);
    }
    if (type.isTupleType()) {
      const { elementFlags, readonly } = type.getTarget();
      const elements = this.#shapes
        .typeArgumentsOf(type)
        .slice(0, elementFlags.length)
        .map((element, index) => {
          const flags = elementFlags[index] ?? 0;
          if (flags & ts.ElementFlags.Variable) return `...${arrayOf(this.#print(element))}`;
          return flags & ts.ElementFlags.Optional ? `${grouped(defined(this.#print(element)))}?` : this.#print(element);
        });
      return `${readonly ? "readonly " : ""}[${elements.join(", ")}]`;
    }
    return this.#declaredElsewhere(type) ?? this.#structure(type);
  }

  #union(type: Type, written: Node | undefined): string {
    if (!type.isUnionType()) return this.#print(type);
    const members = this.#shapes.order.sort(type.getTypes(), written).map((member) => this.#operand(member));
    if (members.includes("unknown")) return "unknown";
    for (const last of ["null", "undefined"].filter((text) => members.includes(text)))
      members.push(...members.splice(members.indexOf(last), 1));
    const both = members.includes("true") && members.includes("false");
    return [...new Set(members.map((text) => (both && /^(true|false)$/.test(text) ? "boolean" : text)))].join(" | ");
  }

  #operand(type: Type): string {
    const text = this.#print(type);
    return text.startsWith("(") || type.isUnionType() ? grouped(text) : text;
  }

  /** A class or an interface of the language or of a package, such as `Date` or `import("big.js").Big`. */
  #declaredElsewhere(type: Type): string | undefined {
    const { ts } = this.#compiler;
    const symbol = type.getSymbol();
    if (!symbol || !(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return undefined;
    if (isOwn(this.#compiler, symbol)) return undefined;
    const target = type.isTypeReference() ? type.getTarget() : undefined;
    if (!type.isTypeReference() || !target) return this.#byChecker(type);
    const values = this.#shapes
      .typeArgumentsOf(type)
      .slice(0, target.getTypeParameters().length)
      .map((value) => this.#print(value));
    if (this.#isArray(target)) return `${symbol.name === "Array" ? "" : "readonly "}${arrayOf(values[0] ?? "unknown")}`;
    const name = this.#byChecker(target).replace(/<.*/s, "");
    // Older releases of TypeScript know these without a type argument.
    return values.length === 0 || values.join() === "ArrayBuffer | SharedArrayBuffer"
      ? name
      : `${name}<${values.join(", ")}>`;
  }

  #isArray(target: Type): boolean {
    if (!this.#arrays.has(target.id)) this.#arrays.set(target.id, this.#compiler.checker.isArrayType(target));
    return this.#arrays.get(target.id) === true;
  }

  #structure(type: Type): string {
    const { members, others, indexes, calls, isConstructor } = this.#shapes.of(type);
    if (others.length > 0 || isConstructor) this.#isApproximate = true;
    if (calls[0]) {
      const isPlain = calls.length === 1 && members.length + indexes.length === 0;
      return isPlain ? this.#function(calls[0]) : this.#approximately(this.#function(calls[0]));
    }
    if (isConstructor) return "unknown";
    const parts = [
      ...indexes.map(({ keyType, valueType }) => `[key: ${this.#print(keyType)}]: ${this.#print(valueType)}`),
      ...members.map((member) => {
        const key = `${member.readonly ? "readonly " : ""}${propertyKey(member.symbol.name)}`;
        const isOptional = member.symbol.flags & this.#compiler.ts.SymbolFlags.Optional;
        const text = this.#print(member.type, member.written);
        return isOptional ? `${key}?: ${defined(text)}` : `${key}: ${text}`;
      }),
    ];
    return parts.length === 0 ? "{}" : `{ ${parts.join("; ")} }`;
  }

  #function(signature: Signature): string {
    const { ast, checker } = this.#compiler;
    if (signature.getTypeParameters().length > 0 || checker.getTypePredicateOfSignature(signature))
      this.#isApproximate = true;
    const parameters = signature.getParameters().map((symbol) => {
      const parameter = declarationsOf(symbol).find(ast.isParameterDeclaration);
      const [rest, optional] = [parameter?.dotDotDotToken, parameter && checker.isOptionalParameter(parameter)];
      const text = this.#print(checker.getTypeOfSymbol(symbol));
      return `${rest ? "..." : ""}${identifier(symbol.name)}${optional ? `?: ${defined(text)}` : `: ${text}`}`;
    });
    return `(${parameters.join(", ")}) => ${this.#print(checker.getReturnTypeOfSignature(signature))}`;
  }

  #byChecker(type: Type): string {
    const answer = this.#checkerTexts.get(type.id) ?? this.#askChecker(type);
    this.#checkerTexts.set(type.id, answer);
    return answer.isReachable ? answer.text : this.#approximately(answer.text);
  }

  /** The checker also names what a package does not export, and may give a path that holds only in one folder. */
  #askChecker(type: Type): { text: string; isReachable: boolean } {
    const { ts, checker, emptyModule } = this.#compiler;
    const text = checker.typeToString(
      type,
      emptyModule,
      ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias,
    );
    const head = type.isObjectType() ? /^(?!import\()[^.<]+/.exec(text)?.[0] : undefined;
    const meaning = ts.SymbolFlags.Type | ts.SymbolFlags.Namespace;
    const isUnbound = head !== undefined && !checker.resolveName(head, meaning, emptyModule);
    return { text, isReachable: !isUnbound && !/^import\("[./]/.test(text) };
  }
}

/** Declared by the project or in the loaded file, and not by the language or a package. */
export function isOwn({ source }: Compiler, symbol: TsSymbol): boolean {
  return symbol.declarations.every(({ path }) => path === source.path || !path.includes("/node_modules/"));
}

/** Without the `undefined` that `?` implies. */
function defined(type: string): string {
  return type.replace(/ \| undefined$/, "");
}

function literalOf(value: string | number | boolean | bigint): string {
  return typeof value === "string" ? quote(value) : `${value}${typeof value === "bigint" ? "n" : ""}`;
}
