import { type Column, named, newTable, remove, type Table } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import { selectedColumns } from "../select.js";
import { addConstraints } from "./constraints.js";
import type { MysqlCatalog } from "./databases.js";
import { readColumn, readConstraint, type Surroundings } from "./definitions.js";
import { readCharset } from "./types.js";
import { scopeOf } from "./views.js";

const OPTIONS =
  `ENGINE TYPE AUTO_INCREMENT AUTOEXTEND_SIZE AVG_ROW_LENGTH CHECKSUM COMPRESSION CONNECTION DELAY_KEY_WRITE ENCRYPTED
  ENCRYPTION ENCRYPTION_KEY_ID ENGINE_ATTRIBUTE INSERT_METHOD KEY_BLOCK_SIZE MAX_ROWS MIN_ROWS PACK_KEYS PAGE_CHECKSUM
  PAGE_COMPRESSED PAGE_COMPRESSION_LEVEL ROW_FORMAT SECONDARY_ENGINE STATS_AUTO_RECALC STATS_PERSISTENT STATS_SAMPLE_PAGES
  STORAGE TABLESPACE TRANSACTIONAL UNION`.replace(/\s+/g, "|");

export function createTable(cursor: Cursor, catalog: MysqlCatalog, modifiers: string[]): void {
  const isOptional = cursor.take("IF NOT EXISTS");
  const table = newTable(catalog.resolve(cursor.path()));
  table.isTemporary = modifiers.includes("TEMPORARY");
  table.charset = catalog.charsets.get(table.schema);
  if (isOptional && catalog.sequence(table)) return;
  const present = catalog.find(table);
  if (isOptional && present && Boolean(present.isTemporary) === table.isTemporary) return;

  if (cursor.sees("LIKE") || cursor.sees("( LIKE")) {
    const inner = cursor.sees("(") ? cursor.group() : cursor;
    inner.next();
    copy(catalog.get(catalog.resolve(inner.path())), table);
    cursor.end();
  } else catalog.alter(table, () => define(cursor, table, catalog));
  if (modifiers.includes("OR REPLACE")) remove(catalog.tables, present);
  catalog.add(table);
}

function define(cursor: Cursor, table: Table, catalog: MysqlCatalog): void {
  const items = cursor.sees("(") && !cursor.sees("( SELECT|WITH") ? cursor.group().items() : [];
  readOptions(cursor, table);
  const surroundings: Surroundings = {
    nameOf: (path) => catalog.nameOf(path, table.schema),
    charset: table.charset,
    declared: [],
  };
  for (const item of items) {
    if (readConstraint(item, surroundings)) continue;
    table.columns.push(readColumn(item, surroundings));
    item.end();
  }
  cursor.take("IGNORE|REPLACE");
  cursor.take("AS");
  if (!cursor.isDone) {
    const selected = selectedColumns(cursor.rest(), scopeOf(catalog, catalog.schema));
    const copied = (column: Column) => named(table.columns, column.name) ?? column;
    table.columns = [...table.columns.filter(({ name }) => !named(selected, name)), ...selected.map(copied)];
    table.rows = undefined;
  }
  if (table.columns.length === 0) cursor.fail();
  addConstraints(table, surroundings.declared);
}

function copy(original: Table, table: Table): void {
  const copies = new Map(original.columns.map((column) => [column, { ...column }]));
  table.columns = [...copies.values()];
  table.constraints = original.constraints
    .filter(({ kind }) => kind !== "foreign")
    .map((constraint) => ({
      ...constraint,
      columns: constraint.columns.flatMap((column) => copies.get(column) ?? []),
    }));
  table.comment = original.comment;
  table.charset = original.charset;
}

/** Reads as many table options as come next. */
export function readOptions(cursor: Cursor, table: Table): void {
  for (;;) {
    cursor.take(",");
    cursor.take("DEFAULT");
    const charset = readCharset(cursor);
    if (charset) table.charset = charset;
    else if (cursor.take("COMMENT =", "COMMENT")) table.comment = cursor.string();
    else if (cursor.take("PARTITION BY")) cursor.until("AS|SELECT");
    else if (cursor.take(OPTIONS, "DATA|INDEX DIRECTORY")) {
      cursor.take("=");
      cursor.skip();
    } else if (!cursor.take("WITH SYSTEM VERSIONING")) return;
  }
}
