import path from "node:path";
import { readIfPresent } from "../input.js";

/** Diesel and Prisma, golang-migrate and its kin, and Flyway's undo. */
const DOWN_FILE = /(^|\.)down\.sql$|^\d.*\.(undo|rollback)\.(.*\.)?sql$|^U\d[\d._]*__/;
/** A name may simply end in the word, as `scale_down.sql` does, so this needs a twin that goes up. */
const MAYBE_DOWN_FILE = /(?<=[-_])down(?=\.sql$)/;

/** goose, sql-migrate, dbmate and tern. */
const TOOL_MARK =
  /^[ \t]*--[ \t]*(?:\+goose[ \t]+|\+migrate[ \t]+|migrate:)(up|down)\b.*|^---- create above \/ drop below ----/gim;
/** Other tools' marks could be ordinary comments, so they count only where the first one says up. */
const PLAIN_MARK = /^--[ \t-]*(up|down)(?: migration)?[ \t-]*$/gim;

/** These end a statement that has no semicolon. */
const BREAKPOINT = /(--> statement-breakpoint|^-- ?\+(goose|migrate) StatementEnd)[ \t]*$/gm;
/** Stands in for those, as a comment in every dialect. A semicolon does not end a procedure of SQL Server. */
export const END_OF_BATCH = "-- <breakpoint>";
const DEFAULT_SCHEMA = /(["`]?)\$\{flyway:defaultSchema\}\1\./g;
/** `drizzle-kit pull` writes the tables that were there before the first migration inside a comment. */
const INTROSPECTED = /^(-- Current sql file was generated after introspecting.*\n(?:--.*\n)*)\/\*([^]*)\*\/(?=\s*$)/;

export function isDownFile(file: string): boolean {
  const name = path.basename(file);
  if (DOWN_FILE.test(name.replace(/\.\w*sql$/i, ".sql"))) return true;
  const twin = name.replace(MAYBE_DOWN_FILE, "up");
  return twin !== name && readIfPresent(path.join(path.dirname(file), twin)) !== undefined;
}

/** What a migration tool runs of a file on the way up. The rest is blanked, so that every offset stays. */
export function upPartOf(text: string): string {
  const marks = marksIn(text);
  let result = text.slice(0, marks[0]?.index);
  for (const [index, mark] of marks.entries()) {
    const part = text.slice(mark.index, marks[index + 1]?.index);
    // The last statement before a down part needs no semicolon of its own.
    result += isUp(mark) ? part : `;${blank(part.slice(1))}`;
  }
  return result
    .replace(INTROSPECTED, "$1  $2  ")
    .replace(DEFAULT_SCHEMA, blank)
    .replace(BREAKPOINT, (found) => `;${END_OF_BATCH}`.padEnd(found.length));
}

export function hasUpMark(text: string): boolean {
  return marksIn(text).some(isUp);
}

function marksIn(text: string): RegExpExecArray[] {
  const marks = [...text.matchAll(TOOL_MARK)];
  if (marks.length > 0) return marks;
  const plain = [...text.matchAll(PLAIN_MARK)];
  return plain[0] && isUp(plain[0]) ? plain : [];
}

function isUp(mark: RegExpExecArray): boolean {
  return mark[1]?.toLowerCase() === "up";
}

function blank(text: string): string {
  return text.replace(/[^\n]+/g, (line) => " ".repeat(line.length));
}
