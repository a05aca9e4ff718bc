import type { Cell } from "./xlsx-cells.js";

type Row = Cell[];

/** How many rows a title and its notes may take. */
const MAX_TITLE_ROWS = 20;

/**
 * The rows from the header on. Rows above it are a title only where the table is wider than they are, and something
 * else says so too: they might as well be a header that lacks a name, and its data.
 */
export function withoutTitle(rows: Row[]): Row[] {
  const top = rows.slice(0, MAX_TITLE_ROWS);
  const isSetOff = (index: number): boolean => rowNumber(rows[index]) > rowNumber(rows[index - 1]) + 1;
  const start = top.findIndex((row, index) => {
    if (index === 0 || !isWords(row)) return false;
    const [above, below] = [rows.slice(0, index), rows.slice(index + 1)];
    // The corner of a matrix is empty, but counts.
    const width = Math.max(...above.map((cells) => cells.length + (cells[0]?.column === 1 ? 1 : 0)));
    if (row.length <= width || below.filter((cells) => cells.length > width).length * 2 < below.length) return false;
    return isSetOff(index) || (above.every((cells) => cells.length === 1) && headsNumbers(row, below));
  });
  if (start > 0) return rows.slice(start);

  const afterGap = top.findIndex((_, index) => index > 0 && isSetOff(index));
  const rival = rows[afterGap];
  if (rival?.[0] && isWords(rival) && headsNumbers(rival, rows.slice(afterGap + 1))) {
    throw rival[0].wrong(
      "could begin the header, and so could the first row. " +
        "If a title stands above it, remove that, or pass header: false. If not, remove the empty row above it.",
    );
  }
  return rows;
}

function rowNumber(row: Row | undefined): number {
  return row?.[0]?.row ?? 0;
}

function isWords(row: Row): boolean {
  return row.length > 1 && row.every(({ isText }) => isText);
}

/** Whether one of its cells stands above a full column with no text. */
function headsNumbers(row: Row, below: Row[]): boolean {
  const hasNumber = (cells: Row, column: number): boolean =>
    cells.some((cell) => cell.column === column && !cell.isText);
  return below.length > 0 && row.some(({ column }) => below.every((cells) => hasNumber(cells, column)));
}
