import type { Location } from "./diagnostic.js";

/** Turns offsets in a text into lines and columns. Lines end with CRLF, LF or CR. It reads only as far as asked. */
export class LineIndex {
  readonly #text: string;
  readonly #starts: number[] = [0];
  readonly #lineEnds: Iterator<RegExpExecArray, undefined>;

  constructor(text: string, lineEnd: RegExp = /\r\n?|\n/g) {
    this.#text = text;
    this.#lineEnds = text.matchAll(lineEnd);
  }

  position(offset: number): { line: number; column: number } {
    while ((this.#starts.at(-1) ?? 0) < offset && this.#readLine());
    const index = lastAtOrBefore(this.#starts, offset, (start) => start);
    return { line: index + 1, column: offset - (this.#starts[index] ?? 0) + 1 };
  }

  offset(line: number, column: number): number {
    return (this.#startOf(line) ?? this.#text.length) + column - 1;
  }

  lineText(line: number): string | undefined {
    const start = this.#startOf(line);
    return start === undefined ? undefined : this.#text.slice(start, this.#startOf(line + 1)).replace(/\r?\n$|\r$/, "");
  }

  #startOf(line: number): number | undefined {
    while (this.#starts.length < line && this.#readLine());
    return this.#starts[line - 1];
  }

  #readLine(): boolean {
    const { value } = this.#lineEnds.next();
    if (value) this.#starts.push(value.index + value[0].length);
    return value !== undefined;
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
