// readData is synchronous. Of the well-kept libraries only SheetJS is too, and its releases since 0.18.5, which fix
// known vulnerabilities, are not on npm. So other libraries unzip and parse the XML, and the cells are read from that.
import type { DataOptions } from "./options.js";
import { readCells, type Cell, type CellValue } from "./xlsx-cells.js";
import { withoutTitle } from "./xlsx-header.js";
import { Package } from "./xlsx-package.js";

/** One sheet of a workbook: an object for each row below the header or, with no header, an array for each row. */
export function parseXlsx(file: string, bytes: Buffer, { sheet, header = true }: DataOptions): unknown[] {
  const archive = new Package(file, bytes);
  const rows = readCells(archive, sheet);
  if (!header) {
    const width = rows.flat().reduce((most, { column }) => Math.max(most, column + 1), 0);
    return rows.map((cells) => valuesOf(cells, width));
  }
  const [first, ...body] = withoutTitle(rows);
  if (!first) {
    throw archive.problem('This sheet is empty. It needs at least a header, or name another with the option "sheet".');
  }
  const names = columnNames(first, body);
  const width = Math.max(...names.keys()) + 1;
  return body.map((cells) => {
    const stray = cells.find(({ column, value }) => !names.has(column) && String(value).trim() !== "");
    if (stray) {
      throw stray.wrong(
        "has no name in the header. Name its column, put an empty row below a title, or pass header: false.",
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
