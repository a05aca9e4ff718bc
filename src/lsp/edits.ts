import type { TextEdit, WorkspaceEdit } from "vscode-languageserver";
import { commonLines } from "../common-lines.js";
import { Problem } from "../diagnostics/diagnostic.js";
import type { Session } from "./session.js";

export interface FileEdit {
  file: string;
  edits: TextEdit[];
  operation?: "create" | "delete" | undefined;
}

export function linesOf(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** Replaces only the lines that differ, so that the cursor and the folds elsewhere stay. */
export function editsBetween(before: string, after: string): TextEdit[] {
  const [old, fresh] = [linesOf(before), linesOf(after)];
  const last = old.at(-1) ?? "\n";
  const startOf = (line: number): TextEdit["range"]["start"] =>
    line === old.length && !/[\r\n]$/.test(last) ? { line: line - 1, character: last.length } : { line, character: 0 };
  const edits: TextEdit[] = [];
  let [from, next] = [0, 0];
  for (const [line, partner] of [...commonLines(old, fresh), fresh.length].entries()) {
    if (partner < 0) continue;
    if (line > from || partner > next) {
      edits.push({ range: { start: startOf(from), end: startOf(line) }, newText: fresh.slice(next, partner).join("") });
    }
    [from, next] = [line + 1, partner + 1];
  }
  return edits;
}

/** With each buffer's version where the editor takes one, so that it refuses an edit that comes too late. */
export function workspaceEdit(changes: FileEdit[], { capabilities, documents }: Session): WorkspaceEdit {
  const { documentChanges, resourceOperations = [] } = capabilities.workspace?.workspaceEdit ?? {};
  const beyond = changes.find(({ operation }) => operation && !resourceOperations.includes(operation));
  if (beyond) {
    throw new Problem("usage", `This editor cannot ${beyond.operation} ${beyond.file}. Save, and run presharp once.`);
  }
  if (!documentChanges && !changes.some(({ operation }) => operation)) {
    return { changes: Object.fromEntries(changes.map(({ file, edits }) => [documents.uriOf(file), edits])) };
  }
  return {
    documentChanges: changes.flatMap(({ file, edits, operation }): NonNullable<WorkspaceEdit["documentChanges"]> => {
      const uri = documents.uriOf(file);
      const edit = { textDocument: { uri, version: documents.bufferOf(file)?.version ?? null }, edits };
      return operation === "delete"
        ? [{ kind: operation, uri }]
        : operation
          ? [{ kind: operation, uri }, edit]
          : [edit];
    }),
  };
}
