import type { MarkedToken, Token } from "marked";
import { load } from "../load.js";
import { escapeText } from "./markdown.js";

export interface Heading {
  depth: number;
  /** Inline Markdown that can stand inside a link. */
  label: string;
  anchor: string;
}

const FRONT_MATTER = /^(---|\+\+\+)[ \t]*\n(?!\n)(?:[^]*?\n)??\1[ \t]*(?=\n|$)/;
const MDX_COMMENT = /^[ \t]*\{\/\*[^]*?\*\/\}/gm;
const COMMENT_OR_HEADING = /<!--[^]*?-->|<(pre|script|style)\b[^]*?<\/\1>|<h([1-6])(?:\s[^>]*)?>([^]*?)<\/h\2>/gi;

/** The headings of a Markdown document, with the anchors that GitHub gives them. */
export function headingsOf(document: string, isMdx: boolean): Heading[] {
  const { Marked } = load<typeof import("marked")>("marked");
  const slugger = new (load<typeof import("github-slugger")>("github-slugger").default)();
  const headings: Heading[] = [];
  const add = (depth: number, label: string, text: string): void =>
    void headings.push({ depth, label: label.replace(/\s+/g, " ").trim(), anchor: slugger.slug(text) });

  const body = document.replace(FRONT_MATTER, "");
  const marked = new Marked();
  marked.walkTokens(marked.lexer(isMdx ? body.replace(MDX_COMMENT, "") : body), (each) => {
    const token = each as MarkedToken;
    if (token.type === "heading") add(token.depth, labelOf(token.tokens), textOf(token.tokens));
    if (token.type !== "html") return;
    for (const [, , depth, content = ""] of token.raw.matchAll(COMMENT_OR_HEADING)) {
      const text = decoded(content.replace(/<[^>]*>/g, ""));
      if (depth) add(Number(depth), escapeText(text), text);
    }
  });
  return headings;
}

/** What a reader sees. */
function textOf(tokens: Token[]): string {
  const parts = (tokens as MarkedToken[]).map((token) => {
    if (token.type === "image" || token.type === "html") return "";
    if ("tokens" in token && token.tokens) return textOf(token.tokens);
    if (token.type === "text") return decoded(token.raw);
    return "text" in token ? token.text : "";
  });
  return parts.join("");
}

/** Keeps code and emphasis. A link cannot hold another, and a bracket would end it. */
function labelOf(tokens: Token[]): string {
  const parts = (tokens as MarkedToken[]).map((token) => {
    switch (token.type) {
      case "image":
      case "html":
        return "";
      case "br":
        return " ";
      case "link":
        return labelOf(token.tokens);
      case "em":
      case "strong":
      case "del": {
        const sign = token.type === "del" ? "~~" : token.raw.slice(0, token.type === "em" ? 1 : 2);
        return sign + labelOf(token.tokens) + sign;
      }
      case "text":
        return token.raw.replace(/[[\]`]|\\$/g, "\\$&");
      default:
        return token.raw;
    }
  });
  return parts.join("");
}

function decoded(html: string): string {
  return html.replace(/&(?:#(\d{1,7}|x[\da-f]{1,6})|(\w+));/gi, (entity, digits?: string, name: string = "") => {
    if (digits) return String.fromCodePoint(Math.min(Number(digits.replace(/^x/i, "0x")), 0x10ffff));
    const { characterEntities } = load<typeof import("character-entities")>("character-entities");
    return Object.hasOwn(characterEntities, name) ? (characterEntities[name] as string) : entity;
  });
}
