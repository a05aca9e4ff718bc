// Hovers and signatures, in the words that TypeScript's own editors use.
import type { CallExpression, NewExpression, Node } from "typescript/ast";
import type { Signature, Symbol as TsSymbol } from "typescript/sync";
import type { Hover, MarkupContent, SignatureHelp, SignatureInformation } from "vscode-languageserver";
import { MODULE_SUFFIX } from "../typecheck/units.js";
import type { Analysis } from "./compiler.js";
import { nameAt, placeOfNode, sourceAt, symbolOf, targetOf, type Cursor } from "./cursor.js";

export function hoverAt(analysis: Analysis, cursor: Cursor): Hover | null {
  const node = nameAt(analysis, cursor);
  const symbol = node && symbolOf(analysis, node);
  if (!node || !symbol) return null;
  const { declaration, documentation } = describe(analysis, symbol, node, true);
  const fence = "`".repeat(Math.max(3, ...(declaration.match(/`+/g) ?? []).map(({ length }) => length + 1)));
  const contents = markdown(`${fence}typescript\n${declaration}\n${fence}\n${documentation}`.trimEnd());
  const range = placeOfNode(analysis, node)?.range;
  return { contents, ...(range && { range }) };
}

/** With `isUse`, the node names the symbol, whose type may be narrower there. */
export function describe(
  analysis: Analysis,
  named: TsSymbol,
  node: Node,
  isUse: boolean,
): { declaration: string; documentation: string } {
  const { ast, ts, project } = analysis;
  const { checker } = project;
  const symbol = targetOf(analysis, named);
  const { name } = named;
  const is = (flags: number): boolean => (symbol.flags & flags) !== 0;
  const Flags = ts.SymbolFlags;
  const type = isUse ? checker.getTypeOfSymbolAtLocation(symbol, node) : checker.getTypeOfSymbol(symbol);
  const typed = (prefix: string): string =>
    `${prefix} ${name}${is(Flags.Optional) ? "?" : ""}: ${checker.typeToString(type, node)}`;
  let documentation = documentationOf(analysis, symbol);

  function declarationOf(): string {
    if (is(Flags.Function | Flags.Method)) {
      const callee = ast.isPropertyAccessExpression(node.parent) && node.parent.name === node ? node.parent : node;
      const isCalled = isUse && ast.isCallExpression(callee.parent) && callee.parent.expression === callee;
      const all = checker.getNonNullableType(type).getCallSignatures();
      const signature = (isCalled && resolvedSignature(analysis, callee.parent)) || all[0];
      if (signature) {
        if (all.length > 1) documentation = commentOn(analysis, signature) || documentation;
        const more = all.length > 1 ? ` (+${all.length - 1} overload${all.length > 2 ? "s" : ""})` : "";
        return `${is(Flags.Method) ? "(method)" : "function"} ${name}${checker.signatureToString(signature, node)}${more}`;
      }
    }
    if (is(Flags.Class)) return `class ${name}`;
    if (is(Flags.Enum)) return `enum ${name}`;
    if (is(Flags.EnumMember))
      return `(enum member) ${name} = ${JSON.stringify(checker.getConstantValue(symbol.valueDeclaration?.resolve() as never))}`;
    const isType = !is(Flags.Value) || (isUse && ast.isTypeReferenceNode(node.parent));
    if (is(Flags.Interface) && isType) return `interface ${name}`;
    if (is(Flags.TypeAlias) && isType) {
      const declared = checker.getDeclaredTypeOfSymbol(symbol);
      return `type ${name} = ${checker.typeToString(declared, node, ts.TypeFormatFlags.InTypeAlias)}`;
    }
    if (is(Flags.TypeParameter)) return `(type parameter) ${name}`;
    if (is(Flags.Module)) return `${symbol.name.startsWith('"') ? "module" : "namespace"} ${name}`;
    if (is(Flags.Alias)) return `import ${name}`;
    if (!is(Flags.Variable)) return typed("(property)");
    let owner: Node | undefined = symbol.valueDeclaration?.resolve();
    while (owner && !ast.isParameterDeclaration(owner) && !ast.isVariableDeclarationList(owner)) owner = owner.parent;
    if (owner && ast.isParameterDeclaration(owner)) return typed("(parameter)");
    return typed(
      is(Flags.FunctionScopedVariable) ? "var" : (owner?.flags ?? 0) & ast.NodeFlags.Const ? "const" : "let",
    );
  }

  return { declaration: declarationOf().replace(MODULE_SUFFIX, ""), documentation };
}

export function signaturesAt(analysis: Analysis, cursor: Cursor): SignatureHelp | null {
  const { ast, project } = analysis;
  const call = callAround(analysis, cursor);
  if (!call) return null;
  const callee = project.checker.getNonNullableType(project.checker.getTypeAtLocation(call.expression));
  const all = ast.isNewExpression(call) ? callee.getConstructSignatures() : callee.getCallSignatures();
  if (all.length === 0) return null;

  const { text } = sourceAt(analysis, cursor);
  const given = [...(call.arguments ?? [])];
  const index = given.filter(
    ({ end }) => end < cursor.offset && /^(\s|\/\*.*?\*\/)*,/s.test(text.slice(end, cursor.offset)),
  ).length;
  const resolved = resolvedSignature(analysis, call);
  const takes = (each: Signature): boolean => each.hasRestParameter || index < Math.max(1, each.parameters.length);
  const chosen = all.findIndex((each) => resolved && takes(each) && isSameDeclaration(each, resolved));
  const activeSignature = chosen >= 0 ? chosen : Math.max(0, all.findIndex(takes));
  const name = (ast.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression).getText();
  const signatures = all.map((each, at) =>
    informationOn(
      analysis,
      at === chosen && resolved ? resolved : each,
      /^[\p{ID_Continue}$#]+$/u.test(name) ? name : "",
      call,
      index,
    ),
  );
  return { signatures, activeSignature, activeParameter: signatures[activeSignature]?.activeParameter ?? index };
}

export function markdown(value: string): MarkupContent {
  return { kind: "markdown", value };
}

/** The innermost call that the user wrote and whose parentheses hold the cursor. */
function callAround(analysis: Analysis, cursor: Cursor): CallExpression | NewExpression | undefined {
  const { ast } = analysis;
  const source = sourceAt(analysis, cursor);
  const before = ast.findPrecedingToken(source, cursor.offset);
  for (let node = before; node && !ast.isBlock(node); node = node.parent) {
    if (!(ast.isCallExpression(node) || ast.isNewExpression(node)) || !node.arguments) continue;
    const isPast = node.end <= cursor.offset && node.end > node.arguments.end;
    if (cursor.offset < node.arguments.pos || isPast) continue;
    return node.expression.getText().startsWith("__presharp") ? undefined : node;
  }
  return undefined;
}

function informationOn(
  analysis: Analysis,
  signature: Signature,
  name: string,
  call: Node,
  index: number,
): SignatureInformation {
  const { ast, project } = analysis;
  const { checker } = project;
  const symbols = signature.getParameters();
  let label = `${name}(`;
  const parameters = symbols.map((symbol, at) => {
    const declaration = symbol.valueDeclaration?.resolve();
    const isOptional =
      declaration && ast.isParameterDeclaration(declaration) && checker.isOptionalParameter(declaration);
    const isRest = signature.hasRestParameter && at === symbols.length - 1;
    const type = checker.typeToString(checker.getTypeOfSymbol(symbol), call).replace(MODULE_SUFFIX, "");
    const written = /^__\d+$/.test(symbol.name) ? `arg${at}` : symbol.name;
    const text = isRest
      ? `...${written}: ${type}`
      : isOptional
        ? `${written}?: ${type.replace(/ \| undefined$/, "")}`
        : `${written}: ${type}`;
    label += (at > 0 ? ", " : "") + text;
    return { label: text, documentation: markdown(checker.getDocumentationCommentOfSymbol(symbol)) };
  });
  label += `): ${checker.typeToString(signature.getReturnType(), call).replace(MODULE_SUFFIX, "")}`;
  const callee = symbolOf(analysis, (call as CallExpression).expression);
  const comment =
    commentOn(analysis, signature) ||
    (callee ? checker.getDocumentationCommentOfSymbol(targetOf(analysis, callee)) : "");
  const activeParameter = signature.hasRestParameter ? Math.min(index, symbols.length - 1) : index;
  return { label, parameters, activeParameter, documentation: markdown(comment) };
}

function resolvedSignature({ project: { checker } }: Analysis, call: Node): Signature | undefined {
  const signature = checker.getResolvedSignature(call);
  return checker.isUnknownSignature(signature) ? undefined : signature;
}

function isSameDeclaration({ declaration: first }: Signature, { declaration: second }: Signature): boolean {
  return first?.index === second?.index && first?.path === second?.path;
}

/** Each overload has a comment of its own, which its symbol does not tell apart. */
function commentOn({ ast }: Analysis, signature: Signature): string {
  const comment = signature.declaration?.resolve()?.jsDoc?.at(-1);
  return (comment && ast.isJSDoc(comment) && ast.getTextOfJSDocComment(comment.comment)) || "";
}

function documentationOf({ project: { checker } }: Analysis, symbol: TsSymbol): string {
  const tags = checker.getJsDocTagsOfSymbol(symbol).map(({ name, text = "" }) => `*@${name}* ${text}`.trimEnd());
  return [checker.getDocumentationCommentOfSymbol(symbol), ...tags].filter((part) => part !== "").join("\n\n");
}
