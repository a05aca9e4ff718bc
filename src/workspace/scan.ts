import fs from "node:fs";
import { isProblem } from "../diagnostics/diagnostic.js";
import { MARKER, MARKER_HINT } from "../regions/markers.js";
import { sourceKind } from "./source-kind.js";
import type { Candidate } from "./discover.js";
import { isMissing, MAX_SIZE, patiently, readFile, tooLarge, unreadable } from "./disk.js";
import { decode, utf16Order } from "./encoding.js";

/** Git looks as far for a zero byte. */
const BINARY_PROBE = 8000;
const OVERLAP = 64;
// One buffer serves all files, so that those with no marker cost no memory.
const chunk = Buffer.allocUnsafeSlow(256 * 1024);

// Thousands of buffers of their own would keep the garbage collector busy.
let store = Buffer.alloc(0);

/** The bytes of a file that may hold a template, or `undefined` for any other. */
export function scan({ file, isSkipped }: Candidate): Buffer | undefined {
  const kind = sourceKind(file);
  if (kind === "partial") return undefined;
  if (kind !== "regions" || !isSkipped) return isSkipped?.(file) ? undefined : readFile(file, true);

  const attempt = (): Buffer | undefined => {
    try {
      return scanForMarker(file, isSkipped);
    } catch (thrown) {
      if (isMissing(thrown) || isSkipped(file)) return undefined;
      throw thrown;
    }
  };
  try {
    return patiently(attempt);
  } catch (thrown) {
    throw isProblem(thrown) ? thrown : unreadable(file, thrown);
  }
}

function scanForMarker(file: string, isSkipped: (file: string) => boolean): Buffer | undefined {
  const descriptor = fs.openSync(file, "r");
  try {
    const length = fs.readSync(descriptor, chunk, 0, chunk.length, 0);
    if (length === chunk.length) return isSkipped(file) || isBinary(chunk) ? undefined : scanLarge(file, descriptor);
    const bytes = chunk.subarray(0, length);
    return MARKER_HINT.test(searchable(bytes)) && !isBinary(bytes) && !isSkipped(file) ? keep(bytes) : undefined;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A large data file that a walk comes by is no error, unless it holds a marker. */
function scanLarge(file: string, descriptor: number): Buffer | undefined {
  const isWide = utf16Order(chunk) !== undefined;
  const isTooLarge = fs.fstatSync(descriptor).size > MAX_SIZE;
  for (let position = 0, length = chunk.length; length === chunk.length; position += length - OVERLAP) {
    length = fs.readSync(descriptor, chunk, 0, chunk.length, position);
    const raw = chunk.toString("latin1", 0, length);
    const text = isWide ? raw.replaceAll("\0", "") : raw;
    if (isTooLarge && text.includes(MARKER)) throw tooLarge(file);
    if (!isTooLarge && MARKER_HINT.test(text)) return readFile(file, true);
  }
  return undefined;
}

function keep(bytes: Buffer): Buffer {
  if (store.length < bytes.length) store = Buffer.allocUnsafeSlow(chunk.length);
  const kept = store.subarray(0, bytes.copy(store));
  store = store.subarray(bytes.length);
  return kept;
}

function searchable(bytes: Buffer): string {
  return utf16Order(bytes) ? decode(bytes).text : bytes.toString("latin1");
}

function isBinary(bytes: Buffer): boolean {
  const probe = bytes.subarray(0, BINARY_PROBE);
  return utf16Order(probe) ? decode(probe).text.includes("\0") : probe.includes(0);
}
