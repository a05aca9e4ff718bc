// The declarations of a JavaScript or TypeScript file, as oxc parses them.
import type { Comment, Node, Program, Span } from "oxc-parser";
import { Problem } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/lines.js";
import { load } from "../load.js";

export interface Script {
  file: string;
  text: string;
  program: Program;
  comments: Comment[];
}

export interface Declaration {
  script: Script;
  name: string;
  /** For a variable its declarator, and for `export default` what follows those words. */
  node: Node;
  /** All that belongs to it, such as `export const` and decorators. */
  statement: Node;
}

export function parseScript(file: string, text: string): Script {
  const { parseSync } = load<typeof import("oxc-parser")>("oxc-parser");
  // Many projects have JSX in .js files.
  const { program, comments, errors } = parseSync(file, text, file.endsWith(".js") ? { lang: "jsx" } : {});
  const [first] = errors;
  if (!first) return { file, text, program, comments };
  const message = `${first.message.replace(/\.$/, "")}. A preset reads this file, so it must parse.`;
  throw new Problem("syntax", message, locate(file, text, first.labels[0]?.start ?? 0));
}

/** A name has several where it is overloaded, or is both a type and a value. */
export function declarationsIn(script: Script, statements: readonly Node[] = script.program.body): Declaration[] {
  return statements.flatMap((statement) => {
    const isExport = statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration";
    const node = isExport ? statement.declaration : statement;
    if (!node) return [];
    const declared = (name: string, at: Node = node): Declaration => ({ script, name, node: at, statement });
    if (node.type === "VariableDeclaration") {
      return node.declarations.flatMap((each) => boundNames(each.id).map((name) => declared(name, each)));
    }
    const name = nameOf("key" in node ? node.key : "id" in node ? node.id : undefined);
    if (name !== undefined) return declared(name);
    return statement.type === "ExportDefaultDeclaration" ? declared("default") : [];
  });
}

/** What is declared in a class, an interface, an enum, a namespace, an object type or an object. */
export function membersOf({ script, node }: Declaration): Declaration[] {
  return declarationsIn(script, bodyOf(node));
}

function bodyOf(node: Node | null): readonly Node[] {
  switch (node?.type) {
    case "ClassDeclaration":
    case "ClassExpression":
    case "TSInterfaceDeclaration":
    case "TSModuleDeclaration":
      return node.body?.body ?? [];
    case "TSEnumDeclaration":
      return node.body.members;
    case "TSTypeLiteral":
      return node.members;
    case "ObjectExpression":
      return node.properties;
    case "TSTypeAliasDeclaration":
      return bodyOf(node.typeAnnotation);
    case "VariableDeclarator":
      return bodyOf(node.init);
    case "TSAsExpression":
    case "TSSatisfiesExpression":
      return bodyOf(node.expression);
    default:
      return [];
  }
}

export function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === "Identifier") return node.name;
  if (node?.type === "PrivateIdentifier") return `#${node.name}`;
  if (node?.type === "TSQualifiedName") return nameOf(node.left);
  return node?.type === "Literal" ? String(node.value) : undefined;
}

/** Decorators may stand before `export`, outside the statement. */
export function startOf({ node, statement }: Pick<Declaration, "node" | "statement">): number {
  return Math.min(statement.start, ("decorators" in node ? node.decorators?.[0]?.start : undefined) ?? Infinity);
}

/** The doc comment above a place. Other comments, such as a linter's, may stand between. */
export function docCommentAbove({ text, comments }: Script, start: number): Comment | undefined {
  let below = start;
  for (let index = comments.findLastIndex(({ end }) => end <= start); index >= 0; index--) {
    const comment = comments[index] as Comment;
    if (!/^[ \t]*\n?[ \t]*$/.test(text.slice(comment.end, below))) return undefined;
    if (comment.type === "Block" && comment.value.startsWith("*")) return comment;
    below = comment.start;
  }
  return undefined;
}

/** The source of a span, without its comments. */
export function codeOf({ text, comments }: Script, { start, end }: Span): string {
  let code = "";
  let position = start;
  for (const comment of comments.filter((each) => each.start >= start && each.end <= end)) {
    code += text.slice(position, comment.start).replace(/\n?[ \t]*$/, "");
    position = comment.end;
  }
  return code + text.slice(position, end);
}

function boundNames(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap(boundNames);
    case "ArrayPattern":
      return pattern.elements.flatMap(boundNames);
    case "Property":
      return boundNames(pattern.value);
    case "RestElement":
      return boundNames(pattern.argument);
    case "AssignmentPattern":
      return boundNames(pattern.left);
    default:
      return [];
  }
}
