import { isAscii, isUtf8 } from "node:buffer";
import { decodeInput, encodingExists } from "../workspace/encoding.js";
import { badData } from "./source.js";

const DECLARATION = /^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])([\w.-]+)/;

/** The text of an XML file. A byte-order mark outranks the declared encoding, and that outranks the fallback. */
export function decodeXml(file: string, bytes: Buffer, fallback?: string): string {
  const head = { file, text: bytes.toString("latin1", 0, 1024) };
  // A file with a byte-order mark or in UTF-16 does not match.
  const [, before = "", declared] = DECLARATION.exec(head.text) ?? [];
  // .NET declares UTF-16 in any XML that it writes to a string, however that is then saved.
  if (declared === undefined || /^(utf-?(8|16|32)|ucs|unicode|(us-)?ascii)/i.test(declared)) {
    return decodeInput(file, bytes, fallback);
  }
  if (!encodingExists(declared)) {
    throw badData(
      head,
      before.length,
      `The encoding ${declared} is not known. Save the file as UTF-8 and declare that.`,
    );
  }
  if (!isAscii(bytes) && isUtf8(bytes)) {
    const message = `This file declares ${declared} but seems to be saved as UTF-8. Save it as UTF-8 and declare that.`;
    throw badData(head, before.length, message);
  }
  // As in browsers: files that declare Latin-1 hold Windows' quotes and euro sign, never the controls in their place.
  return decodeInput(file, bytes, /^(iso[-_]?8859-1|latin-?1)$/i.test(declared) ? "windows-1252" : declared);
}
