import type { Declaration, Node } from "typescript/ast";
import type { Symbol as TsSymbol } from "typescript/sync";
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
