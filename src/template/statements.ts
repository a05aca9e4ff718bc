import { Problem } from "../diagnostics/diagnostic.js";
import { locationIn } from "../regions/template-text.js";
import { tokensOf, type Token } from "../script/scanner.js";
import type { Piece } from "./expand.js";
import type { Tag } from "./lexer.js";

/** What begins a tag that goes on with the statement of the tag before it. */
const CONTINUES = /^(else|catch|finally|while|case|default|[})\],])$/;
const PARTNERS: Record<string, string> = { "{": "}", "(": ")", "[": "]" };

/** Whether a semicolon must part this tag from the one before, so that neither runs into the other. */
export function beginsStatement(tokens: Token[]): boolean {
  return tokens[0] !== undefined && !CONTINUES.test(tokens[0].text);
}

/** `<% if (x) %>text` would quietly guard nothing, or only the first piece of the text. */
export function requireBraces(tag: Tag, tokens: Token[]): void {
  const last = tokens.at(-1);
  const keyword = last?.text === "else" && tokens.at(-2)?.text !== "." ? "else" : last?.closedHead;
  if (!last || keyword === undefined) return;
  const mayEndDoLoop = (token: Token, index: number): boolean =>
    token.text === "do" || (token.text === "while" && (tokens[index - 1]?.text ?? "}") === "}");
  if (keyword === "while" && tokens.some(mayEndDoLoop)) return;
  const message = `This "${keyword}" has no body. Open one with { in the same tag, and close it with <% } %>.`;
  throw new Problem("unbalancedBracket", message, locationIn(tag.template, tag.contentStart + last.start));
}

/** The expression of a value tag, less a closing semicolon. */
export function expressionOf(tag: Tag, tokens: Token[]): string {
  const last = tokens.at(tokens.at(-1)?.text === ";" ? -2 : -1);
  if (last) return tag.content.slice(0, last.end);
  const message = "This tag has no value. Put an expression in it, or remove it.";
  throw new Problem("emptyValue", message, locationIn(tag.template, tag.start));
}

/** Text between `}` and `else`, if only a space or a line end, is a statement that parts the two. */
export function findParted(pieces: Piece[]): Problem | undefined {
  let previous: Token | undefined;
  for (const [index, tag] of pieces.entries()) {
    if (tag.kind !== "code") continue;
    const tokens = tokensOf(tag.content);
    const [first] = tokens;
    if (
      first &&
      previous?.text === "}" &&
      pieces[index - 1]?.kind !== "code" &&
      /^(else|catch|finally)$/.test(first.text)
    ) {
      const message = `Text, or white space, stands between this "${first.text}" and the } before it. Put both in one tag: <% } ${first.text} ... %>.`;
      return new Problem("syntax", message, locationIn(tag.template, tag.contentStart + first.start));
    }
    previous = tokens.at(-1) ?? previous;
  }
  return undefined;
}

/**
 * The bracket that has no partner, if any. A parser would blame the end of the template. Asked only about code that
 * failed to parse, so that the scanner's guesses can never refuse good code.
 */
export function findUnbalanced(pieces: Piece[]): Problem | undefined {
  type Bracket = { tag: Tag; token: Token };
  const open: Bracket[] = [];
  const at = ({ tag, token }: Bracket) => locationIn(tag.template, tag.contentStart + token.start);
  const neverClosed = (bracket: Bracket): Problem => {
    const { text } = bracket.token;
    const where =
      bracket.tag.kind === "code" && text === "{" ? "<% } %> where the block ends" : `the ${PARTNERS[text]}`;
    return new Problem("unbalancedBracket", `This ${text} is never closed. Add ${where}.`, at(bracket));
  };

  for (const tag of pieces) {
    if (tag.kind === "text") continue;
    const floor = tag.kind === "value" ? open.length : 0;
    for (const token of tokensOf(tag.content)) {
      if (token.kind !== "punctuation") continue;
      // What follows an unclosed quote is not known to be code.
      if (/["'`]/.test(token.text)) return undefined;
      if (token.text in PARTNERS) open.push({ tag, token });
      if (!/[})\]]/.test(token.text)) continue;
      const partner = open.length > floor ? open.pop() : undefined;
      if (partner && PARTNERS[partner.token.text] === token.text) continue;
      if (partner && open.some((outer) => PARTNERS[outer.token.text] === token.text)) return neverClosed(partner);
      const mend = partner
        ? `Close the ${partner.token.text} before it first, or remove it.`
        : "Remove it, or add its opener.";
      const notes = partner ? [{ message: `the ${partner.token.text} that is still open`, location: at(partner) }] : [];
      return new Problem("unbalancedBracket", `This ${token.text} closes nothing. ${mend}`, at({ tag, token }), notes);
    }
    if (tag.kind === "value" && open.length > floor) break;
  }
  const last = open.at(-1);
  return last && neverClosed(last);
}
