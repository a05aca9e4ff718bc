import { END_OF_BATCH } from "../../down.js";
import { Fault, matchAt, newToken, quotedAt, type Token } from "../tokens.js";

const BLANK = /\s+|--.*/y;
const GO = /(?<=^[ \t]*|;[ \t]*)go(?:[ \t]+\d+)?[ \t;]*(?=$|--|\/\*)/imy;
/** Migration tools send what comes before one of these on its own. */
const BREAK = new RegExp(
  String.raw`(?:${END_OF_BATCH}|--\s*(?:\+(?:goose|migrate)\s+StatementBegin|changeset\s+\S+:)).*`,
  "iy",
);
const COMMAND = /(?<=^[ \t]*):(\w+)[ \t]*(\S*)[ \t]*(.*)/my;
const KINDS = [
  ["number", /0x[\da-f]*|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy],
  ["variable", /@[\w@#$\u0080-\uffff]*/y],
  ["word", /\$\(\w+\)|[a-z_#$\u0080-\uffff][\w@#$\u0080-\uffff]*/iy],
  ["symbol", /::|<>|[<>!+-]=/y],
] as const;

/** The tokens of each batch, as sqlcmd would send them. */
export function* tokenize(text: string): Generator<Token[]> {
  const settings = new Map<string, string>();
  let tokens: Token[] = [];
  let isSpaced = false;
  for (let offset = 0; offset < text.length;) {
    const go = /g/i.test(text.charAt(offset)) ? matchAt(GO, text, offset) : matchAt(BREAK, text, offset);
    const command = text[offset] === ":" ? matchAt(COMMAND, text, offset) : null;
    const blank = go?.[0] ?? command?.[0] ?? matchAt(BLANK, text, offset)?.[0] ?? commentAt(text, offset);
    if (go) {
      yield tokens;
      tokens = [];
    } else if (command) {
      const [, verb = "", name = "", value = ""] = command;
      if (/^r$/i.test(verb)) throw new Fault("scripts cannot include others here. List them in order", offset);
      if (/^setvar$/i.test(verb)) settings.set(`$(${name.toLowerCase()})`, value.trim().replace(/^"(.*)"$/, "$1"));
    } else if (blank === undefined) {
      const token = tokenAt(text, offset, isSpaced);
      if (settings.size > 0)
        token.value = token.value.replace(/\$\(\w+\)/g, (use) => settings.get(use.toLowerCase()) ?? use);
      tokens.push(token);
      offset += token.raw.length;
    }
    offset += blank?.length ?? 0;
    isSpaced = blank !== undefined;
  }
  yield tokens;
}

/** Comments nest. */
function commentAt(text: string, offset: number): string | undefined {
  if (!text.startsWith("/*", offset)) return undefined;
  const marks = /\/\*|\*\//g;
  marks.lastIndex = offset;
  for (let depth = 0, mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return text.slice(offset, marks.lastIndex);
  }
  throw new Fault("this comment is never closed", offset);
}

function tokenAt(text: string, offset: number, isSpaced: boolean): Token {
  const prefix = text[offset + 1] === "'" && /n/i.test(text.charAt(offset)) ? text.charAt(offset) : "";
  const opener = text.charAt(offset + prefix.length);
  if (`'"[`.includes(opener)) {
    const closer = opener === "[" ? "]" : opener;
    const raw = quotedAt(text, offset + prefix.length, closer);
    const value = raw.slice(1, -1).replaceAll(closer + closer, closer);
    return newToken(opener === "'" ? "string" : "name", prefix + raw, offset, isSpaced, value);
  }
  for (const [kind, pattern] of KINDS) {
    const raw = matchAt(pattern, text, offset)?.[0];
    if (raw) return newToken(kind, raw, offset, isSpaced);
  }
  return newToken("symbol", opener, offset, isSpaced);
}

/** The parts of a name that is given as a string, such as `'[dbo].Order Details'`. */
export function pathIn(text: string): string[] {
  return [...text.matchAll(/(?:^|\.)(?:\[((?:[^\]]|\]\])*)\]|"([^"]*)"|([^.]*))/g)].map(
    ([, bracketed, quoted, bare]) => bracketed?.replaceAll("]]", "]") ?? quoted ?? bare?.trim() ?? "",
  );
}
