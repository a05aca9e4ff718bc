import type { Database } from "node-sqlite3-wasm";
import { groupBy, newProperty } from "../draft.js";
import type { Property } from "../model.js";
import { idOf, type Schema, sizeOf } from "./schema.js";
import type { ForeignKey, TableInfo } from "./table-info.js";
import { standInsOf } from "./sqlite-virtual.js";

type TableRow = { name: string; type: string; ncol: number };
type ColumnRow = {
  owner: string;
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
};
type IndexRow = { owner: string; id: string; origin: string; name: string | null };
type KeyRow = { owner: string; id: number; table: string; from: string; to: string | null; on_delete: string };

const TABLES = `select name, type, ncol from pragma_table_list
  where schema = 'main' and type <> 'shadow' and name not like 'sqlite\\_%' escape '\\'`;
// A view or virtual table that SQLite cannot open has no columns, and asking about it would fail the whole query.
const READABLE = `with t as materialized (${TABLES} and ncol > 0)`;
const COLUMNS = `${READABLE} select t.name as owner, c.* from t, pragma_table_xinfo(t.name, 'main') c
  where c.hidden <> 1 order by t.name, c.cid`;
const UNIQUE_INDEXES = `${READABLE} select t.name as owner, i.name as id, i.origin, c.name
  from t, pragma_index_list(t.name, 'main') i, pragma_index_info(i.name, 'main') c where i."unique" and not i.partial`;
const FOREIGN_KEYS = `${READABLE} select t.name as owner, k.* from t, pragma_foreign_key_list(t.name, 'main') k
  order by t.name, k.id, k.seq`;

export function readSqlite(database: Database): Schema {
  const byOwner = <Row extends { owner: string }>(sql: string) =>
    groupBy(database.all(sql) as Row[], ({ owner }) => owner);
  const columns = byOwner<ColumnRow>(COLUMNS);
  const indexes = byOwner<IndexRow>(UNIQUE_INDEXES);
  const keys = byOwner<KeyRow>(FOREIGN_KEYS);

  const { unknown, shadows } = standInsOf(database);
  const rows = (database.all(TABLES) as TableRow[]).filter(({ name }) => !shadows.has(name));
  const tables = rows.map(({ name, type, ncol }): TableInfo => {
    const [own, unique] = [columns.get(name) ?? [], indexes.get(name) ?? []];
    const primaryKey = own.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
    // Only the alias of the rowid is a primary key that needs no index.
    const rowid = primaryKey.length === 1 && !unique.some(({ origin }) => origin === "pk");
    return {
      schema: "main",
      name,
      view: type === "view",
      columns: own.map((column) => propertyOf(column, rowid)),
      primaryKey: primaryKey.map((column) => column.name),
      uniqueKeys: [...groupBy(unique, ({ id }) => id).values()].map((parts) => parts.map((part) => part.name ?? "")),
      foreignKeys: [],
      unreadable:
        ncol === 0 || unknown.has(name) ? "it needs a table, a function or an extension that is missing" : undefined,
    };
  });

  const byName = new Map(tables.map((table) => [fold(table.name), table]));
  for (const table of tables) {
    const own = groupBy(keys.get(table.name) ?? [], ({ id }) => id);
    table.foreignKeys = [...own.values()].flatMap((parts) => foreignKeyOf(parts, byName));
  }
  return { source: "sqlite", defaultSchema: "main", tables, enums: [], routines: [] };
}

function propertyOf(column: ColumnRow, rowid: boolean): Property {
  const computed = column.hidden > 1;
  return newProperty(column.name, {
    type: typeOf(column),
    sourceType: column.type,
    nullable: !column.notnull && column.pk === 0,
    readonly: computed,
    generated: computed || (rowid && column.pk > 0),
    default: column.dflt_value === null || /^null$/i.test(column.dflt_value) ? undefined : column.dflt_value,
    ...sizeOf(column.type),
  });
}

/** SQLite's rules of affinity, in its order, then what columns with numeric affinity hold by convention. */
function typeOf({ type, dflt_value }: ColumnRow): string {
  if (/int/i.test(type)) return "number";
  if (/char|clob|text/i.test(type)) return "string";
  if (/blob|binary|bytea|image/i.test(type)) return "Uint8Array";
  if (/real|floa|doub|num|dec|bool|bit|money/i.test(type)) return "number";
  if (/date|time/i.test(type))
    return /^\(?(unixepoch|julianday|strftime\('%s'|\d+$)/i.test(dflt_value ?? "") ? "number" : "string";
  if (/^(uuid|guid|uniqueidentifier)$/i.test(type)) return "string";
  return /^(any)?$/i.test(type) ? "unknown" : "string | number";
}

/** A script may spell the target in another case, leave out its columns, or name one that does not exist. */
function foreignKeyOf(parts: KeyRow[], byName: Map<string, TableInfo>): ForeignKey[] {
  const target = byName.get(fold(parts[0]?.table ?? ""));
  const references = parts.flatMap(({ to }, index) =>
    to === null
      ? (target?.primaryKey[index] ?? [])
      : (target?.columns.find(({ name }) => fold(name) === fold(to))?.name ?? []),
  );
  if (!target || references.length < parts.length) return [];
  const onDelete = parts[0]?.on_delete ?? "";
  return [{ columns: parts.map(({ from }) => from), target: idOf(target), references, onDelete }];
}

/** SQLite ignores the case of ASCII letters only. */
function fold(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
