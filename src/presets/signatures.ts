// Declarations as a reader of the API needs them: with their types, and without bodies, comments or private members.
import type { ArrowFunctionExpression, Function, Node, Span, TSFunctionType, TSMethodSignature } from "oxc-parser";
import { docAbove, tagsOf } from "./doc-comment.js";
import type { Inference } from "./inference.js";
import { dedent } from "./markdown.js";
import { codeOf, membersOf, startOf, type Declaration, type Script } from "./syntax.js";

type Callable = Function | ArrowFunctionExpression | TSMethodSignature | TSFunctionType;

export interface Parameter {
  name: string;
  type: string | undefined;
  isOptional: boolean;
  initial: string | undefined;
  /** Where a doc comment of its own would end. */
  start: number;
}

const LONGEST_VALUE = 80;

export function isHidden(declaration: Declaration): boolean {
  const { script, node, name } = declaration;
  if (name.startsWith("#") || ("accessibility" in node && node.accessibility === "private")) return true;
  return tagsOf(docAbove(script, startOf(declaration)), "internal", "private", "hidden", "ignore").length > 0;
}

/** Leaves out the implementation of an overloaded function, which callers do not see. */
export function visible(declarations: Declaration[]): Declaration[] {
  return declarations.filter((each, index) => {
    const before = declarations[index - 1];
    const isImplementation = hasBody(each) === true && before?.name === each.name && hasBody(before) === false;
    return !isImplementation && !isHidden(each);
  });
}

function hasBody({ node }: Declaration): boolean | undefined {
  const callable = callableOf(node);
  return callable && "body" in callable && callable.body !== null;
}

export function callableOf(node: Node | null | undefined): Callable | undefined {
  if (!node) return undefined;
  if ("params" in node && "returnType" in node) return node as Callable;
  // oxc leaves `returnType` out in JavaScript files.
  if (/^(Function|ArrowFunction)/.test(node.type)) return node as Callable;
  if (node.type === "VariableDeclarator") return node.id.type === "Identifier" ? callableOf(node.init) : undefined;
  if (node.type === "TSTypeAliasDeclaration") return callableOf(node.typeAnnotation);
  return "key" in node && "value" in node ? callableOf(node.value) : undefined;
}

export class Signatures {
  readonly #inference: Inference;

  constructor(inference: Inference) {
    this.#inference = inference;
  }

  /** `name` is the one that it is exported under. */
  of(declaration: Declaration, name: string): string {
    const { script, node, statement } = declaration;
    const callable = callableOf(node);
    switch (node.type) {
      case "ClassDeclaration":
      case "TSInterfaceDeclaration":
      case "TSEnumDeclaration":
      case "TSModuleDeclaration": {
        const head = node.id ? code(script, { start: node.id.end, end: node.body?.start ?? node.end }) : "";
        const start = `${keywordOf(node)} ${name}${head.startsWith("<") ? "" : " "}${head}`.trimEnd();
        return `${start} ${this.#body(declaration)}`;
      }
      case "TSTypeAliasDeclaration": {
        const head = `type ${name}${code(script, node.typeParameters)} =`;
        const type = code(script, node.typeAnnotation);
        if (node.typeAnnotation.type === "TSTypeLiteral") return `${head} ${this.#body(declaration)};`;
        // A union of several lines starts on the next.
        const isBelow = /^[|&]/.test(type);
        return isBelow ? `${head}\n${indented(type)};` : `${head} ${type};`;
      }
      case "VariableDeclarator": {
        const variables = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
        const kind = variables?.type === "VariableDeclaration" ? variables.kind : "const";
        const written = annotationOf(script, node.id);
        if (written) return `${kind} ${name}: ${written};`;
        if (callable) break;
        if (node.id.type !== "Identifier") return `${kind} ${name};`;
        const value = kind === "const" && node.init?.type === "Literal" ? code(script, node.init) : undefined;
        if (value && value.length <= LONGEST_VALUE) return `const ${name} = ${value};`;
        return `${kind} ${name}${typed(this.#inference.typeAt(script, node.id.start))};`;
      }
    }
    if (callable) return `function ${name}${this.#call(declaration, callable)};`;
    const value = code(script, node);
    return `export default ${value.length <= LONGEST_VALUE ? value : name};`;
  }

  /** Of a class, an interface, an enum or an object type. */
  member(declaration: Declaration): string {
    const { script, node } = declaration;
    if (node.type === "TSEnumMember") return `${code(script, node)},`;
    if (!("computed" in node)) return this.of(declaration, declaration.name);
    if (!("value" in node)) return code(script, node).replace(/[,;]?$/, ";");
    const start = ("decorators" in node ? node.decorators.at(-1)?.end : undefined) ?? node.start;
    const key = code(script, { start, end: node.key.end }).replace(/\b(async|public|override) |^\*/g, "");
    const head = key + (node.computed ? "]" : "") + (node.optional ? "?" : "");
    const callable = callableOf(node);
    const isMethod = callable && !annotationOf(script, node);
    return `${head}${isMethod ? this.#call(declaration, callable) : typed(this.typeOf(declaration))};`;
  }

  /** Of a property. */
  typeOf({ script, node }: Declaration): string | undefined {
    return annotationOf(script, node) ?? ("key" in node ? this.#inference.typeAt(script, node.key.start) : undefined);
  }

  parameters(script: Script, { params }: Callable): Parameter[] {
    return params.map((given) => {
      const parameter = given.type === "TSParameterProperty" ? given.parameter : given;
      const target = parameter.type === "AssignmentPattern" ? parameter.left : parameter;
      const initial = parameter.type === "AssignmentPattern" ? code(script, parameter.right) : undefined;
      const end = target.typeAnnotation?.start ?? target.end;
      const name = target.type === "Identifier" ? target.name : code(script, { start: target.start, end });
      const inferred = (): string | undefined =>
        target.type === "Identifier" ? this.#inference.typeAt(script, target.start) : undefined;
      return {
        name: name.replace(/\?$/, "").replace(/\s+/g, " ").replace(/, }$/, " }"),
        type: annotationOf(script, target) ?? inferred(),
        isOptional: initial !== undefined || target.optional === true,
        initial,
        start: given.start,
      };
    });
  }

  #call({ script, node }: Declaration, callable: Callable): string {
    const parameters = this.parameters(script, callable).map(({ name, type, isOptional, initial }) =>
      initial === undefined ? `${name}${isOptional ? "?" : ""}${typed(type)}` : `${name}${typed(type)} = ${initial}`,
    );
    const kind = "kind" in node ? node.kind : "method";
    const name = "key" in node ? node.key : "id" in node ? node.id : undefined;
    const hasResult = name && kind !== "constructor" && kind !== "set";
    const result =
      code(script, callable.returnType?.typeAnnotation) ||
      (hasResult ? this.#inference.typeAt(script, name.start, kind !== "get") : undefined);
    return `${code(script, callable.typeParameters)}(${parameters.join(", ")})${typed(result)}`;
  }

  #body(declaration: Declaration): string {
    const { script, node } = declaration;
    const members = visible(membersOf(declaration))
      .filter(({ statement }) => node.type !== "TSModuleDeclaration" || statement.type === "ExportNamedDeclaration")
      .map((member) => ({ start: member.node.start, text: this.member(member) }));
    // Call, construct and index signatures have no name.
    const unnamed = unnamedMembers(node).map((each) => ({
      start: each.start,
      text: code(script, each).replace(/[,;]?$/, ";"),
    }));
    const lines = [...members, ...unnamed, ...this.#parameterProperties(declaration)]
      .sort((first, second) => first.start - second.start)
      .map(({ text }) => text);
    return lines.length === 0 ? "{}" : `{\n${indented(lines.join("\n"))}\n}`;
  }

  /** The members that a constructor declares, as in `constructor(readonly size: number)`. */
  #parameterProperties(declaration: Declaration): { start: number; text: string }[] {
    return membersOf(declaration).flatMap(({ script, node }) => {
      if (node.type !== "MethodDefinition" || node.kind !== "constructor") return [];
      return this.parameters(script, node.value).flatMap(({ name, type, isOptional, initial }, index) => {
        const given = node.value.params[index];
        if (given?.type !== "TSParameterProperty" || isHidden({ script, name, node: given, statement: given }))
          return [];
        const modifiers =
          (given.accessibility === "protected" ? "protected " : "") + (given.readonly ? "readonly " : "");
        const mark = isOptional && initial === undefined ? "?" : "";
        return { start: given.start, text: `${modifiers}${name}${mark}${typed(type)};` };
      });
    });
  }
}

function unnamedMembers(node: Node): Node[] {
  const type = node.type === "TSTypeAliasDeclaration" ? node.typeAnnotation : node;
  const members =
    type.type === "TSInterfaceDeclaration" ? type.body.body : type.type === "TSTypeLiteral" ? type.members : [];
  return members.filter((member) => !("key" in member) || member.key.type === "MemberExpression");
}

function keywordOf(node: Node): string {
  if (node.type === "ClassDeclaration") return node.abstract ? "abstract class" : "class";
  if (node.type === "TSEnumDeclaration") return node.const ? "const enum" : "enum";
  return node.type === "TSInterfaceDeclaration" ? "interface" : "namespace";
}

function annotationOf(script: Script, node: Node): string | undefined {
  const annotation = "typeAnnotation" in node ? node.typeAnnotation : undefined;
  return annotation?.type === "TSTypeAnnotation" ? code(script, annotation.typeAnnotation) : undefined;
}

function indented(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

function typed(type: string | undefined): string {
  return type ? `: ${type}` : "";
}

/** Later lines lose the indentation of the line on which the span starts. */
function code(script: Script, span: Span | null | undefined): string {
  if (!span) return "";
  const line = script.text.slice(script.text.lastIndexOf("\n", span.start) + 1, span.start);
  const [indent = ""] = /^[ \t]*/.exec(line) ?? [];
  return dedent(indent + codeOf(script, span).trim()).trim();
}
