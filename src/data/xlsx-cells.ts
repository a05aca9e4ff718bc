import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { exactInteger } from "./values.js";
import { timeKinds, timeText, type TimeKind } from "./xlsx-dates.js";
import { select, type Package } from "./xlsx-package.js";
import type { XmlElement } from "./xml.js";

export type CellValue = string | number | bigint | boolean;

export interface Cell {
  value: CellValue;
  /** A date is a string too, but no text. */
  isText: boolean;
  /** From 1. */
  row: number;
  /** From 0. */
  column: number;
  /** An error at this cell. `complaint` follows its name. */
  wrong(complaint: string): Problem;
}

interface Workbook {
  strings: string[];
  kinds: (TimeKind | undefined)[];
  from1904: boolean;
  /** Libraries that write formulas set this, and store 0 in place of each result. */
  awaitsCalculation: boolean;
}

const TEXT_TYPES = new Set<string | undefined>(["s", "str", "inlineStr"]);

/** The cells that hold a value, in the rows that have any. */
export function readCells(archive: Package, wanted: string | number | undefined): Cell[][] {
  const main = archive.relationships("").find(({ kind }) => kind === "officeDocument")?.part ?? "xl/workbook.xml";
  const [root, related] = [archive.part(main), archive.relationships(main)];
  const partOf = (wantedKind: string): XmlElement | undefined => {
    const found = related.find(({ kind }) => kind === wantedKind);
    return found && archive.part(found.part);
  };
  const isSet = (element: string, flag: string): boolean => isTrue(select(root, element)[0]?.attributes[flag]);
  const sheets = select(root, "sheets", "sheet").flatMap(({ attributes }) => {
    const id = Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
    const part = related.find((other) => other.id === id && other.kind === "worksheet")?.part;
    return part
      ? [{ name: unescaped(attributes.name ?? ""), part, isHidden: /hidden/i.test(attributes.state ?? "") }]
      : [];
  });
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  if (visible.length === 0) throw archive.damaged("it has no sheet");
  const sheet = typeof wanted === "string" ? sheets.find(({ name }) => name === wanted) : visible[(wanted ?? 1) - 1];
  if (!sheet) {
    const names = (typeof wanted === "string" ? sheets : visible).map(({ name }) => name);
    const hint = typeof wanted === "string" ? suggestion(wanted, names) : "";
    const list = names.map((name) => JSON.stringify(name)).join(", ");
    throw new Problem("badCall", `The workbook has no sheet ${JSON.stringify(wanted)}. It has ${list}.${hint}`);
  }
  const workbook: Workbook = {
    strings: select(partOf("sharedStrings"), "si").map(textOf),
    kinds: timeKinds(partOf("styles")),
    from1904: isSet("workbookPr", "date1904"),
    awaitsCalculation: isSet("calcPr", "fullCalcOnLoad"),
  };
  // A row or cell with no address follows the one before it.
  let lastRow = 0;
  const rows = select(archive.part(sheet.part), "sheetData", "row").map((element) => {
    const row = (lastRow = Number(element.attributes.r ?? lastRow + 1));
    let lastColumn = -1;
    return select(element, "c").flatMap((cell) => {
      const letters = /^[A-Z]{1,3}/.exec(cell.attributes.r ?? "")?.[0];
      const column = (lastColumn = letters ? columnIndex(letters) : lastColumn + 1);
      const wrong = (complaint: string): Problem =>
        archive.problem(`Cell ${columnName(column)}${row} of the sheet "${sheet.name}" ${complaint}`, row, column + 1);
      const value = valueOf(cell, workbook, wrong);
      const isText = TEXT_TYPES.has(cell.attributes.t);
      return value === "" ? [] : [{ value, isText, row, column, wrong }];
    });
  });
  return rows.filter((cells) => cells.some(({ value }) => String(value).trim() !== ""));
}

function valueOf(cell: XmlElement, workbook: Workbook, wrong: Cell["wrong"]): CellValue {
  const { t: type = "n", s: style = 0 } = cell.attributes;
  if (type === "inlineStr") return textOf(select(cell, "is")[0]);
  const stored = select(cell, "v")[0]?.text;
  const hasResult = type === "str" ? stored !== undefined : stored && !(workbook.awaitsCalculation && stored === "0");
  if (!hasResult && select(cell, "f").length > 0) {
    throw wrong("has a formula that was never calculated. Open the workbook in a spreadsheet program and save it.");
  }
  if (!stored) return "";
  // Excel stores #VALUE! for programs that do not know such values.
  if (type === "e" && cell.attributes.vm && stored === "#VALUE!") {
    throw wrong("holds a picture or a linked data type. Replace it with text, or clear it.");
  }
  if (type === "e") throw wrong(`holds the error ${stored}. Correct or clear it.`);
  if (type === "b") return isTrue(stored);
  if (type === "str" || type === "d") return unescaped(stored);
  const number = Number(stored);
  const value = type === "s" ? workbook.strings[number] : number;
  if (value === undefined || !Number.isFinite(number)) throw wrong("is damaged. Save the workbook again.");
  if (typeof value === "string") return value;
  const kind = workbook.kinds[Number(style)];
  if (!kind) return /^-?\d+$/.test(stored) ? exactInteger(BigInt(stored)) : number;
  const text = timeText(number, kind, workbook.from1904);
  if (text === undefined)
    throw wrong(`is formatted as a date, but ${stored} is none. Correct its value or its format.`);
  return text;
}

/** Joins the runs of formatted text, and leaves out the phonetic guides that Japanese Excel keeps beside them. */
function textOf(item: XmlElement | undefined): string {
  return [...select(item, "t"), ...select(item, "r", "t")].map(({ text }) => unescaped(text)).join("");
}

function unescaped(text: string): string {
  return text
    .replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\r\n?/g, "\n");
}

function isTrue(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

function columnIndex(letters: string): number {
  return [...letters].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function columnName(index: number): string {
  return (index < 26 ? "" : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}
