import { badData, MAX_DEPTH, MAX_EXPANSION, tooDeep, type Source } from "./source.js";

/** A stretch of expanded XML: copied from that offset of the file, or standing for the reference there. */
interface Piece {
  text: string;
  from: number;
  copied: boolean;
}

const PREDEFINED = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/** The pattern of a stretch in which `<` and `&` are plain text. */
export const VERBATIM: string = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)/.source;

const REFERENCE = new RegExp(String.raw`${VERBATIM}|&([^\s#&;<]+);`, "g");

/** The entities that a file declares, expanded as text before it is parsed, so that they may hold elements. */
export class Entities {
  readonly #source: Source;
  /** `undefined` stands for an external entity. */
  readonly #values = new Map<string, string | undefined>();
  #expansion = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  declare(name: string, literal: string | undefined): void {
    if (!this.#values.has(name) && !PREDEFINED.has(name))
      this.#values.set(name, literal && withCharacters(literal, false));
  }

  /** The file from `start` on, with its references replaced. */
  pieces(start: number): Piece[] {
    const { text } = this.#source;
    const pieces: Piece[] = [];
    let from = start;
    for (const { 0: reference, 1: name, index } of text.slice(start).matchAll(REFERENCE)) {
      if (name === undefined || !this.#values.has(name)) continue;
      const offset = start + index;
      pieces.push({ text: text.slice(from, offset), from, copied: true });
      pieces.push({ text: this.expand(reference, offset), from: offset, copied: false });
      from = offset + reference.length;
    }
    return [...pieces, { text: text.slice(from), from, copied: true }];
  }

  /** Replaces the references in a text. Faults are reported at `offset`. */
  expand(text: string, offset: number, open: readonly string[] = []): string {
    return text.replace(REFERENCE, (reference, name?: string) => {
      if (name === undefined || !this.#values.has(name)) return reference;
      const value = this.#values.get(name);
      if (value === undefined) {
        const message = `${reference} is an external entity, and those are never read. Write its text in this file.`;
        throw badData(this.#source, offset, message);
      }
      if (open.includes(name)) throw badData(this.#source, offset, `The entity ${reference} refers to itself.`);
      if (open.length >= MAX_DEPTH) throw tooDeep(this.#source, offset);
      this.#expansion += value.length;
      if (this.#expansion > MAX_EXPANSION) {
        const message = "The entities of this file expand to too much text. Use fewer entities inside entities.";
        throw badData(this.#source, offset, message);
      }
      // A quote in an entity does not end the attribute that uses it.
      const safe = value.includes("<") ? value : value.replaceAll('"', "&quot;").replaceAll("'", "&apos;");
      return this.expand(safe, offset, [...open, name]);
    });
  }
}

/** Replaces references such as `&#65;` and, if `predefined`, the likes of `&amp;`. */
export function withCharacters(text: string, predefined: boolean): string {
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(\w+));/g, (reference, digits?: string, name: string = "") => {
    if (digits === undefined) return (predefined && PREDEFINED.get(name)) || reference;
    const code = Number(`0${digits}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : reference;
  });
}
