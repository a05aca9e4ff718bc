import type { Presets } from "./preset-types.js";

/** What a value tag accepts. An object with no `toString` of its own is refused only when it runs. */
type Value = string | number | bigint | boolean | Printable;

/** Each member that must be absent rules out one kind: promises, arrays and functions. */
interface Printable {
  toString(): string;
  then?: never;
  [Symbol.unscopables]?: never;
  [Symbol.hasInstance]?: never;
}

/** An element, as `readData` gives the root of an XML file. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  /** Elements only. */
  children: XmlElement[];
  text: string;
}

/** Paths are relative to the file that is being run. */
export interface PreSharp {
  /** The absolute path of the file that is being run. */
  readonly file: string;
  /** The strings given by `-D` and the config. */
  readonly defines: Readonly<Record<string, string | undefined>>;
  /** The common jobs in one call: a barrel, a table of contents, a code sample and more. */
  readonly presets: Presets;
  /** Does what `<%= %>` does. */
  write(value: Value): void;
  /** Reads a UTF-8 or UTF-16 file, with no byte-order mark and with `\n` line ends. */
  readText(path: string): string;
  /** Parses a file by its extension: XML, CSV or TSV, or JSON, YAML or TOML of the shape that you state. */
  readData(path: `${string}.xml`): XmlElement;
  readData<Row = Record<string, string>>(path: `${string}.${"csv" | "tsv"}`): RowsOf<Row>;
  readData<Data = unknown>(path: string): Data;
  /** Matching files: relative, with `/`, sorted by code point. */
  glob(patterns: string | readonly string[]): string[];
  /** Runs another template with `params` in scope, and gives its text. */
  render(path: string, params?: unknown): Promise<string>;
  /** Sends what follows to that file or, with no path, to the template's own output. */
  setOutput(path?: string): void;
  /** Sends what `body` writes to that file. */
  withOutput<Result>(path: string, body: () => Result): Result;
  /**
   * Keeps one value of a hand-written JSON or JSONC file current, and changes no other byte. `keyPath` is one key, or
   * the keys and indexes that lead to the value. Missing parents are made.
   */
  setJson(path: string, keyPath: string | readonly (string | number)[], value: unknown): void;
  /** What `body` writes begins each file that the template writes. */
  header<Result>(body: () => Result): Result;
  /** What `body` writes ends each file that the template writes. */
  footer<Result>(body: () => Result): Result;
  /** Reports a warning at the caller's line. */
  warn(message: string): void;
  /** Stops the template with an error at the caller's line. */
  fail(message: string): never;
}

/** The type argument is the result's type for every format, so a list type is taken as it is. */
type RowsOf<Row> = Row extends readonly unknown[] ? Row : Row[];
