// Directives and paths, which TypeScript does not see.
import fs from "node:fs";
import path from "node:path";
import { CompletionItemKind, type CompletionItem, type Hover, type Position } from "vscode-languageserver";
import { wholeFile } from "../regions/template-text.js";
import { ATTRIBUTES, parseDirective, type Directive } from "../template/directives.js";
import { tagsOf, type Tag } from "../template/lexer.js";
import { tolerating } from "../template/tolerance.js";
import { leadsToFile, namesIn } from "../workspace/disk.js";
import { withLineEnd } from "../workspace/encoding.js";
import { realPath, resolveGiven } from "../workspace/paths.js";
import { sourceKind } from "../workspace/source-kind.js";
import { offsetInTemplate } from "./places.js";
import type { Subject } from "./project.js";

const PURPOSES: Record<Directive["name"], string> = {
  Import: "Puts a module's named exports in scope.",
  Assembly: "Names a module that must be there.",
  Include: "Puts another template here.",
  Input: "Names a file or glob that the template depends on.",
  Output: "Names the file that the template writes.",
  EntryPoint: "The statement that starts a generator.",
};
const PATH_ARGUMENT =
  /\bPreSharp\.(?:readText|readData|glob|render|setOutput|withOutput|setJson)(?:<.*>)?\(\s*["']([^"'\n]*)$/;
const SPECIFIER = /\b(?:from|import|import\s*\(|require\s*\()\s*["']([^"'\n]*)$/;
const MODULE_FILE = /\.([cm]?[jt]sx?|json)$/;
const OWN_MODULES = ["presharp/template", "presharp/text", "presharp/models"];
const ignore = (): void => {};

/** A tag, and what of its content stands before the cursor. */
export interface InTag {
  tag: Tag;
  before: string;
}

export function tagAt({ file, regions, isIncluded }: Subject, text: string, position: Position): InTag | undefined {
  const isWhole = isIncluded || /templateFile|partial/.test(sourceKind(file));
  for (const template of isWhole ? [wholeFile(file, withLineEnd(text, "\n"))] : regions.map((each) => each.template)) {
    const offset = offsetInTemplate(template, position);
    if (offset === undefined) continue;
    for (const { tag } of tagsOf(template, ignore)) {
      const length = offset - tag.contentStart;
      if (length >= 0 && length <= tag.content.length) return { tag, before: tag.content.slice(0, length) };
    }
  }
  return undefined;
}

/** `undefined` where it is for TypeScript to say. `running` is the file that the paths of `PreSharp` start from. */
export function directiveCompletions(
  { tag, before }: InTag,
  position: Position,
  running: string,
): CompletionItem[] | undefined {
  const item = (label: string, kind: CompletionItemKind, typed: string, newText = label): CompletionItem => {
    const start = { line: position.line, character: position.character - typed.length };
    return { label, kind, textEdit: { range: { start, end: position }, newText } };
  };
  const paths = (typed: string, from: string, isWanted = (_name: string): boolean => true): CompletionItem[] => {
    const last = typed.replace(/.*[/\\]/, "");
    const folder = resolveGiven(path.dirname(from), typed.slice(0, typed.length - last.length));
    return namesIn(folder).flatMap((name) => {
      if (name === "node_modules" || (name.startsWith(".") && !last.startsWith("."))) return [];
      const entry = path.join(folder, name);
      if (!leadsToFile(entry))
        return fs.existsSync(entry) ? item(name, CompletionItemKind.Folder, last, `${name}/`) : [];
      return isWanted(name) ? item(name, CompletionItemKind.File, last) : [];
    });
  };

  const { file } = tag.template;
  const modules = (typed: string, others: string[] = []): CompletionItem[] =>
    typed.startsWith(".")
      ? paths(typed, file, (each) => MODULE_FILE.test(each))
      : [...others, ...OWN_MODULES].map((each) => item(each, CompletionItemKind.Module, typed));

  if (tag.kind === "comment") return [];
  if (tag.kind !== "directive") {
    const [, argument] = PATH_ARGUMENT.exec(before) ?? [];
    if (argument !== undefined) return paths(argument, running);
    // TypeScript knows neither presharp's own modules nor the folder of an included file.
    const [, specifier = ""] = SPECIFIER.exec(before) ?? [];
    const isRebased = specifier.startsWith(".") && path.dirname(file) !== path.dirname(running);
    return isRebased || specifier.startsWith("presharp/") ? modules(specifier) : undefined;
  }
  const names = Object.keys(ATTRIBUTES) as Directive["name"][];
  const [, written = "", rest = ""] = /^\s*(\w*)(.*)$/s.exec(before) ?? [];
  if (rest === "")
    return names.map((name) => ({ ...item(name, CompletionItemKind.Keyword, written), detail: PURPOSES[name] }));
  const name = names.find((each) => each.toLowerCase() === written.toLowerCase());
  if (!name) return [];
  if (/^\s+\w*$/.test(rest)) return [item(ATTRIBUTES[name], CompletionItemKind.Property, rest.trimStart())];
  const typed = /^\s+\w+\s*=\s*["']([^"'\n]*)$/.exec(rest)?.[1];
  if (typed === undefined) return [];
  if (name === "EntryPoint") return undefined;
  if (name === "Import" || name === "Assembly") return modules(typed, ["./"]);
  return paths(typed, file, (each) => name !== "Include" || path.resolve(path.dirname(file), each) !== file);
}

/** What the directive under the cursor does. */
export function directiveHover({ tag }: InTag): Hover | undefined {
  const name = tag.kind === "directive" ? tolerating(ignore, () => parseDirective(tag))?.name : undefined;
  return name && { contents: { kind: "plaintext", value: `${name}: ${PURPOSES[name]}` } };
}

/** The file that a directive names, if it is there. `resolve` finds a module. */
export function fileNamedBy({ tag }: InTag, resolve: (specifier: string) => string | undefined): string | undefined {
  const directive = tag.kind === "directive" ? tolerating(ignore, () => parseDirective(tag)) : undefined;
  if (!directive || directive.name === "EntryPoint") return undefined;
  const isModule = directive.name === "Import" || directive.name === "Assembly";
  const file = isModule ? resolve(directive.value) : resolveGiven(path.dirname(tag.template.file), directive.value);
  return file !== undefined && leadsToFile(file) ? realPath(file) : undefined;
}
