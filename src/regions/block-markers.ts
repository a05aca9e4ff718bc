import { closesFence, fenceOpenedBy, isMarkdownFile } from "./context.js";
import { lineAt, lineMatching, type Line } from "./line.js";
import { isSameOpener, readMarker } from "./markers.js";

export interface BlockMarker {
  kind: "start" | "end";
  line: Line;
  seal: string | undefined;
}

const BLOCK_MARKER = /region PreSharp Generated/g;

/** The first start or end marker of that comment style in a block whose body begins at `from`. */
export function nextBlockMarker(file: string, text: string, from: number, opener: string): BlockMarker | undefined {
  // With each style, a search that fails reaches the end of the text, and at most one does.
  for (let position = from, outsideFences = from, line; (line = lineMatching(text, position, BLOCK_MARKER));) {
    const marker = blockMarkerOn(line, opener);
    position = line.next;
    if (!marker) continue;
    const sampleEnd = marker.kind === "start" && isMarkdownFile(file) && endOfSample(text, outsideFences, line, opener);
    if (!sampleEnd) return marker;
    position = outsideFences = sampleEnd;
  }
  return undefined;
}

/**
 * Where the code fence around a start marker ends, if it shows whole blocks, as an embedded file does. Markers that do
 * not pair up are live: the fence may have lost its last line, and would then swallow hand-written text.
 */
function endOfSample(text: string, from: number, start: Line, opener: string): number | undefined {
  let fence: string | undefined;
  let depth = 0;
  for (let line = lineAt(text, from); line; line = lineAt(text, line.next)) {
    const trimmed = line.text.trim();
    if (fence === undefined) {
      if (line.start >= start.start) return undefined;
      fence = fenceOpenedBy(trimmed);
    } else if (closesFence(trimmed, fence)) {
      if (line.start > start.start) return depth === 0 ? line.next : undefined;
      fence = undefined;
    } else {
      const kind = blockMarkerOn(line, opener)?.kind;
      if (kind && (depth += kind === "start" ? 1 : -1) < 0) return undefined;
    }
  }
  return undefined;
}

function blockMarkerOn(line: Line, opener: string): BlockMarker | undefined {
  const marker = readMarker(line.text);
  if (!marker || !("opener" in marker) || !isSameOpener(marker.opener, opener)) return undefined;
  return { kind: marker.kind, line, seal: marker.seal };
}
