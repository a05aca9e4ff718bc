import path from "node:path";
import { suggestion } from "../diagnostics/suggest.js";
import type { EmbedOptions } from "../engine/api/preset-types.js";
import { isScriptFile } from "../regions/context.js";
import { realPath } from "../workspace/paths.js";
import { LANGUAGE, text, type Call, type Rule } from "./call.js";
import { dedent, fence } from "./markdown.js";
import { declarationsIn, docCommentAbove, membersOf, parseScript, startOf, type Declaration } from "./syntax.js";

const LINES: Rule = [
  "the first and last line, such as [3, 10],",
  (lines) =>
    Array.isArray(lines) &&
    [1, 2].includes(lines.length) &&
    [lines[0], lines[1] ?? lines[0]].every((line) => Number.isInteger(line) && line >= Math.max(1, lines[0])),
];

/** By extension or whole name, where highlighters do not know that itself. */
const LANGUAGES = new Map(
  Object.entries({
    mts: "ts",
    cts: "ts",
    mjs: "js",
    cjs: "js",
    txt: "text",
    presharp: "ejs",
    svg: "xml",
    htm: "html",
    env: "sh",
    dockerfile: "dockerfile",
    makefile: "makefile",
  }),
);

export function embed(call: Call, given: string, options: EmbedOptions = {}): string {
  const file = call.path(given);
  call.requireOptions(options, { symbol: text("the name of a declaration"), lines: LINES, language: LANGUAGE });
  const { symbol, lines, language = languageOf(file) } = options;
  if (symbol !== undefined && lines) throw call.wrong('takes "symbol" or "lines", not both.');
  if (symbol === undefined && !lines && realPath(file) === realPath(call.output)) {
    throw call.wrong("cannot put a whole file into itself.");
  }
  const content = call.api.readText(given).replace(/\n+$/, "");
  if (symbol !== undefined) return fence(declarationOf(call, file, content, symbol), language);
  if (!lines) return fence(content, language);

  const all = content.split("\n");
  const [first, last = Math.max(first, all.length)] = lines;
  if (last > all.length) throw call.wrong(`cannot show line ${last}: ${given} has ${all.length}.`);
  return fence(dedent(all.slice(first - 1, last).join("\n")), language);
}

function languageOf(file: string): string {
  const extension = path.extname(file).slice(1).toLowerCase();
  const name = path.basename(file).replace(/^\./, "").toLowerCase();
  return LANGUAGES.get(extension || name) ?? (/^[\w+-]+$/.test(extension) ? extension : "text");
}

function declarationOf(call: Call, file: string, content: string, symbol: string): string {
  if (!isScriptFile(file)) throw call.wrong('finds a symbol only in JavaScript and TypeScript. Use "lines".');
  const script = parseScript(file, content);
  let found: Declaration[] = [];
  for (const [depth, name] of symbol.split(".").entries()) {
    const scope = depth === 0 ? declarationsIn(script) : found.flatMap(membersOf);
    const isDefault = ({ statement }: Declaration): boolean => statement.type === "ExportDefaultDeclaration";
    found = scope.filter((each) => each.name === name || (name === "default" && isDefault(each)));
    if (found.length > 0) continue;
    const advice = suggestion(name, new Set(scope.map((each) => each.name)));
    throw call.wrong(`finds no declaration of "${symbol}" in ${call.nameOf(file)}.${advice}`);
  }

  let code = "";
  let end = 0;
  for (const declaration of found.filter(({ statement }, index) => statement !== found[index - 1]?.statement)) {
    const start = docCommentAbove(script, startOf(declaration))?.start ?? startOf(declaration);
    const indent = /^[ \t]*/.exec(content.slice(content.lastIndexOf("\n", start) + 1))?.[0] ?? "";
    if (code !== "") code += /^[ \t]*\n[ \t]*$/.test(content.slice(end, start)) ? "\n" : "\n\n";
    end = declaration.statement.end;
    code += indent + content.slice(start, end);
  }
  return dedent(code);
}
