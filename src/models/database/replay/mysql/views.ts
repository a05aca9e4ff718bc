import { type Catalog, type Column, named, newTable, remove, type Table } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import { fillView, type SelectScope } from "../select.js";
import type { MysqlCatalog } from "./databases.js";

const TEXT_FUNCTIONS = /^((GROUP_)?CONCAT|CONCAT_WS|LOWER|UPPER|[LU]CASE|[LR]?TRIM|SUBSTR(ING)?|REPLACE|DATE_FORMAT)$/;

export function scopeOf(catalog: Catalog, schema: string, prepare?: (table: Table) => void): SelectScope {
  return {
    columnsOf(path) {
      const name = catalog.nameOf(path, schema);
      const table = catalog.find(name) ?? catalog.find(name, false);
      if (table) prepare?.(table);
      return table?.unreadable === undefined ? table?.columns.map(selected) : undefined;
    },
    callType(name, _, types) {
      if (name === "COUNT") return { type: "bigint(21)", nullable: false, default: "0" };
      if (TEXT_FUNCTIONS.test(name) && !types().some((type) => /binary|blob|bit/.test(type)))
        return { type: "text", nullable: true };
      const [type = ""] = name === "SUM" || name === "AVG" ? types() : [];
      if (/^(float|double)/.test(type)) return { type: "double", nullable: true };
      return /^(\w*int\(|decimal)/.test(type) ? { type: "decimal", nullable: true } : undefined;
    },
  };
}

function selected(column: Column): Column {
  return { ...column, identity: false, computed: false, default: column.identity ? "0" : column.default };
}

export function createView(cursor: Cursor, catalog: MysqlCatalog, replaces: boolean, place: string): void {
  const isOptional = cursor.take("IF NOT EXISTS");
  const table = newTable(catalog.resolve(cursor.path()));
  const names = cursor.sees("(") ? cursor.names() : undefined;
  cursor.expect("AS");
  const query = cursor.until(() => cursor.sees("WITH CHECK|CASCADED|LOCAL"));
  const present = catalog.find(table);
  if (present && isOptional) return;
  table.view = { query, names, schema: catalog.schema, place };
  fillView(table, scopeOf(catalog, catalog.schema));
  if (replaces && present?.view) remove(catalog.tables, present);
  catalog.add(table);
}

/** A view keeps the columns that it was made with, but their types are those that its tables have now. */
export function refreshViews(catalog: Catalog): void {
  const done = new Set<Table>();
  const refresh = (table: Table) => {
    const { view } = table;
    if (!view || table.unreadable !== undefined || done.has(table)) return;
    done.add(table);
    const before = table.columns;
    fillView(table, scopeOf(catalog, view.schema, refresh));
    const now = table.columns;
    table.columns = before.flatMap(({ name }) => named(now, name) ?? []);
    const lost = before.find(({ name, type }) => type && !named(now, name)?.type);
    if (lost) table.unreadable ??= `its column "${lost.name}" has lost its source (${view.place})`;
  };
  catalog.tables.forEach(refresh);
}
