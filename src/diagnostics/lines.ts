import type { Location } from "./diagnostic.js";

/** Turns offsets in a text into lines and columns. Lines end with CRLF, LF or CR. */
export class LineIndex {
  readonly #text: string;
  readonly #starts: number[] = [0];

  constructor(text: string, lineEnd: RegExp = /\r\n?|\n/g) {
    this.#text = text;
    for (const match of text.matchAll(lineEnd)) this.#starts.push(match.index + match[0].length);
  }

  position(offset: number): { line: number; column: number } {
    const index = lastAtOrBefore(this.#starts, offset, (start) => start);
    return { line: index + 1, column: offset - (this.#starts[index] ?? 0) + 1 };
  }

  offset(line: number, column: number): number {
    return (this.#starts[line - 1] ?? this.#text.length) + column - 1;
  }

  lineText(line: number): string | undefined {
    const start = this.#starts[line - 1];
    return start === undefined ? undefined : this.#text.slice(start, this.#starts[line]).replace(/\r?\n$|\r$/, "");
  }
}

/** The location of one offset, with its source line. For many offsets in one text, keep a `LineIndex`. */
export function locate(file: string, text: string, offset: number): Location {
  const lines = new LineIndex(text);
  const position = lines.position(offset);
  return { file, ...position, sourceLine: lines.lineText(position.line) ?? "" };
}

/** The index of the last of the sorted items whose key is at most `target`, or 0. */
export function lastAtOrBefore<Item>(items: readonly Item[], target: number, key: (item: Item) => number): number {
  let low = 0;
  let high = items.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (key(items[middle] as Item) <= target) low = middle;
    else high = middle - 1;
  }
  return low;
}
