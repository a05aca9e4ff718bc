import type { Node, SourceFile } from "typescript/ast";
import type { Symbol as TsSymbol } from "typescript/sync";
import { LineIndex } from "../diagnostics/lines.js";
import { realPath } from "../workspace/paths.js";
import { sourceKind } from "../workspace/source-kind.js";
import type { Analysis } from "./compiler.js";
import { nameAt, placeOfNode, symbolOf, targetOf, type Cursor } from "./cursor.js";
import { keyOf, offsetsInProgram, type Place } from "./places.js";

export interface Reference extends Place {
  node: Node;
}

export function definitionsAt(analysis: Analysis, cursor: Cursor): Place[] {
  const node = nameAt(analysis, cursor);
  const symbol = node && symbolOf(analysis, node);
  if (!symbol) return [];
  const places = declarationsOf(analysis, targetOf(analysis, symbol));
  if (places.length > 0) return places;
  // `PreSharp` is declared in memory, and its type in a file.
  const type = analysis.project.checker.getTypeOfSymbol(symbol);
  const typeSymbol = (type.isIntersectionType() ? type.getTypes()[0] : type)?.getSymbol();
  return typeSymbol && symbol.name === "PreSharp" ? declarationsOf(analysis, typeSymbol) : [];
}

/** The name at the cursor, unless it is one that no other file can use. */
export function sharedNameAt(analysis: Analysis, cursor: Cursor): string | undefined {
  const { ts } = analysis;
  const node = nameAt(analysis, cursor);
  const symbol = node && symbolOf(analysis, node);
  if (!node || !symbol) return undefined;
  const { includes, isGenerator, isRendered, program } = cursor.template;
  const isLocal =
    includes.size === 0 &&
    !isGenerator &&
    !isRendered &&
    (symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.Function)) !== 0 &&
    symbol.declarations.every((each) => each.resolve()?.getSourceFile() === node.getSourceFile());
  // A template file may be included, and so lend its names.
  const isPrivate = isLocal && (sourceKind(program.file) === "regions" || isInBlock(analysis, symbol));
  return isPrivate ? undefined : node.text;
}

function isInBlock({ ast }: Analysis, { valueDeclaration }: TsSymbol): boolean {
  let node = valueDeclaration?.resolve()?.parent;
  while (
    node &&
    !ast.isBlock(node) &&
    !ast.isForOfStatement(node) &&
    !ast.isForStatement(node) &&
    !ast.isArrowFunction(node)
  )
    node = node.parent;
  return node !== undefined;
}

export function declarationsOf(analysis: Analysis, symbol: TsSymbol): Place[] {
  return symbol.declarations.flatMap((handle) => {
    const node: (Node & { name?: Node }) | undefined = handle.resolve();
    if (!node) return [];
    return (
      (analysis.ast.isSourceFile(node)
        ? placeOfNode(analysis, node, 0, 0)
        : placeOfNode(analysis, node.name ?? node)) ?? []
    );
  });
}

/**
 * Each template has its own copy of what it includes, and so its own symbols for it. So the search goes on from each
 * copy of each place that it finds. `follows` picks the references that count.
 */
export function referencesTo(analysis: Analysis, start: Node, follows = (_node: Node): boolean => true): Reference[] {
  const found = new Map<string, Reference>();
  const idOf = (node: Node): string => `${node.getSourceFile().fileName}:${node.end}`;
  const reached = new Set<string>();
  const waiting = [start];
  for (const from of waiting) {
    if (reached.has(idOf(from))) continue;
    reached.add(idOf(from));
    const entries = analysis.project.languageService.getReferencedSymbolsForNode(from, from.getStart());
    for (const handle of entries.flatMap(({ references }) => references)) {
      const node = handle.resolve();
      if (!node || !follows(node)) continue;
      reached.add(idOf(node));
      const place = placeOfName(analysis, node);
      if (!place || found.has(keyOf(place))) continue;
      found.set(keyOf(place), { ...place, node });
      waiting.push(...copiesOf(analysis, place));
    }
  }
  return [...found.values()];
}

/** Without the quotes of a string. */
export function placeOfName(analysis: Analysis, node: Node): Place | undefined {
  const quote = analysis.ast.isStringLiteral(node) ? 1 : 0;
  const place = placeOfNode(analysis, node, node.getStart() + quote, node.end - quote);
  return place && place.range.start.character !== place.range.end.character ? place : undefined;
}

function copiesOf({ ast, project: { program }, templates }: Analysis, { file, range: { start } }: Place): Node[] {
  const inside = { line: start.line, character: start.character + 1 };
  const copies = templates.flatMap((template) =>
    offsetsInProgram(template.program, file, inside).map((offset) =>
      ast.getTouchingPropertyName(program.getSourceFile(template.module) as SourceFile, offset - 1),
    ),
  );
  // A generator is also a plain module, for those who import it.
  const plain = copies.length > 0 ? program.getSourceFile(file) : undefined;
  if (plain && realPath(plain.fileName) === file) {
    copies.push(
      ast.getTouchingPropertyName(plain, new LineIndex(plain.text).offset(start.line + 1, start.character + 1)),
    );
  }
  return copies.filter((node) => ast.isIdentifier(node));
}
