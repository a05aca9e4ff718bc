import path from "node:path";
import type { Node } from "typescript/ast";
import type { Symbol as TsSymbol } from "typescript/sync";
import { packageRoot } from "../load.js";
import { isIdentifier } from "../typecheck/libraries.js";
import { isInstalled } from "../workspace/packages.js";
import { isInside } from "../workspace/paths.js";
import type { Analysis } from "./compiler.js";
import { nameAt, symbolOf, targetOf, type Cursor } from "./cursor.js";
import type { Place } from "./places.js";
import { declarationsOf, placeOfName, referencesTo } from "./references.js";

export interface Renamable extends Place {
  node: Node;
  name: string;
  isProperty: boolean;
  /** An import of what is not the project's, or under a name of its own. Only that name changes. */
  isLocalAlias: boolean;
}

/** A string says why the name cannot change. */
export function renamableAt(analysis: Analysis, cursor: Cursor): Renamable | string | undefined {
  const { ts, ast } = analysis;
  const node = nameAt(analysis, cursor);
  const symbol = node && symbolOf(analysis, node);
  const place = node && placeOfName(analysis, node);
  if (!node || !symbol || !place) return undefined;
  const isProperty = isMember(analysis, symbol);
  if (ast.isStringLiteral(node) && !isProperty) return undefined;
  const isOwn = (each: TsSymbol): boolean => {
    const places = declarationsOf(analysis, each);
    return (
      places.length > 0 &&
      places.every(({ file }) => !isInstalled(file) && !isInside(path.join(packageRoot, "dist"), file))
    );
  };
  const target = targetOf(analysis, symbol);
  const isAlias = (symbol.flags & ts.SymbolFlags.Alias) !== 0 && isOwn(symbol);
  if (!isAlias && !isOwn(target)) return `${symbol.name} is not declared in this project, so it cannot be renamed.`;
  const isLocalAlias = isAlias && (target === symbol || target.name !== symbol.name || !isOwn(target));
  return { ...place, node, name: symbol.name, isProperty, isLocalAlias };
}

export function renameEdits(
  analysis: Analysis,
  renamable: Renamable,
  fresh: string,
): (Place & { newText: string })[] | string {
  const { ast } = analysis;
  const { name, isProperty, isLocalAlias } = renamable;
  const isValid = isIdentifier(isProperty ? `_${fresh.replace(/^#/, "")}` : fresh) && !/^(\d|$)/.test(fresh);
  if (!isValid) return `"${fresh}" is not a valid name.`;

  const isShorthand = (node: Node): boolean => {
    const { parent } = node;
    if (ast.isShorthandPropertyAssignment(parent)) return parent.name === node;
    const isBound = ast.isBindingElement(parent) && parent.name === node && ast.isObjectBindingPattern(parent.parent);
    return isBound && !parent.propertyName && !parent.dotDotDotToken;
  };
  const imported = (node: Node): string =>
    (symbolOf(analysis, node)?.declarations[0]?.resolve() as Node | undefined)?.getText() ?? "";
  const declaration = isLocalAlias ? imported(renamable.node) : undefined;
  const follows = (node: Node): boolean => {
    if (!("text" in node) || node.text !== name) return false;
    if (isLocalAlias) return isSameAlias(analysis, node, renamable) && imported(node) === declaration;
    // A search from `{ a }` finds both the variable and the property.
    const symbol = symbolOf(analysis, node);
    return isShorthand(node) || !symbol || isMember(analysis, symbol) === isProperty;
  };
  return referencesTo(analysis, renamable.node, follows)
    .filter(({ file }) => !isInstalled(file))
    .map(({ file, range, node }) => {
      const { parent } = node;
      if (isShorthand(node)) return { file, range, newText: isProperty ? `${fresh}: ${name}` : `${name}: ${fresh}` };
      const needsAlias = isLocalAlias && ast.isImportSpecifier(parent) && !parent.propertyName;
      return { file, range, newText: needsAlias ? `${name} as ${fresh}` : fresh };
    });
}

/** Whether the node stands in a template that has the renamed place too, and names an import there. */
function isSameAlias(analysis: Analysis, node: Node, { file, node: start }: Renamable): boolean {
  const module = path.resolve(node.getSourceFile().fileName);
  const isNear =
    node.getSourceFile().fileName === start.getSourceFile().fileName ||
    analysis.templates.some((template) => template.module === module && template.includes.has(file));
  return isNear && ((symbolOf(analysis, node)?.flags ?? 0) & analysis.ts.SymbolFlags.Alias) !== 0;
}

function isMember({ ts: { SymbolFlags } }: Analysis, { flags }: TsSymbol): boolean {
  return (flags & (SymbolFlags.Property | SymbolFlags.Method | SymbolFlags.Accessor | SymbolFlags.EnumMember)) !== 0;
}
