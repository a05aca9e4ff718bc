import type { Declaration, Node } from "typescript/ast";
import type { Symbol as TsSymbol, Type } from "typescript/sync";
import type { Compiler } from "./compiler.js";

export function declarationsOf(symbol: TsSymbol | undefined): Declaration[] {
  return symbol?.declarations.flatMap((handle) => handle.resolve() ?? []) ?? [];
}

/** The type that a property, a parameter, an accessor or an alias is written with. */
export function annotationOf(declaration: Node | undefined): Node | undefined {
  return (declaration as { type?: Node } | undefined)?.type;
}

export function childrenOf(node: Node): Node[] {
  return [...node.childrenIter()];
}

export function hasModifier(declaration: Node, ...words: string[]): boolean {
  return declaration.getModifiers()?.some((modifier) => words.includes(modifier.getText())) ?? false;
}

/** What an import or a re-export stands for. */
export function targetOf({ ts, checker }: Compiler, symbol: TsSymbol): TsSymbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

export function commentOf({ checker }: Compiler, symbol: TsSymbol): string | undefined {
  return checker.getDocumentationCommentOfSymbol(symbol).trim() || undefined;
}

/** The members of a union as `node` lists them. The checker has an order of its own. */
export function inWrittenOrder(compiler: Compiler, members: readonly Type[], node: Node | undefined): Type[] {
  const written = node ? writtenMembers(compiler, node, new Set()).map(({ id }) => id) : [];
  const ranks = new Map([...new Set(written)].map((id, index) => [id, index]));
  return members.toSorted((a, b) => (ranks.get(a.id) ?? ranks.size) - (ranks.get(b.id) ?? ranks.size));
}

function writtenMembers(compiler: Compiler, node: Node, seen: Set<Node>): Type[] {
  const { ast, checker } = compiler;
  if (seen.has(node)) return [];
  seen.add(node);
  const within = (nodes: Node[]) => nodes.flatMap((each) => writtenMembers(compiler, each, seen));
  if (ast.isUnionTypeNode(node) || ast.isParenthesizedTypeNode(node)) return within(childrenOf(node));
  if (!ast.isTypeNode(node)) return [];
  if (ast.isIndexedAccessTypeNode(node)) {
    // `(typeof SIZES)[number]`
    const list = checker.getTypeFromTypeNode(node.objectType);
    if (list.isTupleType()) return [...checker.getTypeArguments(list)];
  }
  const type = checker.getTypeFromTypeNode(node);
  if (!ast.isTypeReferenceNode(node) || !type.isUnionType()) return [type];
  const symbol = checker.getSymbolAtLocation(node.typeName);
  const aliased = declarationsOf(symbol && targetOf(compiler, symbol)).flatMap((each) => annotationOf(each) ?? []);
  return within([...aliased, ...(node.typeArguments ?? [])]);
}
