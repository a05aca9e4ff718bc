import path from "node:path";
import type { Node } from "typescript/ast";
import type { Symbol as TsSymbol } from "typescript/sync";
import { isProblem, Problem } from "../../diagnostics/diagnostic.js";
import { locate } from "../../diagnostics/lines.js";
import { currentHost } from "../../engine/api/host.js";
import type { PreSharp } from "../../template-api.js";
import { realPath } from "../../workspace/paths.js";
import type { Compiler } from "./compiler.js";
import { isOwn } from "./printer.js";
import { childrenOf, declarationsOf, hasModifier, targetOf } from "./syntax.js";

/** Whether both checks pass for every export, with no file let off. */
export function isSound(compiler: Compiler, exports: { symbol: TsSymbol }[]): boolean {
  try {
    checkParsed(compiler, undefined);
    checkResolved(compiler, exports, undefined);
    return true;
  } catch (thrown) {
    if (isProblem(thrown)) return false;
    throw thrown;
  }
}

/** The checker takes a type that it cannot find for `any` and goes on, which would give a wrong model in silence. */
export function checkResolved(compiler: Compiler, exports: { symbol: TsSymbol }[], running: string | undefined): void {
  const { ts, ast, checker } = compiler;
  const pending = new Set<Node>(exports.flatMap(({ symbol }) => declarationsOf(symbol)));
  for (const declaration of pending) {
    const names = typeNamesIn(compiler, declaration);
    const symbols = names.length > 0 ? checker.getSymbolAtLocation(names) : [];
    for (const [index, name] of names.entries()) {
      const symbol = symbols[index];
      const target = symbol && targetOf(compiler, symbol);
      if (target && target.declarations.length > 0) {
        const isFollowed = !(target.flags & ts.SymbolFlags.TypeParameter) && isOwn(compiler, target);
        for (const each of isFollowed ? declarationsOf(target) : []) if (!ast.isSourceFile(each)) pending.add(each);
      } else if (isIn(running, name) && !symbol?.declarations.length) {
        // The template may be about to declare it, and an error would keep it from ever doing so.
        (currentHost()?.api as PreSharp | undefined)?.warn(
          `Cannot resolve the type ${name.getText()}, so it is read as unknown.`,
        );
      } else {
        throw problemAt(
          name,
          name.getStart(),
          `Cannot resolve the type ${name.getText()}. Declare it, or mend its import.`,
        );
      }
    }
  }
}

/** A file that holds the running region is let off, since it may be broken until that region is generated anew. */
export function checkParsed({ ast, checker, program, source }: Compiler, running: string | undefined): void {
  if (isIn(running, source)) return;
  const [fault] = program.getSyntacticDiagnostics(source.fileName);
  if (fault) throw problemAt(source, fault.pos, `This file does not parse: ${fault.text}`);
  for (const { moduleSpecifier } of source.statements.filter(ast.isExportDeclaration)) {
    if (!moduleSpecifier || checker.getSymbolAtLocation(moduleSpecifier)) continue;
    throw problemAt(source, moduleSpecifier.getStart(), `Cannot find ${moduleSpecifier.getText()}. Check the path.`);
  }
}

/** The names of types in the parts of a declaration that are reflected. */
function typeNamesIn(compiler: Compiler, node: Node): Node[] {
  const { ast } = compiler;
  const isMethod = ast.isMethodDeclaration(node) || ast.isMethodSignatureDeclaration(node);
  const isImplements = ast.isHeritageClause(node) && node.token === ast.SyntaxKind.ImplementsKeyword;
  if (isMethod || isImplements || ast.isBlock(node) || ast.isDecorator(node) || ast.isArrowFunction(node)) return [];
  if (hasModifier(node, "private", "protected", "static") && !ast.isConstructorDeclaration(node)) return [];
  if (ast.isConstructorDeclaration(node)) {
    const properties = node.parameters.filter((parameter) => hasModifier(parameter, "public", "readonly"));
    return properties.flatMap((parameter) => typeNamesIn(compiler, parameter));
  }
  const below = childrenOf(node).flatMap((child) => typeNamesIn(compiler, child));
  if (ast.isTypeReferenceNode(node)) return node.typeName.getText() === "const" ? [] : [node.typeName, ...below];
  if (ast.isImportTypeNode(node) && node.qualifier) return [node.qualifier, ...below];
  const isNamedBase = ast.isExpressionWithTypeArguments(node) && !ast.isCallExpression(node.expression);
  return isNamedBase ? [node.expression, ...below] : below;
}

function isIn(running: string | undefined, node: Node): boolean {
  return running !== undefined && realPath(running) === realPath(path.resolve(node.getSourceFile().fileName));
}

function problemAt(node: Node, offset: number, message: string): Problem {
  const { fileName, text } = node.getSourceFile();
  return new Problem("badTypes", message, locate(path.resolve(fileName), text, offset));
}
