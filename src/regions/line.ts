export interface Line {
  start: number;
  /** Before the line end. */
  end: number;
  /** After the line end. */
  next: number;
  text: string;
}

const LINE_END = /\r\n?|\n/g;

/** The line that begins at `start`, or `undefined` at the end of the text. */
export function lineAt(text: string, start: number): Line | undefined {
  if (start >= text.length) return undefined;
  LINE_END.lastIndex = start;
  if (!LINE_END.test(text)) return { start, end: text.length, next: text.length, text: text.slice(start) };
  const next = LINE_END.lastIndex;
  const end = next - (next - 2 >= start && text.startsWith("\r\n", next - 2) ? 2 : 1);
  return { start, end, next, text: text.slice(start, end) };
}

/** The first line from `from`, a line start, that `pattern` (a global one) matches within. */
export function lineMatching(text: string, from: number, pattern: RegExp): Line | undefined {
  pattern.lastIndex = from;
  let start = pattern.exec(text)?.index;
  if (start === undefined) return undefined;
  while (start > from && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--;
  return lineAt(text, start);
}

/** Numbers lines by counting from the one before, so that a huge file needs no table of them. */
export class LineCounter {
  readonly #text: string;
  #start = 0;
  #number = 1;

  constructor(text: string) {
    this.#text = text;
  }

  numberOf({ start }: Line): number {
    const [from, to] = start < this.#start ? [start, this.#start] : [this.#start, start];
    let count = 0;
    for (LINE_END.lastIndex = from; LINE_END.test(this.#text) && LINE_END.lastIndex <= to;) count++;
    this.#number += start < this.#start ? -count : count;
    this.#start = start;
    return this.#number;
  }
}

export function indentOf(line: string): string {
  let length = 0;
  while (line[length] === " " || line[length] === "\t") length++;
  return line.slice(0, length);
}

/** The first line end in a text, or `\n`. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}
