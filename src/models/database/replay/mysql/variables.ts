import { Cursor } from "../cursor.js";
import type { Session } from "../session.js";

export function setVariables(cursor: Cursor, session: Session): void {
  for (const item of cursor.items()) {
    const target = item.next();
    const isOwn =
      target.kind === "variable" ? !target.value.startsWith("@@") : session.variables.has(target.value.toLowerCase());
    if (isOwn && item.take("=|:=")) session.set(target.value, session.evaluator.value(item.rest()));
  }
}

export function declareVariables(cursor: Cursor, session: Session): void {
  const names = [cursor.name()];
  while (cursor.take(",")) names.push(cursor.name());
  if (cursor.sees("CURSOR|CONDITION")) return;
  cursor.until("DEFAULT");
  const value = cursor.take("DEFAULT") ? session.evaluator.value(cursor.rest()) : null;
  for (const name of names) session.set(name, value);
}

/** `SELECT … INTO`, `FETCH … INTO` and `SELECT @a := …`. A query that sets nothing is not run. */
export function selectInto(cursor: Cursor, session: Session): void {
  const { tokens } = cursor;
  const assigned = tokens.filter((_, index) => tokens[index + 1]?.key === ":=");
  const head = cursor.until("INTO");
  const targets = [];
  while (cursor.take(targets.length > 0 ? "," : "INTO")) targets.push(cursor.next());
  const query = [...head, ...cursor.rest()].filter((token) => token.key !== ":=" && !assigned.includes(token));
  const names = [...targets, ...assigned].map(({ value }) => value);
  if (names.length === 0) return;
  const isPlain = assigned.length === 0 || new Cursor(tokens.slice(1)).items().every((item) => item.key(1) === ":=");
  const rows = isPlain ? session.evaluator.rows(query, names.length) : undefined;
  if (rows?.length === 0) return;
  names.forEach((name, index) => session.set(name, rows?.length === 1 ? rows[0]?.[index] : undefined));
}
