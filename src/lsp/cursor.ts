import type { Identifier, Node, PrivateIdentifier, SourceFile, StringLiteral } from "typescript/ast";
import type { Symbol as TsSymbol } from "typescript/sync";
import type { Position } from "vscode-languageserver";
import { LineIndex } from "../diagnostics/lines.js";
import { MODULE_SUFFIX } from "../typecheck/units.js";
import { realPath } from "../workspace/paths.js";
import type { Analysis } from "./compiler.js";
import { offsetsInProgram, placeInProgram, positionOf, type Place } from "./places.js";
import type { Subject } from "./project.js";
import { isInComment, type Template } from "./templates.js";

/** A position inside a tag, as an offset in its template's module. */
export interface Cursor {
  template: Template;
  offset: number;
  position: Position;
}

export function cursorIn({ file, templates }: Subject, position: Position): Cursor | undefined {
  for (const template of templates) {
    if (!isTemplateLine(template, file, position.line)) continue;
    const [offset] = offsetsInProgram(template.program, file, position);
    if (offset !== undefined) return { template, offset, position };
  }
  return undefined;
}

/** False for the plain code of a generator, and for the code around a library region. */
export function isTemplateLine({ within, program }: Template, file: string, line: number): boolean {
  return !within || file !== program.file || within.some((region) => isInComment(region, line + 1));
}

export function sourceAt({ project }: Analysis, { template }: Cursor): SourceFile {
  return project.program.getSourceFile(template.module) as SourceFile;
}

/** The name or the string that the cursor touches. */
export function nameAt(analysis: Analysis, cursor: Cursor): Identifier | PrivateIdentifier | StringLiteral | undefined {
  const { ast } = analysis;
  const node = ast.getTouchingPropertyName(sourceAt(analysis, cursor), cursor.offset);
  const isName = ast.isIdentifier(node) || ast.isPrivateIdentifier(node) || ast.isStringLiteral(node);
  return isName && !node.text.startsWith("__presharp") ? node : undefined;
}

/** In `{ name }`, the variable and not the property. */
export function symbolOf({ ast, project: { checker } }: Analysis, node: Node): TsSymbol | undefined {
  const isShorthand = ast.isShorthandPropertyAssignment(node.parent) && node.parent.name === node;
  return isShorthand ? checker.getShorthandAssignmentValueSymbol(node.parent) : checker.getSymbolAtLocation(node);
}

/** What an import stands for, where that is known. */
export function targetOf({ ts, project: { checker } }: Analysis, symbol: TsSymbol): TsSymbol {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return checker.isUnknownSymbol(target) ? symbol : target;
}

const lineIndexes = new WeakMap<SourceFile, LineIndex>();

/** Where a node stands in a real file. `undefined` for what presharp declares in memory. */
export function placeOfNode(
  { templates }: Analysis,
  node: Node,
  start = node.getStart(),
  end = node.end,
): Place | undefined {
  const source = node.getSourceFile();
  const file = realPath(source.fileName);
  const template = templates.find(({ module }) => module === file);
  if (template) return placeInProgram(template.program, start, end);
  if (file.search(MODULE_SUFFIX) >= 0) return undefined;
  let lines = lineIndexes.get(source);
  if (!lines) lineIndexes.set(source, (lines = new LineIndex(source.text)));
  return { file, range: { start: positionOf(lines.position(start)), end: positionOf(lines.position(end)) } };
}
