import { isRecord } from "../data/values.js";
import type { TableOptions } from "../engine/api/preset-types.js";
import type { Call, Rule } from "./call.js";
import { alignedTable, escapeText } from "./markdown.js";

const ROWS: Rule = [
  "a list of objects, or a list of lists",
  (rows) => Array.isArray(rows) && ([...rows].every(isRecord) || [...rows].every(Array.isArray)),
];
const CELL: Rule = [
  "text, a number or a boolean",
  (cell) => cell === null || ["string", "number", "bigint", "boolean", "undefined"].includes(typeof cell),
];

export function table(call: Call, rows: readonly object[], options: TableOptions = {}): string {
  call.require(rows, ROWS);
  call.requireOptions(options, { markdown: ["true or false", (value) => typeof value === "boolean"] });
  if (rows.length === 0) return "";
  const grid = Array.isArray(rows[0]) ? (rows as unknown[][]) : withHeader(rows);
  const [header = []] = grid;
  if (header.length === 0) throw call.wrong("needs at least one column.");

  const cellsOf = (row: unknown[], index: number): string[] => {
    const place = `row ${index + 1 + rows.length - grid.length}`;
    if (row.length > header.length) throw call.wrong(`got more cells in ${place} than in the first, the header.`);
    return Array.from(row, (cell, column) => {
      call.require(cell, CELL, ` in ${place}, column ${JSON.stringify(String(header[column]))}`);
      return options.markdown ? String(cell ?? "") : escapeText(String(cell ?? ""));
    });
  };
  return alignedTable(grid.map(cellsOf));
}

function withHeader(rows: readonly object[]): unknown[][] {
  const keys = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  return [keys, ...rows.map((row) => keys.map((key) => (Object.hasOwn(row, key) ? Reflect.get(row, key) : "")))];
}
