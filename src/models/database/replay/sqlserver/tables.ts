import {
  type Catalog,
  columnOf,
  type Constraint,
  type Name,
  named,
  newTable,
  refuse,
  remove,
  type Table,
} from "../catalog.js";
import { Cursor } from "../cursor.js";
import { selectedColumns } from "../select.js";
import { Fault, type Token } from "../tokens.js";
import { addConstraint, addDefinitions, findConstraint, readAttribute, readIndex, skipStorage } from "./definitions.js";
import { readType, scopeOf } from "./types.js";

function tableNamed(name: Name): Table {
  return { ...newTable(name), isTemporary: name.name.startsWith("#") };
}

export function createTable(cursor: Cursor, catalog: Catalog): void {
  const table = tableNamed(catalog.nameOf(cursor.path()));
  catalog.alter(table, () => addDefinitions(cursor.group().items(), table, catalog));
  const options = cursor.position;
  skipStorage(cursor);
  cursor.end();
  catalog.add(table);
  addHistory(cursor.since(options), table, catalog);
}

/** A temporal table brings its history table with it. */
function addHistory(options: Token[], table: Table, catalog: Catalog): void {
  const index = options.findIndex(({ key }) => key === "HISTORY_TABLE");
  const name = index < 0 ? undefined : catalog.nameOf(new Cursor(options.slice(index + 2)).path());
  if (!name) return;
  if (!catalog.find(name)) catalog.add({ ...newTable(name), rows: undefined });
  table.history = catalog.get(name);
  mirrorHistory(table);
}

export function mirrorHistory({ history, columns }: Table): void {
  if (history) history.columns = columns.map(({ name, type, nullable }) => ({ name, type, nullable }));
}

/** `SELECT … INTO`, with the cursor after `INTO`. */
export function selectIntoTable(cursor: Cursor, catalog: Catalog): void {
  const table = { ...tableNamed(catalog.nameOf(cursor.path())), rows: undefined };
  try {
    table.columns = selectedColumns(cursor.tokens, scopeOf(catalog));
  } catch (thrown) {
    if (!table.isTemporary || !(thrown instanceof Fault)) throw thrown;
  }
  catalog.add(table);
}

export function alterTable(cursor: Cursor, catalog: Catalog): void {
  const table = catalog.get(catalog.nameOf(cursor.path()));
  if (table.isTemporary) return void (table.rows = undefined);
  cursor.take("WITH CHECK|NOCHECK");
  if (cursor.take("CHECK|NOCHECK CONSTRAINT", "ENABLE|DISABLE|REBUILD|SWITCH|SPLIT|MERGE", "DROP PERIOD")) return;
  if (cursor.take("SET")) {
    if (cursor.sees("( SYSTEM_VERSIONING = OFF")) table.history = undefined;
    return addHistory(cursor.rest(), table, catalog);
  }
  catalog.alter(table, () => {
    if (cursor.take("ADD")) addDefinitions(cursor.items(), table, catalog);
    else if (cursor.take("DROP")) dropDefinitions(cursor, table);
    else alterColumn(cursor, table, catalog);
  });
  mirrorHistory(table);
}

function alterColumn(cursor: Cursor, table: Table, catalog: Catalog): void {
  cursor.expect("ALTER COLUMN");
  const column = columnOf(table, cursor.name());
  if (cursor.take("ADD|DROP")) return;
  // It may be null again unless the statement says otherwise.
  Object.assign(column, readType(cursor, catalog));
  while (readAttribute(cursor, column));
  skipStorage(cursor);
  cursor.end();
  if (column.identity) column.nullable = false;
}

function dropDefinitions(cursor: Cursor, table: Table): void {
  let [kind, isOptional] = ["CONSTRAINT", false];
  for (const item of cursor.items()) {
    const stated = item.take("CONSTRAINT|COLUMN|INDEX");
    kind = stated ?? kind;
    isOptional = Boolean(item.take("IF EXISTS")) || (isOptional && !stated);
    const name = item.name();
    skipStorage(item);
    item.end();
    if (kind !== "COLUMN") {
      const constraint = findConstraint(table, name);
      if (constraint) dropConstraint(table, constraint);
      else if (!isOptional) refuse(`the table "${table.name}" has no constraint "${name}"`);
    } else if (!isOptional || named(table.columns, name)) {
      const column = columnOf(table, name);
      remove(table.columns, column);
      table.constraints = table.constraints.filter(({ columns }) => !columns.includes(column));
    }
  }
}

function dropConstraint(table: Table, constraint: Constraint): void {
  remove(table.constraints, constraint);
  if (constraint.kind === "default") for (const column of constraint.columns) column.default = undefined;
}

export function indexesOf(table: Table): Constraint[] {
  return table.constraints.filter(({ kind }) => kind === "primary" || kind === "unique" || kind === "index");
}

export function createIndex(cursor: Cursor, catalog: Catalog, isUnique: boolean): void {
  const name = cursor.name();
  cursor.expect("ON");
  const table = catalog.get(catalog.nameOf(cursor.path()));
  if (table.isTemporary || table.unreadable !== undefined) return;
  const index = readIndex(cursor, []);
  const replaces = cursor.tokens.some(({ key }, at) => key === "DROP_EXISTING" && cursor.tokens[at + 2]?.key !== "OFF");
  const present = replaces ? named(indexesOf(table), name) : undefined;
  if (present?.isImplied) return;
  remove(table.constraints, present);
  addConstraint(table, { kind: isUnique ? "unique" : "index", name, ...index });
}

export function dropIndexes(cursor: Cursor, catalog: Catalog): void {
  const isOptional = cursor.take("IF EXISTS");
  for (const item of cursor.items()) {
    const path = item.path();
    const owner = catalog.nameOf(item.take("ON") ? item.path() : path.slice(0, -1));
    const table = isOptional ? catalog.find(owner) : catalog.get(owner);
    if (!table || table.isTemporary || table.unreadable !== undefined) continue;
    const index = named(indexesOf(table), path.at(-1));
    if (!index && !isOptional) refuse(`the table "${table.name}" has no index "${path.at(-1)}"`);
    remove(table.constraints, index);
  }
}
