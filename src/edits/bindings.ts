import type { Statement, Directive, Expression, ModuleExportName } from "oxc-parser";
import { load } from "../load.js";
import { isScriptFile } from "../regions/context.js";
import { mayNestDeeply } from "../script/nesting.js";

export type Span = [start: number, end: number];

/** One name that a statement imports or exports. A sorter merges and splits statements, but keeps these. */
export interface Binding {
  verb: "import" | "export" | "require";
  /** Empty for `export { a }`. */
  module: string;
  /** The name in that module, `default` or `*`. Empty for an import that binds nothing. */
  name: string;
  /** The name that it gets here, if any. */
  alias: string;
  isType: boolean;
  start: number;
  statement: Span;
}

const COMPONENT = /\.(vue|svelte|astro|html?)$/i;
const PYTHON = /\.pyi?$/i;
const SCRIPT_ELEMENT = /(<script\b(?:"[^"]*"|'[^']*'|[^"'>])*>)([^]*?)<\/script\s*>/gi;
const FRONT_MATTER = /^(\s*---\r?\n)([^]*?)^---/m;
const CONFLICT_MARKER = /^([<=>|])\1{6}(?: .*)?$/gm;
const COMMENT = String.raw`\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/`;
/** From a keyword that begins a line to the module's name. The parser then says whether it is an import. */
const LIKELY_STATEMENT = new RegExp(
  String.raw`^[ \t]*(?:import\b|export\b|require\b|(?:const|let|var)\b)(?:${COMMENT}|(?!\n\s*(?:import|export|const|let|var)\b)[^;"'/]){0,20000}(["']).*?\1\)?(?:\s*with\s*\{[^}]*\})?`,
  "gm",
);
const PYTHON_IMPORT = /^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+(\([^)]*\)|(?:\\\r?\n|[^\r\n#;])+)/gm;

export function mayHaveBindings(file: string): boolean {
  return isScriptFile(file) || COMPONENT.test(file) || PYTHON.test(file) || /\.mdx$/i.test(file);
}

export function bindingsIn(file: string, text: string): Binding[] {
  if (PYTHON.test(file)) return pythonBindings(text);
  const code = text.replace(CONFLICT_MARKER, (marker) => " ".repeat(marker.length));
  if (!COMPONENT.test(file)) return scriptBindings(code, 0, /\.[cm]?ts$/i.test(file) ? "ts" : "tsx");
  const frontMatter = /\.astro$/i.test(file) ? FRONT_MATTER.exec(code) : null;
  return [...(frontMatter ? [frontMatter] : []), ...code.matchAll(SCRIPT_ELEMENT)].flatMap(
    ({ index, 1: opener = "", 2: script = "" }) =>
      scriptBindings(script, index + opener.length, /\b[jt]sx\b/.test(opener) ? "tsx" : "ts"),
  );
}

/** Code that does not parse as a whole, as in the middle of an edit, is read one statement at a time. */
function scriptBindings(code: string, offset: number, lang: "ts" | "tsx"): Binding[] {
  return (
    parsed(code, offset, lang) ??
    [...code.matchAll(LIKELY_STATEMENT)].flatMap((match) => parsed(match[0], offset + match.index, "ts") ?? [])
  );
}

function parsed(code: string, offset: number, lang: "ts" | "tsx"): Binding[] | undefined {
  if (mayNestDeeply(code)) return undefined;
  const { program, errors } = load<typeof import("oxc-parser")>("oxc-parser").parseSync("code", code, { lang });
  if (errors.length > 0 && program.body.length === 0) return undefined;
  return program.body.flatMap((statement) => bindingsOf(statement, offset));
}

function bindingsOf(node: Statement | Directive, offset: number): Binding[] {
  const statement: Span = [offset + node.start, offset + node.end];
  const isTypeOnly = (each: object): boolean =>
    ("importKind" in each && each.importKind === "type") || ("exportKind" in each && each.exportKind === "type");
  const binding = (
    verb: Binding["verb"],
    module: string,
    name: string,
    alias: string,
    at: { start: number } = node,
  ) => {
    const isType = isTypeOnly(node) || isTypeOnly(at);
    return { verb, module, name, alias, isType, start: offset + at.start, statement };
  };

  switch (node.type) {
    case "ImportDeclaration":
      if (node.specifiers.length === 0) return [binding("import", node.source.value, "", "")];
      return node.specifiers.map((each) => {
        const whole = each.type === "ImportDefaultSpecifier" ? "default" : "*";
        const name = each.type === "ImportSpecifier" ? nameOf(each.imported) : whole;
        return binding("import", node.source.value, name, each.local.name, each);
      });
    case "ExportAllDeclaration":
      return [binding("export", node.source.value, "*", node.exported ? nameOf(node.exported) : "")];
    case "ExportNamedDeclaration":
      if (node.declaration?.type === "TSImportEqualsDeclaration") return bindingsOf(node.declaration, offset);
      return node.specifiers.map((each) =>
        binding("export", node.source?.value ?? "", nameOf(each.local), nameOf(each.exported), each),
      );
    case "TSImportEqualsDeclaration": {
      const target = node.moduleReference;
      return target.type === "TSExternalModuleReference"
        ? [binding("require", target.expression.value, "*", node.id.name)]
        : [];
    }
    case "ExpressionStatement": {
      const module = requiredBy(node.expression);
      return module === undefined ? [] : [binding("require", module, "", "")];
    }
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id, init }) => {
        const module = init ? requiredBy(init) : undefined;
        if (module === undefined) return [];
        const targets = id.type === "ObjectPattern" ? id.properties.map((each) => each.value ?? each) : [id];
        return targets.map((each) => binding("require", module, "*", "name" in each ? each.name : "", each));
      });
    default:
      return [];
  }
}

/** The module of `require("a")`, `require("a").b` or `require("a")(b)`. */
function requiredBy(node: Expression): string | undefined {
  if (node.type === "MemberExpression") return requiredBy(node.object);
  if (node.type !== "CallExpression") return undefined;
  if (node.callee.type !== "Identifier" || node.callee.name !== "require") return requiredBy(node.callee);
  const [first] = node.arguments;
  return first?.type === "Literal" && typeof first.value === "string" ? first.value : undefined;
}

function nameOf(node: ModuleExportName): string {
  return node.type === "Literal" ? node.value : node.name;
}

/** Modules are given as paths: `.a.b` as `./a/b`. */
function pythonBindings(text: string): Binding[] {
  const pathOf = (dotted: string): string =>
    dotted.replace(/^(\.+)|\./g, (_, dots?: string) => (dots ? `./${"../".repeat(dots.length - 1)}` : "/"));
  return [...text.matchAll(PYTHON_IMPORT)].flatMap(({ index, 0: whole, 1: from, 2: list = "" }) => {
    const statement: Span = [index, index + whole.length];
    return [...list.matchAll(/#.*|([\w.]+|\*)(?:\s+as\s+(\w+))?/g)].flatMap(({ index: at, 1: name, 2: alias }) => {
      if (name === undefined) return [];
      const start = statement[1] - list.length + at;
      // `from . import a` names a module, too.
      const module = pathOf(from === undefined ? name : from.endsWith(".") ? from + name : from);
      const named = { name: from === undefined ? "*" : name, alias: alias ?? (name === "*" ? "" : name) };
      return [{ verb: "import" as const, module, ...named, isType: false, start, statement }];
    });
  });
}

/** A module's name without what a template may spell either way. */
export function stemOf(module: string): string {
  return module.replace(/(\.d)?\.([cm]?[jt]sx?|pyi?)$/, "").replace(/\/(index|__init__)?$/, "");
}

export function keyOf({ verb, module, name, alias, isType }: Binding): string {
  return JSON.stringify([verb, module, name, alias, isType]);
}

/** Equal for a binding and its respelled self. A name is bound once in a file, so it stands for its binding. */
export function looseKeyOf({ verb, module, name, alias }: Binding): string {
  return JSON.stringify([verb === "export", alias || [stemOf(module), name]]);
}

export function isWithin(spans: Span[], offset: number): boolean {
  return spans.some(([start, end]) => start <= offset && offset < end);
}

/** The text with those spans turned to spaces. Offsets and lines stay. */
export function blanked(text: string, spans: Span[]): string {
  let result = "";
  for (const [start, end] of spans.toSorted((first, second) => first[0] - second[0])) {
    if (end <= result.length) continue;
    result += text.slice(result.length, start);
    result += text.slice(result.length, end).replace(/[^\r\n]/g, " ");
  }
  return result + text.slice(result.length);
}
