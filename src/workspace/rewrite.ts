import { applyEdits, type Edit } from "../regions/splice.js";
import { encode, isUnicode, UNKNOWN, type Decoded } from "./encoding.js";

/** Applies edits of the decoded text to the file's bytes, and keeps every byte around them. */
export function rewrite(bytes: Buffer, { text, encoding, bomLength }: Decoded, edits: Edit[]): Buffer {
  if (isUnicode(encoding) || encoding === UNKNOWN) {
    const strayByte = bytes.subarray(encoding.startsWith("utf16") ? bytes.length & ~1 : bytes.length);
    return Buffer.concat([bytes.subarray(0, bomLength), encode(applyEdits(text, edits), encoding), strayByte]);
  }

  // Decoding a legacy encoding can lose bytes, so the edits are placed by the line ends, which both forms share.
  const [inText, inBytes] = [lineBoundaries(text), lineBoundaries(bytes.toString("latin1"))];
  const byteOffsets = new Map(inText.map((offset, index) => [offset, inBytes[index] ?? bytes.length]));
  const parts: Buffer[] = [];
  let position = 0;
  for (const edit of edits) {
    parts.push(bytes.subarray(position, byteOffsets.get(edit.start)), encode(edit.text, encoding));
    position = byteOffsets.get(edit.end) ?? bytes.length;
  }
  return Buffer.concat([...parts, bytes.subarray(position)]);
}

function lineBoundaries(text: string): number[] {
  return [0, ...[...text.matchAll(/[\r\n]/g)].flatMap(({ index }) => [index, index + 1]), text.length];
}
