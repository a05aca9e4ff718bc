import { isAscii, isUtf8 } from "node:buffer";
import { Problem } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/lines.js";
import { load } from "../load.js";

const BYTE_ORDER_MARK = /^(efbbbf|fffe(?!0000)|feff)/;

/** A file in that encoding as UTF-8, with a byte-order mark so that nothing is guessed later. A mark of its own wins. */
export function transcode(file: string, bytes: Buffer, encoding: string): Buffer {
  if (BYTE_ORDER_MARK.test(bytes.toString("hex", 0, 4))) return bytes;
  const text = load<typeof import("iconv-lite")>("iconv-lite").decode(bytes, encoding);
  const wrong = (offset: number, complaint: string): Problem =>
    new Problem("encoding", `${complaint} Correct the option "encoding".`, locate(file, text, offset));
  const isUnicode = /^(utf|ucs|unicode)/i.test(encoding);
  if (!isUnicode && !isAscii(bytes) && isUtf8(bytes)) {
    throw wrong(text.search(/\P{ASCII}/u), `This file seems to be saved as UTF-8, not as ${encoding}.`);
  }
  if (text.includes("\uFFFD") && !(isUnicode && isUtf8(bytes))) {
    throw wrong(text.indexOf("\uFFFD"), `This file is not valid ${encoding}.`);
  }
  return Buffer.from(`\uFEFF${text}`);
}
