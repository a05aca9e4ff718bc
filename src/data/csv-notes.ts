import { filledCells, headsNumbers, isNumeric, SAMPLE_ROWS } from "./csv-header.js";
import { isBlank, type Row, type Sheet } from "./csv-rows.js";
import { badData } from "./source.js";

// A comment or a title that holds the delimiter falls into cells, and could pass for the header or for data.

/** Not `#,name`, `#fff,white` or `# of items`. */
const COMMENT = /^(?:(?:#+|\/\/) (?!of )|(?:#+|\/\/)\p{L}+(?::? |, ))/u;

/** Where the table begins, if comments that hold the delimiter stand above it and none of them can be the header. */
export function afterComments(sheet: Sheet): number | undefined {
  const rows = sheet.rows.filter((row) => !isBlank(row));
  const count = rows.findIndex((row) => !isComment(sheet, row) && !/^(#+|\/\/)$/.test(row.cells.join("")));
  const [last, next] = [rows[count - 1], rows[count]];
  if (!last || !next || rows.slice(0, count).every((row) => filledCells(row).length < 2)) return undefined;
  const table = rows.slice(count, count + SAMPLE_ROWS);
  if (beginsWithData(table)) return undefined;
  const fits =
    filledCells(last).length > 1 &&
    filledCells(last).length <= next.cells.length &&
    last.cells.length >= filledCells(next).length;
  const isRemark = isSentence(last) && (headsNumbers(table, 0) || (mostWords(last) > 2 && isLowerCase(next)));
  return !fits || isRemark ? next.offset : undefined;
}

/** Refuses a header that is more likely a title, and a row that is more likely a comment. */
export function refuseNotes(sheet: Sheet, header: Row, body: Row[]): void {
  if (mayBeTitle(sheet, header, body.slice(0, SAMPLE_ROWS))) {
    const message =
      "This row could be the header, or a title or comment that holds the delimiter. " +
      "If it is a title or comment, remove it. If it is the header, put its names in double quotes.";
    throw badData(sheet.source, header.offset, message);
  }
  const comments = body.filter((row) => isComment(sheet, row));
  const comment = comments.find((row) => isSpaced(sheet, row) && /\p{L}{3}/u.test(row.cells[0] ?? ""));
  if (comment && comments.length < body.length) {
    const message =
      "This row could be data, or a comment that holds the delimiter. " +
      "If it is a comment, remove it. If it is data, put its first value in double quotes.";
    throw badData(sheet.source, comment.offset, message);
  }
}

function mayBeTitle(sheet: Sheet, row: Row, below: Row[]): boolean {
  const [next] = below;
  if (!next || filledCells(row).length < 2 || lineOf(sheet, row).startsWith('"')) return false;
  // Prose has a space after its commas.
  const standsOut = isSpaced(sheet, row) && !isSpaced(sheet, next);
  const isMarked = isComment(sheet, row);
  if (!standsOut && !isMarked) return false;
  // A header may hold years, but hardly begins with one.
  if (beginsWithData(below)) return isMarked && mostWords(row) > 2 && !isNumeric(next.cells[0] ?? "");
  const isSetOff = sheet.rows[sheet.rows.indexOf(row) + 1] !== next;
  if (standsOut && (isMarked || isSetOff || /[.!:]$/.test(lineOf(sheet, row).trimEnd()))) return true;
  // `code, full name` is a header.
  if (mostWords(row) <= 2 && row.cells.every((cell) => /^\s*\p{Ll}/u.test(cell))) return false;
  const isCapitalized = /^\P{L}*\p{Lu}/u.test(row.cells[0] ?? "");
  return isSentence(row) || (standsOut && isCapitalized && (isLowerCase(next) || headsNumbers(below, 0)));
}

/** Whether the first row has a number, or a value that comes again in its column. */
function beginsWithData([first, ...rest]: Row[]): boolean {
  const comesAgain = (cell: string, column: number): boolean =>
    cell.trim() !== "" && rest.some((row) => row.cells[column] === cell);
  return first !== undefined && (first.cells.some(isNumeric) || first.cells.some(comesAgain));
}

/** Names are alike in form, as `id, name` and `First Name, Last Name` are. The parts of a sentence are not. */
function isSentence(row: Row): boolean {
  const forms = wordsOf(row).map((words) =>
    words.map((word) => (/^\p{Lu}/u.test(word) ? "A" : /^\d/.test(word) ? "1" : "a")).join(""),
  );
  return forms.some((form) => form !== forms[0]) && forms.some((form) => form.length > 1 || form === "1");
}

function mostWords(row: Row): number {
  return wordsOf(row).reduce((most, words) => Math.max(most, words.length), 0);
}

function wordsOf(row: Row): string[][] {
  return filledCells(row).map((cell) =>
    cell
      .replace(/^(#+|\/\/)/, "")
      .trim()
      .split(/\s+/),
  );
}

function isLowerCase(row: Row): boolean {
  return row.cells.every((cell) => /^\s*\p{Ll}[\w-]*\s*$/u.test(cell));
}

function isComment(sheet: Sheet, row: Row): boolean {
  return /[#/]/.test(sheet.source.text[row.offset] ?? "") && COMMENT.test(lineOf(sheet, row));
}

function isSpaced(sheet: Sheet, row: Row): boolean {
  return lineOf(sheet, row)
    .replace(/"[^"]*"/g, "_")
    .includes(`${sheet.delimiter} `);
}

function lineOf({ source: { text } }: Sheet, { offset }: Row): string {
  const end = text.indexOf("\n", offset);
  return text.slice(offset, end < 0 ? undefined : end);
}
