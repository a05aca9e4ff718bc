// What a run would write, as edits to the editor's buffers.
import path from "node:path";
import type { TextEdit } from "vscode-languageserver";
import { Problem, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Report } from "../results/outcome.js";
import { readFile } from "../workspace/disk.js";
import { decode, withLineEnd } from "../workspace/encoding.js";
import { LOCK_NAME } from "../workspace/paths.js";
import type { Documents } from "./documents.js";
import { editsBetween, linesOf, type FileEdit } from "./edits.js";

/** `texts` are what the files hold after the edits. */
export function editsFor(
  { changes, outcomes }: Report,
  documents: Documents,
): { changes: FileEdit[]; texts: Map<string, string> } {
  const encoding = outcomes[0]?.source.settings.encoding;
  const textOf = (bytes: Buffer): string => decode(bytes, encoding).text;
  // An output that is right on the disk may be wrong in its buffer.
  const products = new Map(outcomes.flatMap((outcome) => outcome.products.map((each) => [each.file, each.content])));
  const planned = new Map(changes.map((each) => [each.file, each]));
  const texts = new Map<string, string>();

  function editOf(file: string): FileEdit | undefined {
    const { before, after = products.get(file) } = planned.get(file) ?? {};
    if (!after) return { file, edits: [], operation: "delete" };
    const buffered = documents.bufferOf(file)?.getText();
    const stored = buffered === undefined ? readFile(file, true) : undefined;
    const current = buffered ?? (stored && textOf(stored));
    const text = (current?.startsWith("\uFEFF") ? "\uFEFF" : "") + textOf(after);
    texts.set(file, text);
    if (current === undefined) return { file, edits: editsBetween("", text), operation: "create" };
    // The line ends of an output are the buffer's business.
    if (products.has(file) ? isSameText(text, current) : text === current) return undefined;
    // Values in JSON are set in the text on the disk, which lacks what the buffer has.
    const isFromDisk = before && !products.has(file) && path.basename(file) !== LOCK_NAME;
    if (isFromDisk && !isSameText(current, textOf(before))) {
      throw new Problem("usage", `This run changes ${file}, which has unsaved edits. Save it first.`);
    }
    return { file, edits: editsBetween(current, text) };
  }

  return {
    changes: [...new Set([...products.keys(), ...planned.keys()])].flatMap((file) => editOf(file) ?? []),
    texts,
  };
}

/** But for a byte-order mark and the style of line ends, which editors change. */
export function isSameText(first: string, second: string): boolean {
  const plain = (text: string): string => withLineEnd(text.replace(/^\uFEFF/, ""), "\n");
  return plain(first) === plain(second);
}

/** A warning's place is in the text before the run, and blocks above it may have grown. */
export function moved(diagnostic: Diagnostic, changes: FileEdit[]): Diagnostic {
  const { location } = diagnostic;
  if (!location) return diagnostic;
  const growth = ({ range, newText }: TextEdit): number =>
    range.end.line < location.line ? linesOf(newText).length - (range.end.line - range.start.line) : 0;
  const edits = changes.find(({ file }) => file === location.file)?.edits ?? [];
  const line = edits.reduce((sum, edit) => sum + growth(edit), location.line);
  return { ...diagnostic, location: { ...location, line } };
}
