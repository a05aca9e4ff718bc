import { badData, MAX_DEPTH, repeatedKey, tooDeep, type Source } from "./source.js";
import { exactInteger, setOwn } from "./values.js";

type Container = unknown[] | Record<string, unknown>;

/** The key that package.json files repeat to hold comments. */
const COMMENT_KEY = "//";

/** Builds a value from a parser's tokens, since its own result would lose repeated keys and the digits of long integers. */
export class JsonBuilder {
  readonly #source: Source;
  readonly #top: unknown[] = [];
  readonly #open: Container[] = [];
  #key = "";

  constructor(source: Source) {
    this.#source = source;
  }

  get result(): unknown {
    return this.#top[0];
  }

  begin(container: Container, offset: number): void {
    this.add(container);
    if (this.#open.push(container) > MAX_DEPTH) throw tooDeep(this.#source, offset);
  }

  end(): void {
    this.#open.pop();
  }

  key(name: string, offset: number): void {
    const isRepeated = name !== COMMENT_KEY && Object.hasOwn(this.#open.at(-1) ?? this.#top, name);
    if (isRepeated) throw repeatedKey(this.#source, offset, name);
    this.#key = name;
  }

  add(value: unknown): void {
    const parent = this.#open.at(-1) ?? this.#top;
    if (Array.isArray(parent)) parent.push(value);
    else setOwn(parent, this.#key, value);
  }

  /** Adds a value that is written at that place. */
  literal(value: unknown, offset: number, length: number): void {
    if (typeof value !== "number" || !(Math.abs(value) > Number.MAX_SAFE_INTEGER)) return this.add(value);
    const written = this.#source.text.slice(offset, offset + length).replace(/^[-+]/, "");
    if (/^(\d+|0x[\da-f]+)$/i.test(written)) return this.add(exactInteger(BigInt(written) * (value < 0 ? -1n : 1n)));
    if (Number.isFinite(value) || written === "Infinity") return this.add(value);
    throw badData(this.#source, offset, "This number is too large for JavaScript. Put it in quotes.");
  }
}
