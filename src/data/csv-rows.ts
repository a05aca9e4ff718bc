import type { CsvError, Options } from "csv-parse/sync";
import { load } from "../load.js";
import { badData, type Source } from "./source.js";

type Csv = typeof import("csv-parse/sync");

export interface Row {
  cells: string[];
  /** Where the row begins in the file. */
  offset: number;
}

export interface Sheet {
  source: Source;
  delimiter: string;
  /** Empty rows too. */
  rows: Row[];
}

/** Splits the text from `start` on into cells. */
export function readRows(source: Source, start: number, delimiter: string, trim: boolean): Sheet {
  const csv = load<Csv>("csv-parse/sync");
  const sheet: Sheet = { source, delimiter, rows: [] };
  const text = source.text.slice(start);
  const tight = withoutSpaceAroundQuotes(text, delimiter);
  const parse = (options: Options): Row[] =>
    placed(
      source,
      start,
      csv.parse(options.quote === false ? text : tight, {
        delimiter,
        record_delimiter: "\n",
        relax_column_count: true,
        trim,
        ...options,
      }),
    );

  function attempt(options: Options): Row[] {
    try {
      return parse(options);
    } catch (thrown) {
      if (!(thrown instanceof csv.CsvError)) throw thrown;
      const { code, records, index } = thrown as CsvError & { records: number; index: number };
      if (code === "INVALID_OPENING_QUOTE") return withInnerQuotes();
      // Many programs write tab-separated text with no quoting at all.
      if (delimiter === "\t") return parse({ quote: false });
      const last = records > 0 ? parse({ ...options, to: records }).at(-1) : undefined;
      throw badQuote(sheet, last ? endOf(source, last) : start, index);
    }
  }

  /** Takes the quote in `5" disk` as text. The parser then also lets an unclosed cell swallow the rows below it. */
  function withInnerQuotes(): Row[] {
    const rows = attempt({ relax_quotes: true });
    for (const { cells, offset } of rows) {
      const column = cells.findIndex((cell) => cell.startsWith('"') && cell.includes("\n"));
      if (column < 0 || /^ *"""/.test(source.text.slice(cellOffset(sheet, offset, column)))) continue;
      if (delimiter === "\t") return parse({ quote: false });
      throw badQuote(sheet, offset, column);
    }
    return rows;
  }

  sheet.rows = attempt({});
  return sheet;
}

/** In `1, "a, b"` the quotes are meant as quotes, though the parser would take them for text. */
function withoutSpaceAroundQuotes(text: string, delimiter: string): string {
  if (!/[ \t\u00A0]"|"[ \t\u00A0]/.test(text)) return text;
  const space = `[${" \t\u00A0".replace(delimiter, "")}]*`;
  const edge = `[^\\n\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}]`;
  return text.replace(new RegExp(`(?<!${edge})${space}("[^"]*(?:""[^"]*)*")${space}(?!${edge})`, "g"), "$1");
}

export function isBlank(row: Row): boolean {
  return row.cells.every((cell) => cell.trim() === "");
}

/** Where a cell begins, in the row that begins at `rowOffset`. */
export function cellOffset({ source: { text }, delimiter }: Sheet, rowOffset: number, column: number): number {
  const quoted = / *"[^"]*(?:""[^"]*)*"/y;
  let offset = rowOffset;
  for (let passed = 0; passed < column; passed++) {
    quoted.lastIndex = offset;
    offset = text.indexOf(delimiter, quoted.test(text) ? quoted.lastIndex : offset) + 1;
  }
  return offset;
}

function badQuote(sheet: Sheet, rowOffset: number, column: number): Error {
  const message =
    'The quote that opens this cell is not closed at its end. Close it, and write a quote inside it as "".';
  return badData(sheet.source, cellOffset(sheet, rowOffset, column), message);
}

function placed(source: Source, start: number, records: string[][]): Row[] {
  let offset = start;
  return records.map((cells) => {
    const row = { cells, offset };
    offset = endOf(source, row);
    return row;
  });
}

/** Where the next row begins: a row takes one line, and one more for each line end in its cells. */
function endOf({ text }: Source, { cells, offset }: Row): number {
  let lines = 1;
  for (const cell of cells) if (cell.includes("\n")) lines += cell.split("\n").length - 1;
  let end = offset;
  while (lines-- > 0) end = text.indexOf("\n", end) + 1 || text.length;
  return end;
}
