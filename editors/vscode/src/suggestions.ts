import { commands, Position, Range, window, workspace, type TextDocumentChangeEvent } from "vscode";
import { MARKER } from "../../../src/regions/markers.js";

/**
 * The grammar marks the code in tags as embedded, which is enough for suggestions to open inside a comment. Markdown
 * has them off everywhere by default, so there they are opened as a word begins in a tag.
 */
export function suggestInMarkdown({ document, contentChanges: [change], reason }: TextDocumentChangeEvent): void {
  if (document.languageId !== "markdown" || document !== window.activeTextEditor?.document) return;
  if (!change || reason !== undefined || !/^[\p{L}_$]$/u.test(change.text)) return;
  const before = document.getText(new Range(new Position(0, 0), change.range.start));
  const comment = before.slice(Math.max(0, before.lastIndexOf("<!--")));
  const isInTag =
    comment.includes(MARKER) && !comment.includes("-->") && comment.lastIndexOf("<%") > comment.lastIndexOf("%>");
  if (!isInTag || /[\p{L}\p{N}_$.]$/u.test(before.slice(-2))) return;

  const setting = workspace.getConfiguration("editor", document).inspect("quickSuggestions");
  const chosen =
    setting?.workspaceFolderLanguageValue ?? setting?.workspaceLanguageValue ?? setting?.globalLanguageValue;
  if (chosen === undefined) void commands.executeCommand("editor.action.triggerSuggest", { auto: true });
}
