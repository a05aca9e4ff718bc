import { lastAtOrBefore } from "../diagnostics/lines.js";
import { badData, type Source } from "./source.js";
import { setOwn } from "./values.js";
import { Entities, withCharacters } from "./xml-entities.js";

/** XML made ready for the parser, which takes no notice of what a DOCTYPE declares. */
export interface Expanded {
  text: string;
  /** Where an offset in `text` lies in the file. */
  sourceOffset: (offset: number) => number;
  /** Default attributes, by element name. */
  defaults: Map<string, Record<string, string>>;
}

const PROLOG_PART = /\s+|<\?[^]*?\?>|<!--[^]*?-->/y;
const SUBSET_START = /<!DOCTYPE(?:[^"'[>]|"[^"]*"|'[^']*')*\[/y;
const DECLARATION = /<!(?:ENTITY|ATTLIST|ELEMENT|NOTATION)\s(?:[^"'>]|"[^"]*"|'[^']*')*>/y;
const ENTITY = /^<!ENTITY\s+([^\s%]+)\s+("[^"]*"|'[^']*')?/;
const ATTRIBUTE = /\s([^\s()]+)\s+(?:\([^)]*\)|[A-Z]+(?:\s*\([^)]*\))?)\s+(?:#FIXED\s+)?(#[A-Z]+|"[^"]*"|'[^']*')/g;

/** Applies the entities and attribute defaults that the file itself declares. */
export function applyDoctype(source: Source): Expanded {
  const { text } = source;
  const entities = new Entities(source);
  const defaults: Expanded["defaults"] = new Map();
  // People leave empty lines above `<?xml`, which the parser refuses.
  const start = Math.max(0, text.search(/[^ \t\n]/));
  const doctype = afterComments(text, start);
  const opening = matchAt(SUBSET_START, text, doctype);
  if (opening === undefined) return { text: text.slice(start), sourceOffset: (offset) => start + offset, defaults };

  const subsetStart = doctype + opening.length;
  let offset = afterComments(text, subsetStart);
  while (text[offset] !== "]") {
    const declaration = matchAt(DECLARATION, text, offset);
    if (declaration === undefined) {
      const reason =
        text[offset] === "%" ? "Parameter entities are not read" : "Invalid XML: expected a declaration or ]>";
      throw badData(source, offset, `${reason}. Write each declaration out in full, or remove the DOCTYPE.`);
    }
    const [, name, literal] = ENTITY.exec(declaration) ?? [];
    if (name !== undefined) entities.declare(name, literal?.slice(1, -1));
    else addDefaults(defaults, declaration, (value) => entities.expand(value, offset));
    offset = afterComments(text, offset + declaration.length);
  }

  const pieces = [{ text: text.slice(start, subsetStart), from: start, copied: true }, ...entities.pieces(offset)];
  let length = 0;
  const placed = pieces.map((piece) => ({ ...piece, at: (length += piece.text.length) - piece.text.length }));
  function sourceOffset(target: number): number {
    const piece = placed[lastAtOrBefore(placed, target, ({ at }) => at)];
    return piece ? piece.from + (piece.copied ? target - piece.at : 0) : 0;
  }
  return { text: pieces.map((piece) => piece.text).join(""), sourceOffset, defaults };
}

function addDefaults(defaults: Expanded["defaults"], declaration: string, expand: (value: string) => string): void {
  const [, element, list = ""] = /^<!ATTLIST\s+(\S+)([^]*)/.exec(declaration) ?? [];
  if (element === undefined) return;
  const attributes = defaults.get(element) ?? {};
  defaults.set(element, attributes);
  for (const [, name = "", literal = ""] of list.matchAll(ATTRIBUTE)) {
    if (literal.startsWith("#") || Object.hasOwn(attributes, name)) continue;
    setOwn(attributes, name, withCharacters(expand(literal.slice(1, -1)).replace(/[\t\n]/g, " "), true));
  }
}

/** Skips white space, comments and processing instructions. */
function afterComments(text: string, start: number): number {
  let offset = start;
  for (let part; (part = matchAt(PROLOG_PART, text, offset));) offset += part.length;
  return offset;
}

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}
