import type { CompletionEntry } from "typescript/sync";
import { CompletionItemKind, CompletionItemTag, type CompletionItem, type Range } from "vscode-languageserver";
import { hasGlobal } from "../typecheck/globals.js";
import type { Analysis } from "./compiler.js";
import { sourceAt, type Cursor } from "./cursor.js";
import { describe, markdown } from "./describe.js";

/** How TypeScript sorts globals and keywords, with a `z` for what is deprecated. */
const GLOBAL = /^z?15$/;
const VALUE_KINDS = new Set<number | undefined>([
  CompletionItemKind.Variable,
  CompletionItemKind.Function,
  CompletionItemKind.Class,
  CompletionItemKind.Module,
]);

export function completionsAt(analysis: Analysis, cursor: Cursor, trigger: string | undefined): CompletionItem[] {
  const { ast, ts, project } = analysis;
  const { template, offset, position } = cursor;
  if (trigger !== undefined && !/^[."'/]$/.test(trigger)) return [];
  const options = trigger === undefined ? {} : { triggerCharacter: trigger };
  const entries = project.languageService.getCompletionsAtPosition(template.module, offset, options)?.entries ?? [];
  if (entries.length === 0) return [];

  const source = sourceAt(analysis, cursor);
  const before = source.text.slice(source.text.lastIndexOf("\n", offset - 1) + 1, offset);
  const lastCharacters = (length: number): Range => ({
    start: { line: position.line, character: Math.max(0, position.character - length) },
    end: position,
  });
  const token = ast.getTouchingToken(source, offset);
  const inString =
    ast.isStringLiteral(token) && token.getStart() < offset
      ? source.text.slice(token.getStart() + 1, offset)
      : undefined;
  const word = /[\p{ID_Continue}$#]*$/u.exec(before)?.[0] ?? "";
  const isType = (): boolean => {
    const { parent } = ast.findPrecedingToken(source, offset) ?? {};
    return parent !== undefined && (ast.isTypeNode(parent) || ("type" in parent && /:\s*$/.test(before)));
  };
  // TypeScript knows the globals of browsers and of Node, and templates have few of them.
  const isHidden = ({ name, kind, sortText = "" }: CompletionEntry): boolean =>
    GLOBAL.test(sortText) && VALUE_KINDS.has(kind) && !hasGlobal(template, name);
  const showsHidden = entries.some(isHidden) && isType();

  return entries
    .filter((entry) => !entry.name.startsWith("__presharp") && !entry.name.includes(".presharp-module-"))
    .filter((entry) => showsHidden || !isHidden(entry))
    .map(({ name, kind, sortText, insertText, filterText }) => {
      const newText = insertText ?? name;
      const isPath = kind === ts.CompletionItemKind.File || kind === ts.CompletionItemKind.Folder;
      // `a.` may become `a["b-c"]` or `a?.b`.
      const dot = /^(\[|\?\.)/.test(newText)
        ? (/\??\.$/.exec(before.slice(0, before.length - word.length))?.[0] ?? "")
        : "";
      const typed = inString === undefined ? dot + word : isPath ? inString.replace(/.*\//, "") : inString;
      return {
        label: name,
        kind: kind as CompletionItemKind,
        sortText,
        filterText: dot === "" ? filterText : dot + name.replace(/\?$/, ""),
        textEdit: { range: lastCharacters(typed.length), newText },
        ...(sortText?.startsWith("z") && { tags: [CompletionItemTag.Deprecated] }),
      };
    });
}

/** Adds the type and the comment, which would be slow to find for a whole list. */
export function withDetails(analysis: Analysis, cursor: Cursor, item: CompletionItem): CompletionItem {
  const { template, offset } = cursor;
  const list = analysis.project.languageService.getCompletionsAtPosition(template.module, offset, {
    includeSymbol: true,
  });
  const symbol = list?.entries.find(({ name }) => name === item.label)?.symbol;
  if (!symbol) return item;
  const { declaration, documentation } = describe(analysis, symbol, sourceAt(analysis, cursor).endOfFileToken, false);
  return { ...item, detail: declaration, ...(documentation !== "" && { documentation: markdown(documentation) }) };
}
