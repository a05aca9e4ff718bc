import { MARKER_HINT, readMarker } from "../../../src/regions/markers.js";

/** The lines of a generated block's two markers, counted from 0. */
export interface Block {
  start: number;
  end: number;
}

export function blocksIn(text: string): Block[] {
  if (!text.includes("PreSharp Generated")) return [];
  const blocks: Block[] = [];
  const starts: number[] = [];
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const kind = MARKER_HINT.test(line) ? readMarker(line)?.kind : undefined;
    if (kind === "start") starts.push(index);
    const start = kind === "end" ? starts.pop() : undefined;
    if (start !== undefined) blocks.push({ start, end: index });
  }
  return blocks;
}
