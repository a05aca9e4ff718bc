import type { Node } from "typescript/ast";
import type { Signature, Symbol as TsSymbol, Type } from "typescript/sync";
import { identifier, propertyKey, quote } from "../../text/index.js";
import { arrayOf, grouped } from "../draft.js";
import type { Compiler } from "./compiler.js";
import { annotationOf, declarationsOf, hasModifier, inWrittenOrder } from "./syntax.js";

/** A generic type can grow for ever, as in `interface Nest<T> { next: Nest<T[]> }`. */
const MAX_DEPTH = 8;

/** Writes types so that they mean the same in any file: with global names, the model's names, and nothing else. */
export class Printer {
  /** The names of the model that the printed text holds. */
  readonly uses = new Set<string>();
  readonly #compiler: Compiler;
  readonly #nameOf: (type: Type) => string | undefined;
  readonly #open = new Set<number>();

  constructor(compiler: Compiler, nameOf: (type: Type) => string | undefined) {
    this.#compiler = compiler;
    this.#nameOf = nameOf;
  }

  /** `written` is the type's annotation, which gives the order of a union. */
  print(type: Type, written?: Node): string {
    const name = this.#nameOf(type);
    if (name !== undefined) {
      this.uses.add(name);
      return identifier(name);
    }
    if (type.isErrorType() || this.#open.has(type.id) || this.#open.size > MAX_DEPTH) return "unknown";
    this.#open.add(type.id);
    const text = this.#spellOut(type, written);
    this.#open.delete(type.id);
    return text;
  }

  #spellOut(type: Type, written: Node | undefined): string {
    const { ts, checker } = this.#compiler;
    if (type.isLiteralType()) return literalOf(type.value);
    if (type.isIntrinsicType()) return type.intrinsicName;
    if (type.isUnionType()) return this.#union(type.getOrigin() ?? type, written);
    if (type.isIntersectionType())
      return type
        .getTypes()
        .map((part) => this.#operand(part))
        .join(" & ");
    if (type.isTemplateLiteralType() || type.isStringMappingType()) return this.#byChecker(type);
    if (type.isUniqueESSymbolType()) return "symbol";
    if (!type.isObjectType()) {
      // A type parameter, or something made from one.
      const constraint = checker.getBaseConstraintOfType(type);
      return constraint ? this.print(constraint) : "unknown";
    }
    if (type.isTupleType()) {
      const { elementFlags, readonly } = type.getTarget();
      const elements = checker
        .getTypeArguments(type)
        .slice(0, elementFlags.length)
        .map((element, index) => {
          const flags = elementFlags[index] ?? 0;
          if (flags & ts.ElementFlags.Variable) return `...${arrayOf(this.print(element))}`;
          return flags & ts.ElementFlags.Optional ? `${grouped(defined(this.print(element)))}?` : this.print(element);
        });
      return `${readonly ? "readonly " : ""}[${elements.join(", ")}]`;
    }
    return this.#declaredElsewhere(type) ?? this.#structure(type);
  }

  #union(type: Type, written: Node | undefined): string {
    if (!type.isUnionType()) return this.print(type);
    const members = inWrittenOrder(this.#compiler, type.getTypes(), written).map((member) => this.#operand(member));
    if (members.includes("unknown")) return "unknown";
    for (const last of ["null", "undefined"].filter((text) => members.includes(text)))
      members.push(...members.splice(members.indexOf(last), 1));
    const both = members.includes("true") && members.includes("false");
    return [...new Set(members.map((text) => (both && /^(true|false)$/.test(text) ? "boolean" : text)))].join(" | ");
  }

  #operand(type: Type): string {
    const text = this.print(type);
    return text.startsWith("(") || type.isUnionType() ? grouped(text) : text;
  }

  /** A class or an interface of the language or of a package, such as `Date` or `import("big.js").Big`. */
  #declaredElsewhere(type: Type): string | undefined {
    const { ts, checker } = this.#compiler;
    const symbol = type.getSymbol();
    if (!symbol || !(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return undefined;
    if (isOwn(this.#compiler, symbol)) return undefined;
    const target = type.isTypeReference() ? type.getTarget() : undefined;
    if (!type.isTypeReference() || !target) return this.#byChecker(type);
    const values = checker
      .getTypeArguments(type)
      .slice(0, target.getTypeParameters().length)
      .map((value) => this.print(value));
    if (checker.isArrayType(type))
      return `${symbol.name === "Array" ? "" : "readonly "}${arrayOf(values[0] ?? "unknown")}`;
    const name = this.#byChecker(target).replace(/<.*/s, "");
    // Older releases of TypeScript know these without a type argument.
    return values.length === 0 || values.join() === "ArrayBuffer | SharedArrayBuffer"
      ? name
      : `${name}<${values.join(", ")}>`;
  }

  #structure(type: Type): string {
    const { ts, checker } = this.#compiler;
    const [signature] = type.getCallSignatures();
    if (signature) return this.#function(signature);
    if (type.getConstructSignatures().length > 0) return "unknown";
    const indexes = type
      .getIndexInfos()
      .map(({ keyType, valueType }) => `[key: ${this.print(keyType)}]: ${this.print(valueType)}`);
    const members = dataMembers(this.#compiler, type).map((member) => {
      const key = `${checker.isReadonlySymbol(member) ? "readonly " : ""}${propertyKey(member.name)}`;
      const text = this.print(checker.getNonMissingTypeOfSymbol(member), annotationOf(declarationsOf(member)[0]));
      return member.flags & ts.SymbolFlags.Optional ? `${key}?: ${defined(text)}` : `${key}: ${text}`;
    });
    return indexes.length + members.length === 0 ? "{}" : `{ ${[...indexes, ...members].join("; ")} }`;
  }

  #function(signature: Signature): string {
    const { ast, checker } = this.#compiler;
    const parameters = signature.getParameters().map((symbol) => {
      const parameter = declarationsOf(symbol).find(ast.isParameterDeclaration);
      const [rest, optional] = [parameter?.dotDotDotToken, parameter && checker.isOptionalParameter(parameter)];
      const text = this.print(checker.getTypeOfSymbol(symbol));
      return `${rest ? "..." : ""}${identifier(symbol.name)}${optional ? `?: ${defined(text)}` : `: ${text}`}`;
    });
    return `(${parameters.join(", ")}) => ${this.print(checker.getReturnTypeOfSignature(signature))}`;
  }

  #byChecker(type: Type): string {
    const { ts, checker, emptyModule } = this.#compiler;
    return checker.typeToString(type, emptyModule, ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias);
  }
}

/** Declared by the project or in the loaded file, and not by the language or a package. */
export function isOwn({ source }: Compiler, symbol: TsSymbol): boolean {
  return symbol.declarations.every(({ path }) => path === source.path || !path.includes("/node_modules/"));
}

/** The public fields and accessors with ordinary names, inherited ones first. */
export function dataMembers(compiler: Compiler, type: Type): TsSymbol[] {
  const { ts } = compiler;
  const members = type
    .getProperties()
    .filter(
      (member) =>
        !(member.flags & ts.SymbolFlags.Method) &&
        !/^__[@#]/.test(String(member.escapedName)) &&
        !declarationsOf(member).some((declaration) => hasModifier(declaration, "private", "protected")),
    );
  const inherited = basesOf(type).flatMap((base) => dataMembers(compiler, base).map(({ name }) => name));
  const rank = ({ name }: TsSymbol) => (inherited.includes(name) ? inherited.indexOf(name) : inherited.length);
  return members.sort((a, b) => rank(a) - rank(b));
}

export function basesOf(type: Type): readonly Type[] {
  return (type.isClassOrInterface() && type.getBaseTypes()) || [];
}

/** Without the `undefined` that `?` implies. */
function defined(type: string): string {
  return type.replace(/ \| undefined$/, "");
}

function literalOf(value: string | number | boolean | bigint): string {
  return typeof value === "string" ? quote(value) : `${value}${typeof value === "bigint" ? "n" : ""}`;
}
