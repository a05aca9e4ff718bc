import { isBlank, type Row, type Sheet } from "./csv-rows.js";
import { badData } from "./source.js";

/** How many rows are looked at for a column of numbers. */
export const SAMPLE_ROWS = 100;

/**
 * The row that names the columns. Rows of one cell above it are a title, but only where something else says so too:
 * they might as well begin a single column whose values hold the delimiter.
 */
export function findHeader({ source, rows }: Sheet): Row | undefined {
  const filled = rows.filter((row) => !isBlank(row));
  const [first] = filled;
  const index = filled.findIndex((row) => filledCells(row).length > 1);
  const header = filled[index];
  if (!first || !header) return first;
  const isSetOff = (row: Row): boolean => {
    const next = rows[rows.indexOf(row) + 1];
    return next !== undefined && isBlank(next);
  };

  const lastTitle = filled[index - 1];
  if (!lastTitle) {
    const next = filled[1];
    if (!next || !(isComment(first) || (isSetOff(first) && !isSetOff(next)))) return first;
    const isDated = first.cells.some(isNumeric) && !next.cells.some(isNumeric);
    if (!isDated && !headsNumbers(filled, 1)) return first;
    const message =
      "Either this row or the next could be the header. Remove this one if it is a title, else the empty row or # that sets it off.";
    throw badData(source, first.offset, message);
  }
  // `,en` is a header whose corner is empty.
  if (first.cells.length === 2 && first.cells[0] === "" && !isSetOff(first)) return first;

  const isPadded = lastTitle.cells.length > 2 && lastTitle.cells.length === header.cells.length;
  const isMarked = isPadded || isComment(lastTitle) || (isSetOff(lastTitle) && !isSetOff(header));
  if ((isMarked && !filledCells(header).every(isNumeric)) || headsNumbers(filled, index)) return header;
  const message =
    `This row has ${filledCells(header).length} cells, and the first row has one. ` +
    "If a title stands above this header, put an empty line after the title. " +
    "If the file has one column, put this value in double quotes, or name another delimiter in a first line such as sep=;";
  throw badData(source, header.offset, message);
}

export function filledCells(row: Row): string[] {
  return row.cells.filter((cell) => cell.trim() !== "");
}

function isComment(row: Row): boolean {
  return /^(# |\/\/ )/.test(row.cells[0] ?? "");
}

/** Whether that row holds only words, and stands above a column of numbers or dates. */
export function headsNumbers(rows: Row[], index: number): boolean {
  const names = rows[index]?.cells ?? [];
  const below = rows.slice(index + 1, index + 1 + SAMPLE_ROWS);
  if (below.length === 0 || names.some(isNumeric)) return false;
  return names.some((name, column) => name.trim() !== "" && below.every((row) => isNumeric(row.cells[column] ?? "")));
}

export function isNumeric(cell: string): boolean {
  return /^[-+]?\d[\d.,:/-]*$/.test(cell.trim());
}
