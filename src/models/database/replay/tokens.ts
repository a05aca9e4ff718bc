export interface Token {
  /** A `name` is a quoted identifier. */
  kind: "word" | "name" | "string" | "number" | "variable" | "symbol";
  /** Without quotes and escapes. */
  value: string;
  /** What the grammar matches: a word in capitals, or a symbol. It is empty for the rest. */
  key: string;
  raw: string;
  offset: number;
  isSpaced: boolean;
}

/** Why a script cannot be followed. Without an offset, it is about the statement that is running. */
export class Fault extends Error {
  constructor(
    message: string,
    public offset?: number,
  ) {
    super(message);
  }
}

/** A fault that the server would raise too, so the script may handle it. */
export class Refusal extends Fault {}

export function newToken(kind: Token["kind"], raw: string, offset: number, isSpaced: boolean, value = raw): Token {
  return { kind, value, key: kind === "word" || kind === "symbol" ? raw.toUpperCase() : "", raw, offset, isSpaced };
}

export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** The quoted text that starts at `offset`. A regular expression would overflow the stack on a dumped file. */
export function quotedAt(text: string, offset: number, closer: string, hasEscapes = false): string {
  for (let index = offset + 1; index < text.length; index++) {
    if (hasEscapes && text[index] === "\\") index++;
    else if (text[index] === closer && text[++index] !== closer) return text.slice(offset, index);
  }
  throw new Fault(`this ${text[offset]} is never closed`, offset);
}

export function sourceOf(tokens: Token[]): string {
  return tokens.map(({ raw, isSpaced }, index) => (isSpaced && index > 0 ? ` ${raw}` : raw)).join("");
}

export function isName(token: Token | undefined): token is Token {
  return token?.kind === "word" || token?.kind === "name";
}

export function sameName(one: string | undefined, other: string | undefined): boolean {
  return one === other || (one?.length === other?.length && one?.toLowerCase() === other?.toLowerCase());
}

export function wordsOf(list: string): Set<string> {
  return new Set(list.trim().split(/\s+/));
}
