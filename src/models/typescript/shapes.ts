import type { Node } from "typescript/ast";
import type { APIRequestGenerator, IndexInfo, Signature, Symbol as TsSymbol, Type } from "typescript/sync";
import type { Compiler } from "./compiler.js";
import { annotationOf, declarationsOf, hasModifier } from "./syntax.js";
import { WrittenOrder } from "./written-order.js";

/** A generic type can grow for ever, as in `interface Nest<T> { next: Nest<T[]> }`. */
export const MAX_DEPTH = 8;

/** A call's arguments must fit on the stack. */
const CHUNK = 2000;

export interface Member {
  symbol: TsSymbol;
  type: Type;
  readonly: boolean;
  /** Its annotation. */
  written: Node | undefined;
}

/** What an object type holds. */
export interface Shape {
  /** The public fields and accessors with ordinary names, inherited ones first. */
  members: Member[];
  /** The other members that a value must have: methods, private fields, and those whose key is a symbol. */
  others: TsSymbol[];
  indexes: readonly IndexInfo[];
  calls: readonly Signature[];
  isConstructor: boolean;
}

export class OverBudget extends Error {}

/**
 * The checker is another process, and a round trip costs far more than an answer.
 * So each question is asked once, and together with all others that can be asked by then.
 */
export class Shapes {
  /** How many members have been read. */
  count = 0;
  readonly order: WrittenOrder;
  readonly #compiler: Compiler;
  readonly #budget: number;
  readonly #shapes = new Map<number, Shape>();
  readonly #typeArguments = new Map<number, readonly Type[]>();
  readonly #visited = new Set<number>();

  /** Reading more members than `budget` throws `OverBudget`. */
  constructor(compiler: Compiler, budget: number) {
    this.#compiler = compiler;
    this.#budget = budget;
    this.order = new WrittenOrder(compiler);
  }

  of(type: Type): Shape {
    return this.#shapes.get(type.id) ?? this.#compiler.api.batch(this.#readShape(type))[0];
  }

  typeArgumentsOf(type: Type): readonly Type[] {
    return this.#typeArguments.get(type.id) ?? this.#compiler.api.batch(this.#readTypeArguments(type))[0];
  }

  /** Asks ahead for the members of those types, and for all that printing them will need. */
  prepare(types: Type[]): void {
    const shapes = askEach(this.#compiler, types, (type) => this.#readShape(type));
    let level = shapes.flatMap(({ members }) => members.map(({ type }) => type));
    for (let depth = 0; depth <= MAX_DEPTH && level.length > 0; depth++) {
      const fresh = level.filter(({ id }) => !this.#visited.has(id) && this.#visited.add(id));
      level = askEach(this.#compiler, fresh, (type) => this.#partsOf(type)).flat();
    }
  }

  *#partsOf(type: Type): APIRequestGenerator<readonly Type[]> {
    const { ts } = this.#compiler;
    if (type.isIntrinsicType() || type.isLiteralType()) return [];
    const [symbol] = yield* ts.all(type.getSymbol.gen(), type.getAliasSymbol.gen());
    if (type.isUnionType()) {
      const [members, origin] = yield* ts.all(type.getTypes.gen(), type.getOrigin.gen());
      return origin?.isUnionType() ? yield* origin.getTypes.gen() : members;
    }
    if (type.isIntersectionType()) return yield* type.getTypes.gen();
    if (!type.isObjectType()) return [];
    if (type.isTypeReference()) return yield* this.#readTypeArguments(type);
    if (symbol && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) return [];
    const { members, indexes } = yield* this.#readShape(type);
    return [...members.map((member) => member.type), ...indexes.map(({ valueType }) => valueType)];
  }

  *#readTypeArguments(type: Type): APIRequestGenerator<readonly Type[]> {
    const values = type.isTypeReference() ? yield* this.#compiler.checker.getTypeArguments.gen(type) : [];
    this.#typeArguments.set(type.id, values);
    return values;
  }

  *#readShape(type: Type): APIRequestGenerator<Shape> {
    const { ts, checker } = this.#compiler;
    const known = this.#shapes.get(type.id);
    if (known) return known;
    const [properties, symbol] = yield* ts.all(type.getProperties.gen(), type.getSymbol.gen());
    if ((this.count += properties.length) > this.#budget) throw new OverBudget();

    const [indexes, calls, constructors] = this.#hasOnlyProperties(symbol)
      ? [[], [], []]
      : yield* ts.all(type.getIndexInfos.gen(), type.getCallSignatures.gen(), type.getConstructSignatures.gen());
    const symbols = dataMembers(this.#compiler, type);
    const types = symbols.length > 0 ? yield* checker.getTypeOfSymbol.gen(symbols) : [];
    const asWritten = symbols.map((member) => this.#isWrittenReadonly(member));
    const readonly = asWritten.includes(undefined)
      ? yield* ts.all(...symbols.map((member) => checker.isReadonlySymbol.gen(member)))
      : asWritten;
    const listed = new Set(symbols);
    const shape = {
      members: symbols.map((member, index) => ({
        symbol: member,
        type: types[index] as Type,
        readonly: readonly[index] as boolean,
        written: annotationOf(declarationsOf(member)[0]),
      })),
      others: properties.filter((member) => !listed.has(member) && !(member.flags & ts.SymbolFlags.Optional)),
      indexes,
      calls,
      isConstructor: constructors.length > 0,
    };
    this.#shapes.set(type.id, shape);
    const unions = shape.members.filter((member) => member.type.isUnionType());
    yield* ts.all(...unions.map((member) => this.order.prepare(member.type, member.written)));
    return shape;
  }

  /** Most types of a large file are plain literals, whose syntax saves three questions. */
  #hasOnlyProperties(symbol: TsSymbol | undefined): boolean {
    const { ast } = this.#compiler;
    const [declaration] = declarationsOf(symbol);
    return (
      declaration !== undefined &&
      ast.isTypeLiteralNode(declaration) &&
      declaration.members.every(
        (each) => ast.isPropertySignatureDeclaration(each) && !ast.isComputedPropertyName(each.name),
      )
    );
  }

  /** Gives nothing where a mapped type, an accessor or the like decides. */
  #isWrittenReadonly(member: TsSymbol): boolean | undefined {
    const { ts, ast } = this.#compiler;
    const [declaration] = member.flags & ts.SymbolFlags.Transient ? [] : declarationsOf(member);
    return declaration && ast.isPropertySignatureDeclaration(declaration)
      ? hasModifier(declaration, "readonly")
      : undefined;
  }
}

/** The answer for each item, in few round trips. */
export function askEach<Item, Answer>(
  { api }: Compiler,
  items: readonly Item[],
  ask: (item: Item) => APIRequestGenerator<Answer>,
): Answer[] {
  const answers: Answer[] = [];
  for (let start = 0; start < items.length; start += CHUNK)
    answers.push(...api.batch(...items.slice(start, start + CHUNK).map(ask)));
  return answers;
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
  const inherited = new Set(basesOf(type).flatMap((base) => dataMembers(compiler, base).map(({ name }) => name)));
  const ranks = new Map([...inherited].map((name, index) => [name, index]));
  return members.sort((a, b) => (ranks.get(a.name) ?? ranks.size) - (ranks.get(b.name) ?? ranks.size));
}

export function basesOf(type: Type): readonly Type[] {
  return (type.isClassOrInterface() && type.getBaseTypes()) || [];
}
