import path from "node:path";
import { isRecord } from "../data/values.js";
import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import type { Host } from "../engine/api/host.js";
import type { PreSharp } from "../engine/api/types.js";
import { decodeInput } from "../workspace/encoding.js";
import { relativePath, resolveInput } from "../workspace/paths.js";

/** What a value must be, in words and as a test. */
export type Rule = readonly [wanted: string, test: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string" && value !== "" && !value.includes("\0");

export const text = (wanted: string): Rule => [wanted, isText];
export const oneOrMore = (wanted: string): Rule => [wanted, (value) => [value].flat().every(isText)];
export const oneOf = (...words: string[]): Rule => [
  `one of ${words.map((word) => `"${word}"`).join(", ")}`,
  (value) => words.includes(value as string),
];
export const GLOBS = oneOrMore("a glob or a list of globs");
export const DEPTH: Rule = ["a heading level from 1 to 6", (value) => [1, 2, 3, 4, 5, 6].includes(value as number)];
export const LANGUAGE: Rule = [
  'a language such as "ts"',
  (value) => typeof value === "string" && !/[`\r\n]/.test(value),
];

/** One call of a preset. It checks the arguments, since templates are not type-checked by default, and reads inputs. */
export class Call {
  readonly host: Host;
  readonly api: PreSharp;
  readonly folder: string;
  readonly #name: string;

  constructor(name: string, host: Host) {
    this.#name = name;
    this.host = host;
    this.api = host.api as PreSharp;
    this.folder = path.dirname(host.file);
  }

  /** The file that the text goes to: the one that is being run, or the default output of a template file. */
  get output(): string {
    return this.host.file.replace(/\.presharp(?=(\.ts)?$)/, "");
  }

  /** `complaint` follows the preset's name. */
  wrong(complaint: string): Problem {
    return new Problem("badCall", `PreSharp.presets.${this.#name} ${complaint}`);
  }

  require(value: unknown, [wanted, test]: Rule, place = ""): void {
    if (!test(value)) throw this.wrong(`needs ${wanted}${place}, but got ${describe(value)}.`);
  }

  requireOptions<Options extends object>(options: Options, rules: Record<keyof Options, Rule>): void {
    const known = Object.keys(rules);
    this.require(options, [`its options (${known.join(", ")}) in an object`, isRecord]);
    for (const [key, value] of Object.entries(options)) {
      if (!known.includes(key)) {
        throw this.wrong(`has no option "${key}".${suggestion(key, known) || ` It has ${known.join(", ")}.`}`);
      }
      if (value !== undefined) this.require(value, rules[key as keyof Options], ` for "${key}"`);
    }
  }

  /** The absolute path for a path that the template gave. */
  path(given: string): string {
    this.require(given, text("a path"));
    return resolveInput(this.folder, given);
  }

  /** A file's name for a message or a link. */
  nameOf(file: string): string {
    return relativePath(this.folder, file);
  }

  /** Like `PreSharp.readText`, for a file that need not be there. */
  readIfPresent(file: string): string | undefined {
    const bytes = this.host.read(file);
    return bytes && decodeInput(file, bytes, this.host.encoding);
  }
}

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise";
  if (!Array.isArray(value)) return typeof value === "object" && value !== null ? "an object" : String(value);
  const items = value.slice(0, 5).map((item) => (Array.isArray(item) ? "a list" : describe(item)));
  return `[${items.join(", ")}${value.length > items.length ? ", ..." : ""}]`;
}
