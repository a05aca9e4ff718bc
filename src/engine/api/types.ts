import type { DataFormat, ExtensionOf } from "../../data/formats.js";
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
  /** Parses a data file, in the format of its extension or the one that you name. State the shape where it is unknown. */
  readData<Row = string[]>(path: string, options: CsvOptions & { format: Csv; header: false }): ArraysOf<Row>;
  readData<Row = Record<string, string>>(
    path: string,
    options: CsvOptions & { format: Csv; header?: true },
  ): RowsOf<Row>;
  readData<Row = Cell[]>(path: string, options: SheetOptions & { format: "xlsx"; header: false }): ArraysOf<Row>;
  readData<Row = Record<string, Cell>>(
    path: string,
    options: SheetOptions & { format: "xlsx"; header?: true },
  ): RowsOf<Row>;
  readData<Row = unknown>(path: string, options: TextOptions<"jsonl"> & { format: "jsonl" }): RowsOf<Row>;
  readData<Data = Record<string, string>>(
    path: string,
    options: TextOptions<"properties"> & { format: "properties" },
  ): Data;
  readData(path: string, options: TextOptions<"xml"> & { format: "xml" }): XmlElement;
  readData<Row = string[]>(path: `${string}.${Csv}`, options: CsvOptions & { header: false }): ArraysOf<Row>;
  readData<Row = Record<string, string>>(
    path: `${string}.${Csv}`,
    options?: CsvOptions & { header?: true },
  ): RowsOf<Row>;
  readData<Row = Cell[]>(path: Workbook, options: SheetOptions & { header: false }): ArraysOf<Row>;
  readData<Row = Record<string, Cell>>(path: Workbook, options?: SheetOptions & { header?: true }): RowsOf<Row>;
  readData<Row = unknown>(path: `${string}.${ExtensionOf<"jsonl">}`, options?: TextOptions<"jsonl">): RowsOf<Row>;
  readData<Data = Record<string, string>>(path: `${string}.properties`, options?: TextOptions<"properties">): Data;
  readData(path: `${string}.xml`, options?: TextOptions<"xml">): XmlElement;
  readData<Data = XmlElement>(path: `${string}.${ExtensionOf<"xml">}`, options?: TextOptions<"xml">): Data;
  readData<Data = unknown>(
    path: string,
    options: TextOptions<Exclude<DataFormat, "xlsx">> | CsvOptions | SheetOptions | undefined,
  ): Data;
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

/** Likewise, where each row is a list itself. */
type ArraysOf<Row> = Row extends readonly (readonly unknown[])[] ? Row : Row[];

type Csv = "csv" | "tsv";
type Workbook = `${string}.${ExtensionOf<"xlsx">}`;

/** A date is a string, and an empty cell is `null`. */
type Cell = string | number | bigint | boolean | null;

interface TextOptions<Format> {
  /** For a file whose extension names another format, or none. */
  format?: Format;
  /** Such as `"windows-1252"`. A byte-order mark outranks it. */
  encoding?: string;
}

interface CsvOptions extends TextOptions<Csv> {
  /** With `false`, each row is an array, and the first is data too. */
  header?: boolean;
  /** One character. It is detected by default. */
  delimiter?: string;
}

interface SheetOptions {
  format?: "xlsx";
  /** With `false`, each row is an array, and the first is data too. */
  header?: boolean;
  /** A name, or a position from 1 among the visible sheets. The default is 1. */
  sheet?: string | number;
}
