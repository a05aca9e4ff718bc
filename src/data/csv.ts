import { isProblem } from "../diagnostics/diagnostic.js";
import { isSpacedOut, likelyDelimiters, sampleLines } from "./csv-delimiter.js";
import { findHeader } from "./csv-header.js";
import { afterComments, refuseNotes } from "./csv-notes.js";
import { cellOffset, isBlank, readRows, type Row, type Sheet } from "./csv-rows.js";
import type { DataOptions } from "./options.js";
import { badData, badSyntax, type Source } from "./source.js";
import { setOwn } from "./values.js";

type Table = Record<string, string>[] | string[][];

/** Excel's way to name the delimiter. Saved again, the line gains quotes or delimiters. */
const SEP_LINE = /^\s*"?sep=([^\n"])"?(?:\1| )*(?:\n|$)/i;

/** An object for each row below the header, or else an array. `usual` is the delimiter that the file's extension suggests. */
export function parseCsv(file: Source, usual: "," | "\t", options: DataOptions): Table {
  // DOS tools end a file with Ctrl-Z.
  const source = { ...file, text: file.text.endsWith("\x1A") ? file.text.slice(0, -1) : file.text };
  // Further down, a fence could be part of a quoted cell.
  if (/^```\w*\n/.test(source.text)) throw badSyntax(source, 0, "CSV", "this is no row");
  const [sepLine = "", declared] = SEP_LINE.exec(source.text) ?? [];
  const lines = sampleLines(source.text.slice(sepLine.length));
  const named = options.delimiter ?? declared;
  const delimiters = named === undefined ? likelyDelimiters(lines, usual) : [named];
  const readings: { delimiter: string; table: Table }[] = [];
  const faults: unknown[] = [];
  for (const delimiter of delimiters) {
    try {
      let sheet = readRows(source, sepLine.length, delimiter, isSpacedOut(lines, delimiter));
      if (options.header === false) {
        readings.push({ delimiter, table: sheet.rows.filter((row) => !isBlank(row)).map((row) => row.cells) });
        continue;
      }
      const start = afterComments(sheet);
      if (start !== undefined) {
        sheet = readRows(source, start, delimiter, isSpacedOut(sampleLines(source.text.slice(start)), delimiter));
      }
      readings.push({ delimiter, table: tableOf(sheet) });
    } catch (thrown) {
      if (!isProblem(thrown)) throw thrown;
      faults.push(thrown);
    }
  }
  const [first, second] = readings;
  if (!first) throw faults[0];
  if (!second) return first.table;
  const [one, other] = [first, second].map(({ delimiter }) => (delimiter === "\t" ? "a tab" : `"${delimiter}"`));
  const message = `Either ${one} or ${other} could be this file's delimiter. Name it with the option "delimiter" or in a first line, such as sep=;`;
  throw badData(source, source.text.indexOf(second.delimiter), message);
}

function tableOf(sheet: Sheet): Table {
  const header = findHeader(sheet);
  if (!header) throw badData(sheet.source, 0, "This file is empty. It needs at least a header that names its columns.");
  const body = sheet.rows.filter((row) => row.offset > header.offset && !isBlank(row));
  refuseNotes(sheet, header, body);
  const names = columnNames(sheet, header, body);
  const width = names.findLastIndex((name) => name !== undefined) + 1;
  return body.map((row) => {
    if (row.cells.length < width) {
      const message =
        `This row has ${row.cells.length} of the header's ${width} cells, so it is unclear which are missing. ` +
        "Add a delimiter for each empty cell, or remove the row if it is a note.";
      throw badData(sheet.source, row.offset, message);
    }
    const record: Record<string, string> = {};
    row.cells.forEach((cell, column) => {
      const name = names[column];
      if (name !== undefined) setOwn(record, name, cell);
      else if (cell.trim() !== "") {
        const message =
          "This cell has no name in the header. Name its column, quote a value that holds the delimiter, " +
          "or remove a title that was taken for the header.";
        throw badData(sheet.source, cellOffset(sheet, row.offset, column), message);
      }
    });
    return record;
  });
}

/** `undefined` for a column with no name, which must then be empty. */
function columnNames(sheet: Sheet, header: Row, body: Row[]): (string | undefined)[] {
  const seen = new Set<string>();
  return header.cells.map((cell, column) => {
    const name = cell.trim();
    // A matrix, or a table from pandas or R, leaves the corner above its row labels empty.
    if (name === "") return column === 0 && body.some((row) => row.cells[0]?.trim()) ? "" : undefined;
    if (seen.has(name)) {
      const message = `Two columns are named ${JSON.stringify(name)}. Rename one, or add a header if this row is data.`;
      throw badData(sheet.source, cellOffset(sheet, header.offset, column), message);
    }
    seen.add(name);
    return name;
  });
}
