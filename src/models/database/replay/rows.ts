import { type Column, named, type Table } from "./catalog.js";
import type { Cursor } from "./cursor.js";
import { literalOf } from "./evaluator.js";
import type { Session } from "./session.js";
import { isName } from "./tokens.js";

const MOST_ROWS = 1000;

/** Statements on rows never fail. They only decide what a later guard can be told about those rows. */
export function changeRows(cursor: Cursor, session: Session): void {
  const { catalog } = session;
  catalog.version++;
  if (cursor.take("INSERT|REPLACE")) {
    const isPlain = cursor.key(-1) === "INSERT" && !cursor.sees("IGNORE");
    while (cursor.take("LOW_PRIORITY|DELAYED|HIGH_PRIORITY|IGNORE|INTO"));
    const table = isName(cursor.peek()) ? catalog.find(catalog.nameOf(cursor.path()), false) : undefined;
    if (table?.rows) table.rows = isPlain && !session.isInDoubt ? withInserted(cursor, table) : undefined;
    return;
  }
  const adds = cursor.tokens.some(({ key }) => ["INSERT", "INTO", "MERGE", "LOAD"].includes(key));
  const mentioned = new Set(cursor.tokens.filter(isName).map(({ value }) => value.toLowerCase()));
  for (const table of catalog.tables) {
    if ((adds || table.rows?.length) && mentioned.has(table.name.toLowerCase())) table.rows = undefined;
  }
}

function withInserted(cursor: Cursor, table: Table): Table["rows"] {
  const listed = cursor.sees("(") && !cursor.sees("( SELECT") ? cursor.group().items() : undefined;
  const columns: (Column | undefined)[] =
    listed?.map((item) => named(table.columns, item.tokens.at(-1)?.value)) ?? table.columns;
  if (!cursor.take("VALUES|VALUE")) return undefined;
  const rows = table.rows ?? [];
  do {
    if (!cursor.sees("(") || rows.length >= MOST_ROWS) return undefined;
    const cells = cursor.group().items();
    if (cells.length !== columns.length) return undefined;
    const values = cells.map(({ tokens: [first, second] }) => (first && !second ? literalOf(first) : undefined));
    rows.push(new Map(columns.flatMap((column, index) => (column ? [[column, values[index]]] : []))));
  } while (cursor.take(","));
  return cursor.isDone ? rows : undefined;
}
