import { Problem } from "../diagnostics/diagnostic.js";
import { locationIn, type TemplateText } from "../regions/template-text.js";
import { tagsOf, type Tag } from "./lexer.js";
import type { Tolerate } from "./tolerance.js";

export const MAX_PIECES = 1_000_000;

export interface Outline {
  /** The number of tags and texts. */
  pieces: number;
  directives: Tag[];
}

/** Counts without keeping what it counts, so that refusing a template takes far less memory than lexing it. */
export function outline(templates: TemplateText[], tolerate?: Tolerate): Outline {
  const result: Outline = { pieces: 0, directives: [] };
  for (const template of templates) {
    let position = 0;
    let followsValue = false;
    for (const { tag, end } of tagsOf(template, tolerate)) {
      // White space around code leaves nothing behind.
      const hasText = tag.start > position && (followsValue || template.text.slice(position, tag.start).trim() !== "");
      if ((result.pieces += hasText ? 2 : 1) > MAX_PIECES) {
        const message = "This template has more than a million tags and texts. Use a loop or a function instead.";
        throw new Problem("fileTooLarge", message, locationIn(template, tag.start));
      }
      if (tag.kind === "directive") result.directives.push(tag);
      position = end;
      followsValue = tag.kind === "value";
    }
  }
  return result;
}

/** Each piece takes a character at least. */
export function mayBeTooLong(text: string): boolean {
  return text.length > MAX_PIECES;
}
