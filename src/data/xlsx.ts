// The spreadsheet libraries on npm are asynchronous or no longer published there, so the cells are read from the XML.
import type { DataOptions } from "./options.js";
import { readCells, type Cell, type CellValue } from "./xlsx-cells.js";
import { Package } from "./xlsx-package.js";

/** One sheet of a workbook: an object for each row below the header or, with no header, an array for each row. */
export function parseXlsx(file: string, bytes: Buffer, { sheet, header = true }: DataOptions): unknown[] {
  const archive = new Package(file, bytes);
  const rows = readCells(archive, sheet);
  if (!header) {
    const width = rows.flat().reduce((most, { column }) => Math.max(most, column + 1), 0);
    return rows.map((cells) => valuesOf(cells, width));
  }
  const [first, ...body] = rows;
  if (!first) {
    throw archive.problem('This sheet is empty. It needs at least a header, or name another with the option "sheet".');
  }
  const names = columnNames(first, body);
  const width = Math.max(...names.keys()) + 1;
  return body.map((cells) => {
    const stray = cells.find(({ column, value }) => !names.has(column) && String(value).trim() !== "");
    if (stray) {
      throw stray.wrong(
        "has no name in the header. Name its column, remove a title above the header, or pass header: false.",
      );
    }
    const values = valuesOf(cells, width);
    return Object.fromEntries([...names].map(([column, name]) => [name, values[column]]));
  });
}

function valuesOf(cells: Cell[], width: number): (CellValue | null)[] {
  const values = Array.from<unknown, CellValue | null>({ length: width }, () => null);
  for (const { column, value } of cells) values[column] = value;
  return values;
}

function columnNames(header: Cell[], body: Cell[][]): Map<number, string> {
  const names = new Map<number, string>();
  // A matrix, or a table from pandas, leaves the corner above its row labels empty.
  if (header[0]?.column === 1 && body.some(([cell]) => cell?.column === 0)) names.set(0, "");
  const seen = new Set<string>();
  for (const { column, value, wrong } of header) {
    const name = String(value).trim();
    if (name === "") continue;
    if (seen.has(name))
      throw wrong(`repeats the column name ${JSON.stringify(name)}. Rename one, or pass header: false.`);
    seen.add(name);
    names.set(column, name);
  }
  return names;
}
