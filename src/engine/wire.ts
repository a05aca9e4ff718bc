// Messages cross to the child and back as lines of JSON, on two pipes of their own. Node's own channel would take the
// child a tenth of a one-file run to set up, and packages that find `process.send` take themselves for workers.

/** The child's descriptors. A write to a dead child ends its pipe, so replies that are still unread need another. */
export const REQUESTS = 3;
export const REPLIES = 4;

const LINE_FEED = 10;

// Taken before a job can replace it.
const { stringify } = JSON;

/** With `isPolluted`, it ignores a `toJSON` that a job may have left on a built-in prototype, which is slower. */
export function encode(message: unknown, isPolluted = false): Buffer {
  return Buffer.from(`${stringify(message, isPolluted ? ownValue : undefined)}\n`);
}

function ownValue(this: Record<string, unknown>, key: string): unknown {
  return this[key];
}

/** Gathers the chunks of a pipe into messages. */
export class Decoder<Message> {
  #unfinished: Buffer[] = [];

  /** The messages that this chunk completes. The caller may use the chunk again. */
  add(chunk: Buffer): Message[] {
    const end = chunk.lastIndexOf(LINE_FEED);
    const rest = Buffer.from(chunk.subarray(end + 1));
    if (end < 0) {
      this.#unfinished.push(rest);
      return [];
    }
    const lines = String(Buffer.concat([...this.#unfinished, chunk.subarray(0, end)])).split("\n");
    this.#unfinished = [rest];
    return lines.map((line) => JSON.parse(line) as Message);
  }
}
