import { applyEdits, type Edit } from "../regions/splice.js";
import { encode, isUnicode, UNKNOWN, type Decoded } from "./encoding.js";

/** Applies edits of the decoded text to the file's bytes, and keeps every byte around them. */
export function rewrite(bytes: Buffer, { text, encoding, bomLength }: Decoded, edits: Edit[]): Buffer {
  if (isUnicode(encoding) || encoding === UNKNOWN) {
    const strayByte = bytes.subarray(encoding.startsWith("utf16") ? bytes.length & ~1 : bytes.length);
    return Buffer.concat([bytes.subarray(0, bomLength), encode(applyEdits(text, edits), encoding), strayByte]);
  }

  // Decoding a legacy encoding can lose bytes, so the edits are placed by the line ends, which both forms share.
  const byteOffsetOf = byteOffsets(text, bytes.toString("latin1"));
  const parts: Buffer[] = [];
  let position = 0;
  for (const edit of edits) {
    parts.push(bytes.subarray(position, byteOffsetOf(edit.start)), encode(edit.text, encoding));
    position = byteOffsetOf(edit.end);
  }
  return Buffer.concat([...parts, bytes.subarray(position)]);
}

/** Turns offsets in `text`, each at the start or end of a line and asked for in order, into offsets in `raw`. */
function byteOffsets(text: string, raw: string): (offset: number) => number {
  const lineEnd = /[\r\n]|$/g;
  const endOfLine = (within: string, start: number): number => {
    lineEnd.lastIndex = start;
    return lineEnd.exec(within)?.index ?? within.length;
  };
  let [inText, inRaw] = [0, 0];
  return (offset) => {
    while (inText < offset) {
      const [textEnd, rawEnd] = [endOfLine(text, inText), endOfLine(raw, inRaw)];
      if (textEnd === offset) return rawEnd;
      [inText, inRaw] = [textEnd + 1, rawEnd + 1];
    }
    return inRaw;
  };
}
