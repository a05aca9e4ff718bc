export type TokenKind = "word" | "string" | "template" | "regex" | "comment" | "punctuation" | "tagEnd" | "end";

const OPERAND_FOLLOWS = new Set(
  "await case default delete do else in instanceof new of return throw typeof void yield".split(" "),
);
const CONTROL_WORDS = new Set(["if", "for", "while"]);
/** Each unterminated template literal costs a scan to the end of the text, so only so many are tried. */
const TEMPLATE_ATTEMPTS = 8;
/** No parser takes a template literal that nests deeper, so it counts as unterminated. */
const TEMPLATE_DEPTH = 10_000;

/**
 * Splits TypeScript into just enough tokens to tell code from strings, comments and regular expressions. It takes
 * linear time and accepts anything: an opener with no closer is plain punctuation.
 */
export class Scanner {
  start = 0;
  end: number;
  /** After a `)`: the `if`, `for` or `while` whose head it closed. */
  closedHead: string | undefined;
  /** After a template literal: where its text parts lie, as against its `${}` parts. */
  templateParts: [start: number, end: number][] = [];

  readonly #text: string;
  readonly #inTag: boolean;
  #expectsOperand = true;
  #afterDot = false;
  #head: string | undefined;
  readonly #heads: (string | undefined)[] = [];
  /** For each opener, the offset before which it is known to find no closer. */
  readonly #hopelessBefore: Record<string, number> = {};
  #templateAttempts = TEMPLATE_ATTEMPTS;

  /** With `inTag`, `%>` is a token, and ends a `//` comment. */
  constructor(text: string, inTag = false) {
    this.#text = text;
    this.#inTag = inTag;
    this.end = 0;
  }

  get token(): string {
    return this.#text.slice(this.start, this.end);
  }

  /** Goes on from `offset`, as at the start of a statement. */
  moveTo(offset: number): void {
    this.start = this.end = offset;
    this.#expectsOperand = true;
    this.#afterDot = false;
  }

  next(): TokenKind {
    const kind = this.#step(this.#inTag);
    if (kind !== "punctuation" || this.#text[this.start] !== "`" || this.#templateAttempts === 0) return kind;
    const start = this.start;
    const closed = this.#skipTemplate();
    this.start = start;
    if (closed) {
      this.#expectsOperand = false;
      return "template";
    }
    this.#templateAttempts--;
    this.end = start + 1;
    return kind;
  }

  #step(inTag: boolean): TokenKind {
    const text = this.#text;
    let at = this.end;
    while (at < text.length && text.charCodeAt(at) <= 32) at++;
    const touchesPrevious = at === this.end;
    this.start = this.end = at;
    if (at >= text.length) return "end";

    if (isWordCharacter(text.charCodeAt(at))) {
      do at++;
      while (isWordCharacter(text.charCodeAt(at)));
      this.end = at;
      const keyword = this.#afterDot || at - this.start > 10 ? "" : this.token;
      this.#expectsOperand = OPERAND_FOLLOWS.has(keyword);
      if (keyword !== "await") this.#head = CONTROL_WORDS.has(keyword) ? keyword : undefined;
      this.#afterDot = false;
      return "word";
    }

    const character = text[at] as string;
    const following = text[at + 1];
    if (character === "/" && following === "/") {
      while (at < text.length && !isLineEnd(text[at]) && !(inTag && text.startsWith("%>", at))) at++;
      this.end = at;
      return "comment";
    }
    if (character === "/" && following === "*" && this.#skipBlockComment()) return "comment";

    const head = this.#head;
    this.#head = undefined;
    this.#afterDot = character === "." && text[at - 1] !== ".";
    const isRegex = character === "/" && this.#expectsOperand && text[at - 1] !== "<";
    if ((isRegex || character === '"' || character === "'") && this.#skipQuoted(character)) {
      this.#expectsOperand = false;
      return isRegex ? "regex" : "string";
    }

    this.end = at + 1;
    if (inTag && character === "%" && following === ">") {
      this.end++;
      return "tagEnd";
    }
    if (character === "(") this.#heads.push(head);
    if (character === ")") {
      this.closedHead = this.#heads.pop();
      this.#expectsOperand = this.closedHead !== undefined;
    } else if ((character === "+" || character === "-") && following === character) {
      this.end++;
    } else if (character !== "!" || !touchesPrevious) {
      // `count++ / 2` and `count! / 2` divide, so those two leave the expectation as it was.
      this.#expectsOperand = character !== "]";
    }
    return "punctuation";
  }

  #skipBlockComment(): boolean {
    if (this.#hopelessBefore["/*"]) return false;
    const close = this.#text.indexOf("*/", this.start + 2);
    if (close < 0) this.#hopelessBefore["/*"] = this.#text.length;
    else this.end = close + 2;
    return close >= 0;
  }

  #skipQuoted(quote: string): boolean {
    if (this.start < (this.#hopelessBefore[quote] ?? 0)) return false;
    const text = this.#text;
    let inClass = false;
    let at = this.start + 1;
    for (; at < text.length && !isLineEnd(text[at]); at++) {
      const character = text[at];
      if (character === "\\") at += text.startsWith("\r\n", at + 1) ? 2 : 1;
      else if (quote === "/" && (character === "[" || character === "]")) inClass = character === "[";
      else if (character === quote && !inClass) {
        this.end = at + 1;
        return true;
      }
    }
    this.#hopelessBefore[quote] = at;
    return false;
  }

  #skipTemplate(): boolean {
    this.templateParts = [];
    // True for a `${`, false for a plain `{`.
    const braces: boolean[] = [];
    for (let inText = true; ;) {
      if (inText) {
        const stop = this.#skipTemplateText();
        if (stop === undefined) return false;
        if (stop === "${") braces.push(true);
        else if (braces.length === 0) return true;
        this.#expectsOperand = stop === "${";
      }
      const kind = this.#step(false);
      if (kind === "end" || braces.length > TEMPLATE_DEPTH) return false;
      const mark = kind === "punctuation" ? this.#text[this.start] : "";
      if (mark === "{") braces.push(false);
      inText = mark === "`" || (mark === "}" && braces.pop() === true);
    }
  }

  #skipTemplateText(): "`" | "${" | undefined {
    const text = this.#text;
    for (let at = this.end; at < text.length; at++) {
      if (text[at] === "\\") at++;
      else if (text[at] === "`" || text.startsWith("${", at)) {
        const stop = text[at] === "`" ? "`" : "${";
        this.templateParts.push([this.end, at]);
        this.end = at + stop.length;
        return stop;
      }
    }
    return undefined;
  }
}

export interface Token {
  kind: TokenKind;
  text: string;
  start: number;
  end: number;
  closedHead: string | undefined;
}

/** The tokens of a piece of code, comments aside. */
export function tokensOf(code: string): Token[] {
  const tokens: Token[] = [];
  const scanner = new Scanner(code);
  for (let kind = scanner.next(); kind !== "end"; kind = scanner.next()) {
    if (kind === "comment") continue;
    const { token: text, start, end } = scanner;
    tokens.push({ kind, text, start, end, closedHead: text === ")" ? scanner.closedHead : undefined });
  }
  return tokens;
}

/** The tokens that stand outside all brackets, the brackets themselves aside. */
export function outermost(tokens: Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ kind, text }) => {
    const change = kind !== "punctuation" ? 0 : "{([".includes(text) ? 1 : "})]".includes(text) ? -1 : 0;
    depth += change;
    return depth === 0 && change === 0;
  });
}

function isWordCharacter(code: number): boolean {
  const lower = code | 32;
  return (lower >= 97 && lower <= 122) || (code >= 48 && code <= 57) || code === 95 || code === 36 || code > 160;
}

function isLineEnd(character: string | undefined): boolean {
  return character === "\n" || character === "\r";
}
