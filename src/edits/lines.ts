/** What formatters add, drop and swap. A lone `|` may lead a union's first line. */
const LAYOUT = /[\s;,()"'`\\]+|(?<!\|)\|(?!\|)/g;
const CONFLICT_MARKER = /^([<=>|])\1{6}(?: |$)/;
/** Each unknown line costs a search, and a warning shows far fewer. */
const MOST_LINES = 200;

export interface Line {
  offset: number;
  /** Its text without layout. */
  gist: string;
}

/** The lines that say something. `offset` is where the text starts in its file. */
export function linesOf(text: string, offset = 0): Line[] {
  return [...text.matchAll(/\S.*/g)]
    .filter(([line]) => !CONFLICT_MARKER.test(line))
    .map(({ index, 0: line }) => ({ offset: offset + index, gist: gistOf(line) }))
    .filter(({ gist }) => gist !== "");
}

/** Formatters also respell numbers and colours, and Markdown's bullets and rules. */
function gistOf(line: string): string {
  return line
    .replace(/(?:\b0x|#)[\da-f]+\b|\b[\d.]+e[+-]?\d/gi, (number) => number.toLowerCase())
    .replace(/(?<=\d\.\d{0,20})0{1,20}\b/g, "")
    .replace(/(?<=\d)\.(?!\w)|\b0(?=\.\d)|^[*+-] |-{3,}/g, "")
    .replace(LAYOUT, "");
}

/** The lines that are not in any of the known texts, even when these are wrapped or joined in another way. */
export function unknownLines(lines: Line[], knownTexts: string[]): Line[] {
  const known = knownTexts.flatMap((text) => linesOf(text).map(({ gist }) => gist));
  const whole = new Set(known);
  const stream = known.join("");
  const breaks = new Set([0]);
  let length = 0;
  for (const gist of known) breaks.add((length += gist.length));

  /** How many lines from that one on spell out whole known lines. */
  const rewrapped = (first: number): number => {
    const { gist } = lines[first] as Line;
    for (let start = stream.indexOf(gist); start >= 0; start = stream.indexOf(gist, start + 1)) {
      if (!breaks.has(start)) continue;
      let end = start;
      for (let index = first, line; (line = lines[index]) && stream.startsWith(line.gist, end); index++) {
        if (breaks.has((end += line.gist.length))) return index - first + 1;
      }
    }
    return 0;
  };

  const unknown: Line[] = [];
  for (let index = 0, line; (line = lines[index]) && unknown.length < MOST_LINES;) {
    const count = whole.has(line.gist) ? 1 : rewrapped(index);
    // The first piece of a wrapped line may look like a whole one, and the others then start at no line break.
    const around = (lines[index - 1]?.gist ?? "\n") + line.gist + (lines[index + 1]?.gist ?? "\n");
    if (count === 0 && !stream.includes(around)) unknown.push(line);
    index += count || 1;
  }
  return unknown;
}
