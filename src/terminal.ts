import fs from "node:fs";
import { Problem } from "./diagnostics/diagnostic.js";
import { load } from "./load.js";

const terminals = new Map<number, boolean>();

export function isTerminal(descriptor: number): boolean {
  let known = terminals.get(descriptor);
  if (known === undefined) {
    // Asked first because loading node:tty takes several milliseconds.
    const isDevice = process.platform === "win32" || fs.fstatSync(descriptor).isCharacterDevice();
    terminals.set(descriptor, (known = isDevice && load<typeof import("node:tty")>("node:tty").isatty(descriptor)));
  }
  return known;
}

/** Writes to standard output (1) or error (2), and returns once it is out. A reader that has gone is no error. */
export function writeTo(descriptor: 1 | 2, content: string | Buffer): void {
  // Only the stream turns UTF-8 and colours into what a Windows console takes.
  if (process.platform === "win32" && isTerminal(descriptor)) {
    (descriptor === 1 ? process.stdout : process.stderr).write(content);
    return;
  }
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length;) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (thrown) {
      const { code } = thrown as NodeJS.ErrnoException;
      if (code === "EPIPE" || code === "EOF" || code === "ECONNRESET" || (descriptor === 2 && code !== "EAGAIN"))
        return;
      if (code !== "EAGAIN") throw new Problem("unwritable", `Standard output cannot be written (${code}).`);
      pause(1);
    }
  }
}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
