// Finds what wrote a line of generated text, although a formatter may have respaced, wrapped, joined and sorted it.
import { commonLines } from "../common-lines.js";
import type { Location } from "../diagnostics/diagnostic.js";
import { lastAtOrBefore } from "../diagnostics/lines.js";
import type { TracedText } from "../engine/protocol.js";
import { addTo } from "./ledger.js";

/** A word or a sign, and its offset in the whole text. */
interface Token {
  text: string;
  offset: number;
  row: Row;
}

interface Row {
  text: string;
  offset: number;
  tokens: Token[];
}

const TOKEN = /[\p{L}\p{N}_$]+|\S/gu;
/** What formatters add, drop and swap. */
const LAYOUT = /^[;,()"'`\\]$/;

/** `trace` is all that a template wrote, and `text` what became of that. `index` counts the lines of `text` from 0. */
export function writerOfLine(trace: TracedText[], text: string, index: number): Location | undefined {
  let length = 0;
  const starts = trace.map((part) => (length += part.text.length) - part.text.length);
  const offset = offsetWritten(rowsOf(trace.map((part) => part.text).join("")), rowsOf(text), index);
  const at = lastAtOrBefore(starts, offset, (start) => start);
  const part = trace[at];
  if (!part?.isLiteral) return part?.location;
  return { ...part.location, column: part.location.column + offset - (starts[at] as number) };
}

function offsetWritten(written: Row[], final: Row[], index: number): number {
  const startOf = (row: Row): number => row.tokens[0]?.offset ?? row.offset;
  const isOnlyIndented = final.every((row, at) => row.text.trim() === (written[at]?.text.trim() ?? ""));
  if (isOnlyIndented && written[index]) return startOf(written[index]);

  const partners = partnersOf(written, final);
  const partnerIn = (row: Row): Token | undefined => row.tokens.map((token) => partners.get(token)).find(Boolean);
  const own = partnerIn(final[index] as Row);
  if (own) return own.offset;
  // A blank line, or one that holds only what the formatter added, goes with the text before it.
  const above = final.slice(0, index).findLast(partnerIn);
  const before = above?.tokens.map((token) => partners.get(token)).findLast(Boolean);
  const next = before && written[written.indexOf(before.row) + 1];
  if (next?.tokens.length === 0 && final[index]?.tokens.length === 0) return next.offset;
  return before?.offset ?? startOf(written[0] as Row);
}

/** For tokens of the final text, those that were written. Moved text is paired first, since it would mislead a diff. */
function partnersOf(written: Row[], final: Row[]): Map<Token, Token> {
  const partners = new Map<Token, Token>();
  const used = new Set<Token>();
  const pair = (from: Token[], to: Token[]): void => {
    const [olds, news] = [from.filter((token) => !used.has(token)), to.filter((token) => !partners.has(token))];
    const kept = commonLines(olds.map(spelling), news.map(spelling));
    for (const [index, token] of olds.entries()) {
      const partner = news[kept[index] as number];
      if (!partner) continue;
      partners.set(partner, token);
      used.add(token);
    }
  };
  const [writtenTokens, finalTokens] = [written.flatMap(tokensOf), final.flatMap(tokensOf)];
  for (const [from, to] of uniquePairs(written, final, gistOf)) pair(from.tokens, to.tokens);
  for (const [from, to] of uniquePairs(writtenTokens, finalTokens, spelling)) {
    if (LAYOUT.test(from.text)) continue;
    pair([from], [to]);
    // The rest of a wrapped line has moved with it.
    const [olds, news] = [from.row.tokens, to.row.tokens];
    let [old, fresh] = [olds.indexOf(from) - 1, news.indexOf(to) - 1];
    for (; olds[old] && olds[old]?.text === news[fresh]?.text; old--, fresh--) pair([olds[old]!], [news[fresh]!]);
  }
  pair(writtenTokens, finalTokens);
  return partners;
}

/** The items whose key each side has exactly once. */
function uniquePairs<Item>(first: Item[], second: Item[], keyOf: (item: Item) => string): [Item, Item][] {
  const [firsts, seconds] = [new Map<string, Item[]>(), new Map<string, Item[]>()];
  for (const item of first) addTo(firsts, keyOf(item), item);
  for (const item of second) addTo(seconds, keyOf(item), item);
  return [...firsts].flatMap(([key, items]) => {
    const others = seconds.get(key) ?? [];
    return items.length === 1 && others.length === 1 ? [[items[0], others[0]] as [Item, Item]] : [];
  });
}

function rowsOf(text: string): Row[] {
  let offset = 0;
  return text.split(/(?<=\n|\r(?!\n))/).map((line) => {
    const row: Row = { text: line, offset, tokens: [] };
    row.tokens = [...line.matchAll(TOKEN)].map(({ 0: word, index }) => ({ text: word, offset: offset + index, row }));
    offset += line.length;
    return row;
  });
}

/** Sorted, because the names in an import may be. */
function gistOf({ tokens }: Row): string {
  return tokens
    .map(spelling)
    .filter((text) => !LAYOUT.test(text))
    .sort()
    .join(" ");
}

function spelling({ text }: Token): string {
  return text;
}

function tokensOf({ tokens }: Row): Token[] {
  return tokens;
}
