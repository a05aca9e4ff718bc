import { isUtf8 } from "node:buffer";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/lines.js";
import { load } from "../load.js";

type Iconv = typeof import("iconv-lite");

export interface Decoded {
  /** Without the byte-order mark, with line ends as they are. */
  text: string;
  /** `utf8`, `utf16le`, `utf16be`, the fallback's name, or `unknown`: then each byte is one character. */
  encoding: string;
  bomLength: number;
}

export const UNKNOWN = "unknown";

/** Decodes a file. `fallback` is for bytes that are neither UTF-8 nor UTF-16. */
export function decode(bytes: Buffer, fallback?: string): Decoded {
  const wide = utf16Order(bytes);
  if (wide) {
    const units = bytes.subarray(0, bytes.length & ~1);
    const text = (wide === "utf16be" ? Buffer.from(units).swap16() : units).toString("utf16le");
    const marked = text.charCodeAt(0) === 0xfeff;
    return { text: marked ? text.slice(1) : text, encoding: wide, bomLength: marked ? 2 : 0 };
  }
  const bomLength = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  if (isUtf8(bytes)) return { text: bytes.toString("utf8", bomLength), encoding: "utf8", bomLength };
  // Stray bytes in what is declared to be Unicode have no right reading.
  if (fallback === undefined || bomLength > 0 || /^(utf|ucs|unicode)/i.test(fallback)) {
    return { text: bytes.toString("latin1", bomLength), encoding: UNKNOWN, bomLength };
  }
  return { text: load<Iconv>("iconv-lite").decode(bytes, fallback), encoding: fallback, bomLength };
}

/** UTF-16 shows by its byte-order mark or, without one, by the zero byte of each leading ASCII character. */
export function utf16Order(bytes: Uint8Array): "utf16le" | "utf16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf16be";
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return "utf16le";
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return "utf16be";
  return undefined;
}

/** The text of a file that is read whole as an input: no byte-order mark, `\n` line ends, and no guessing. */
export function decodeInput(file: string, bytes: Buffer, fallback?: string): string {
  const { text, encoding } = decode(bytes, fallback);
  if (text.includes("\0")) {
    const message = "This file is not UTF-8 or UTF-16 text: it holds zero bytes. Save it as UTF-8.";
    throw new Problem("encoding", message, { ...startOf(file), sourceLine: "" });
  }
  if (encoding === UNKNOWN) {
    const lenient = new TextDecoder().decode(bytes);
    const message = "This file is neither UTF-8 nor UTF-16. Save it as UTF-8, or name its encoding with --encoding.";
    throw new Problem("encoding", message, locate(file, lenient, lenient.indexOf("\uFFFD")));
  }
  return withLineEnd(text, "\n");
}

export function encode(text: string, encoding: string): Buffer {
  if (encoding === "utf8" || encoding === "utf16le") return Buffer.from(text, encoding);
  if (encoding === "utf16be") return Buffer.from(text, "utf16le").swap16();
  if (encoding === UNKNOWN) return Buffer.from(text, "latin1");
  return load<Iconv>("iconv-lite").encode(text, encoding);
}

/** The offset of the first character that would not survive being written in that encoding, or -1. */
export function firstUnencodable(text: string, encoding: string): number {
  if (encoding === UNKNOWN) return text.search(/[^\p{ASCII}]/u);
  if (isUnicode(encoding)) return text.isWellFormed() ? -1 : text.search(/\p{Surrogate}/u);
  const back = load<Iconv>("iconv-lite").decode(encode(text, encoding), encoding);
  if (back === text) return -1;
  let offset = 0;
  while (back[offset] === text[offset]) offset++;
  return offset;
}

export function isUnicode(encoding: string): boolean {
  return encoding === "utf8" || encoding === "utf16le" || encoding === "utf16be";
}

export function encodingExists(name: string): boolean {
  return load<Iconv>("iconv-lite").encodingExists(name);
}

export function withLineEnd(text: string, lineEnd: string): string {
  const plain = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  return lineEnd === "\n" ? plain : plain.replaceAll("\n", lineEnd);
}
