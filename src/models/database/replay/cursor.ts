import { Fault, isName, type Token } from "./tokens.js";

/** Reads tokens from left to right. A phrase is keys with spaces between them, and `|` between the choices for one. */
export class Cursor {
  position = 0;

  constructor(readonly tokens: Token[]) {}

  get isDone(): boolean {
    return this.position >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead];
  }

  key(ahead = 0): string {
    return this.peek(ahead)?.key ?? "";
  }

  next(): Token {
    const token = this.peek() ?? this.fail();
    this.position++;
    return token;
  }

  sees(phrase: string): boolean {
    return choicesOf(phrase).every((choices, index) => choices.includes(this.key(index)));
  }

  /** Passes the first of the phrases that comes next, and gives it as found. */
  take(...phrases: string[]): string | undefined {
    const phrase = phrases.find((candidate) => this.sees(candidate));
    return phrase === undefined
      ? undefined
      : choicesOf(phrase)
          .map(() => this.next().key)
          .join(" ");
  }

  expect(...phrases: string[]): string {
    return this.take(...phrases) ?? this.fail();
  }

  end(): void {
    if (!this.isDone) this.fail();
  }

  fail(): never {
    const token = this.peek();
    if (!token) throw new Fault("it ends too soon", this.tokens.at(-1)?.offset);
    throw new Fault(`${token.raw.slice(0, 60)} is not understood here`, token.offset);
  }

  /** With `ANSI_QUOTES`, what MySQL otherwise takes for a string is a name. */
  name(): string {
    return isName(this.peek()) || this.peek()?.raw.startsWith('"') ? this.next().value : this.fail();
  }

  string(): string {
    return this.peek()?.kind === "string" ? this.next().value : this.fail();
  }

  /** The parts of `a.b.c`. One that is left out, as in `a..c`, is empty. */
  path(): string[] {
    const parts = [this.name()];
    while (this.key(1) !== "*" && this.take(".")) parts.push(this.sees(".") ? "" : this.name());
    return parts;
  }

  /** What is between the parentheses that come next. */
  group(): Cursor {
    const { offset } = this.peek() ?? this.fail();
    this.expect("(");
    const start = this.position;
    for (let depth = 1; depth > 0; this.position++) {
      if (this.isDone) throw new Fault("this ( is never closed", offset);
      depth += Number(this.key() === "(") - Number(this.key() === ")");
    }
    return new Cursor(this.tokens.slice(start, this.position - 1));
  }

  /** Passes one token, a group, or all of `CASE … END`. */
  skip(): void {
    if (this.key() === "(") this.group();
    else if (this.next().key === "CASE") {
      while (!this.take("END")) this.skip();
    }
  }

  /** The tokens up to the end, or to a stop that is not nested. */
  until(stop: string | (() => boolean)): Token[] {
    const start = this.position;
    while (!this.isDone && !(typeof stop === "string" ? this.sees(stop) : stop())) this.skip();
    return this.since(start);
  }

  since(start: number): Token[] {
    return this.tokens.slice(start, this.position);
  }

  rest(): Token[] {
    const start = this.position;
    this.position = this.tokens.length;
    return this.since(start);
  }

  /** The rest, cut at its commas. */
  items(): Cursor[] {
    const items: Cursor[] = [];
    while (!this.isDone) {
      items.push(new Cursor(this.until(",")));
      this.take(",");
    }
    return items;
  }

  /** The names in the parentheses that come next. */
  names(): string[] {
    return this.group()
      .items()
      .map((item) => item.name());
  }
}

const phrases = new Map<string, string[][]>();

function choicesOf(phrase: string): string[][] {
  let choices = phrases.get(phrase);
  if (!choices) phrases.set(phrase, (choices = phrase.split(" ").map((part) => part.split("|"))));
  return choices;
}
