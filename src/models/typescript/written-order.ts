import type { Node } from "typescript/ast";
import type { APIRequestGenerator, Type } from "typescript/sync";
import type { Compiler } from "./compiler.js";
import { annotationOf, childrenOf, declarationsOf, targetOf } from "./syntax.js";

/** A type's id, or the value of a string literal, which its syntax tells without a question to the checker. */
type Key = number | string;

/** Puts the members of a union in the order that its annotation lists them in. The checker has an order of its own. */
export class WrittenOrder {
  readonly #compiler: Compiler;
  readonly #ranks = new Map<Node, Map<Key, number>>();

  constructor(compiler: Compiler) {
    this.#compiler = compiler;
  }

  sort(members: readonly Type[], node: Node | undefined): readonly Type[] {
    if (!node || !this.#hasOrder(members)) return members;
    const ranks = this.#ranks.get(node) ?? this.#compiler.api.batch(this.#read(node))[0];
    const rankOf = (type: Type) => ranks.get(this.#keyOf(type)) ?? ranks.size;
    return members.toSorted((a, b) => rankOf(a) - rankOf(b));
  }

  /** Asks ahead for what `sort` will need. */
  *prepare(type: Type, node: Node | undefined): APIRequestGenerator<void> {
    if (!node || !type.isUnionType() || this.#ranks.has(node)) return;
    if (this.#hasOrder(yield* type.getTypes.gen())) yield* this.#read(node);
  }

  /** `null` and `undefined` always come last, and `true | false` is `boolean`. */
  #hasOrder(members: readonly Type[]): boolean {
    const { Null, Undefined, BooleanLiteral } = this.#compiler.ts.TypeFlags;
    const present = members.filter(({ flags }) => !(flags & (Null | Undefined)));
    return present.length > 1 && !present.every(({ flags }) => flags & BooleanLiteral);
  }

  *#read(node: Node): APIRequestGenerator<Map<Key, number>> {
    const keys = new Set(yield* this.#keysIn(node, new Set()));
    const ranks = new Map([...keys].map((key, rank) => [key, rank]));
    this.#ranks.set(node, ranks);
    return ranks;
  }

  #keyOf(type: Type): Key {
    return type.isStringLiteralType() && !(type.flags & this.#compiler.ts.TypeFlags.EnumLiteral) ? type.value : type.id;
  }

  *#keysIn(node: Node, seen: Set<Node>): APIRequestGenerator<Key[]> {
    const { ast, checker } = this.#compiler;
    if (seen.has(node)) return [];
    seen.add(node);
    if (ast.isUnionTypeNode(node) || ast.isParenthesizedTypeNode(node))
      return yield* this.#keysInAll(childrenOf(node), seen);
    if (ast.isLiteralTypeNode(node) && ast.isStringLiteral(node.literal)) return [node.literal.text];
    if (!ast.isTypeNode(node)) return [];
    if (ast.isIndexedAccessTypeNode(node)) {
      // `(typeof SIZES)[number]`
      const list = yield* checker.getTypeFromTypeNode.gen(node.objectType);
      if (list.isTupleType()) return (yield* checker.getTypeArguments.gen(list)).map((type) => this.#keyOf(type));
    }
    const type = yield* checker.getTypeFromTypeNode.gen(node);
    if (!ast.isTypeReferenceNode(node) || !type.isUnionType()) return [this.#keyOf(type)];
    const symbol = yield* checker.getSymbolAtLocation.gen(node.typeName);
    const aliased = declarationsOf(symbol && targetOf(this.#compiler, symbol)).flatMap(
      (each) => annotationOf(each) ?? [],
    );
    return yield* this.#keysInAll([...aliased, ...(node.typeArguments ?? [])], seen);
  }

  *#keysInAll(nodes: Node[], seen: Set<Node>): APIRequestGenerator<Key[]> {
    const keys: Key[][] = [];
    // One after another, since the first mention of an alias decides where its members stand.
    for (const node of nodes) keys.push(yield* this.#keysIn(node, seen));
    return keys.flat();
  }
}
