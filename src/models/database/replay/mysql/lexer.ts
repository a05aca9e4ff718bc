import { Fault, matchAt, newToken, quotedAt, type Token, wordsOf } from "../tokens.js";

const BLANK = /\s+|#.*|(?<!\w)--.*|--(?!\S).*/y;
/** What is in such a comment runs. Version 999999 marks a command for the client. */
const VERSIONED = /\/\*M?!(?!999999)\d*/y;
const DELIMITER = /delimiter[ \t]+(\S+).*/iy;
const NUMBER =
  /(?:0x[\da-f]+|0b[01]+|[bx]'[\da-f]*'|(?:\d+\.?\d*|(?<![\w`])\.\d+)(?:e[+-]?\d+)?)(?![a-z_\u0080-\uffff\d])/iy;
const STRING_PREFIX = /(?:n|_(?:utf8\w*|latin1|binary|ascii)\s*)(?=')/iy;
const WORD = /[\w$\u0080-\uffff]+/y;
const VARIABLE = /@@?[\w$.\u0080-\uffff]+/y;
const SYMBOL = /<=>|:=|<>|[<>!]=|[^]/y;
const ESCAPES: Record<string, string> = {
  0: "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};
/** After one of these, a semicolon may be inside a statement. */
const OPENERS = wordsOf("BEGIN THEN LOOP DO REPEAT");

/** The tokens of a script in runs of whole statements, so that a dump is never held whole. Any delimiter is a `;`. */
export function* tokenize(text: string): Generator<Token[]> {
  let tokens: Token[] = [];
  let [delimiter, isSpaced, isVersioned, mayNest] = [";", false, false, false];
  for (let offset = 0; offset < text.length;) {
    const startsStatement = tokens.length === 0 || tokens.at(-1)?.key === ";";
    const command = startsStatement ? matchAt(DELIMITER, text, offset) : null;
    const opener = matchAt(VERSIONED, text, offset)?.[0];
    const closer: string | undefined = isVersioned && text.startsWith("*/", offset) ? "*/" : undefined;
    const isDelimiter = text.startsWith(delimiter, offset);
    const blank: string | undefined = isDelimiter
      ? undefined
      : (command?.[0] ?? opener ?? closer ?? blankAt(text, offset));
    if (blank !== undefined) {
      delimiter = command?.[1] ?? delimiter;
      isVersioned = opener !== undefined || (isVersioned && closer === undefined);
      offset += blank.length;
      isSpaced = true;
      continue;
    }
    const token = isDelimiter ? newToken("symbol", ";", offset, false) : tokenAt(text, offset, isSpaced, delimiter);
    tokens.push(token);
    offset += isDelimiter ? delimiter.length : token.raw.length;
    isSpaced = false;
    mayNest ||= OPENERS.has(token.key);
    if (isDelimiter && (!mayNest || delimiter !== ";")) {
      yield tokens;
      [tokens, mayNest] = [[], false];
    }
  }
  yield tokens;
}

function blankAt(text: string, offset: number): string | undefined {
  if (!text.startsWith("/*", offset)) return matchAt(BLANK, text, offset)?.[0];
  const end = text.indexOf("*/", offset + 2);
  if (end < 0) throw new Fault("this comment is never closed", offset);
  return text.slice(offset, end + 2);
}

function tokenAt(text: string, offset: number, isSpaced: boolean, delimiter: string): Token {
  const prefix = matchAt(STRING_PREFIX, text, offset)?.[0] ?? "";
  const quote = text[offset + prefix.length];
  if (quote === "`") {
    const raw = quotedAt(text, offset, quote);
    return newToken("name", raw, offset, isSpaced, raw.slice(1, -1).replaceAll("``", "`"));
  }
  if (quote === "'" || quote === '"') {
    const raw = quotedAt(text, offset + prefix.length, quote, true);
    const value = raw
      .slice(1, -1)
      .replace(quote === "'" ? /\\([^])|''/g : /\\([^])|""/g, (_, letter?: string) =>
        letter ? (ESCAPES[letter] ?? letter) : quote,
      );
    return newToken("string", prefix + raw, offset, isSpaced, value);
  }
  for (const [kind, pattern] of KINDS) {
    const raw = matchAt(pattern, text, offset)?.[0].split(delimiter)[0];
    if (raw) return newToken(kind, raw, offset, isSpaced);
  }
  return newToken("symbol", text.charAt(offset), offset, isSpaced);
}

const KINDS = [
  ["number", NUMBER],
  ["word", WORD],
  ["variable", VARIABLE],
  ["symbol", SYMBOL],
] as const;
