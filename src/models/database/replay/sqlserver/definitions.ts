import { type Catalog, type Column, columnOf, type Constraint, named, refuse, type Table } from "../catalog.js";
import { Cursor } from "../cursor.js";
import { type Declared, readReference } from "../references.js";
import { expressionType } from "../select.js";
import { sameName, sourceOf, type Token } from "../tokens.js";
import { readType, scopeOf } from "./types.js";

const CONSTRAINTS = "CONSTRAINT|PRIMARY|UNIQUE|FOREIGN|REFERENCES|CHECK|DEFAULT|INDEX";
const PREFIXES: Record<string, string> = { primary: "PK", unique: "UQ", foreign: "FK", check: "CK", default: "DF" };

type Definition = Declared & { value?: string };

/** Adds the columns and constraints of `CREATE TABLE` or `ALTER TABLE … ADD`. */
export function addDefinitions(items: Cursor[], table: Table, catalog: Catalog): void {
  const declared: Definition[] = [];
  for (const item of items) {
    if (item.take("PERIOD FOR")) continue;
    const column = item.sees(CONSTRAINTS) ? undefined : readColumn(item, table, catalog);
    while (!item.isDone) {
      if (item.sees(CONSTRAINTS)) declared.push(readConstraint(item, column, catalog));
      else if (!column || !readAttribute(item, column)) item.fail();
    }
    if (column) table.columns.push(column);
  }
  for (const definition of declared) addConstraint(table, definition);
}

export function addConstraint(table: Table, { value, ...item }: Definition): void {
  const columns = item.columns.map((name) => columnOf(table, name));
  const name = item.name ?? madeUpName(table, item.kind, columns[0]);
  const isSecondKey = item.kind === "primary" && table.constraints.some(({ kind }) => kind === "primary");
  if (isSecondKey) refuse(`the table "${table.name}" already has a primary key`);
  const isIndex = ({ kind }: Pick<Constraint, "kind">) => ["primary", "unique", "index"].includes(kind);
  if (
    named(
      table.constraints.filter((other) => isIndex(other) === isIndex(item)),
      name,
    )
  )
    refuse(`the table "${table.name}" already has "${name}"`);
  if (item.kind === "default" && columns[0]) {
    if (table.constraints.some((other) => other.kind === "default" && other.columns[0] === columns[0])) {
      refuse(`the column "${columns[0].name}" already has a default`);
    }
    columns[0].default = value;
  }
  table.constraints.push({ ...item, name, columns });
}

/** The server's own names end in a number that differs from one database to the next. */
function madeUpName(table: Table, kind: string, column: Column | undefined): string {
  const stem = [
    PREFIXES[kind],
    table.name,
    ...(kind === "primary" || kind === "unique" ? [] : [column?.name ?? ""]),
  ].join("__");
  let count = 0;
  while (named(table.constraints, `${stem}__${String(count).padStart(8, "0")}`)) count++;
  return `${stem}__${String(count).padStart(8, "0")}`;
}

/** A script may hold a name that its author's server made up, with the names in it cut short. */
export function findConstraint(table: Table, name: string): Constraint | undefined {
  const [, prefix, rest] = /^(PK|UQ|FK|CK|DF)__(.+)__[\dA-F]{8,16}$/.exec(name) ?? [];
  const exact = named(table.constraints, name);
  if (exact || !rest) return exact;
  const fits = table.constraints.filter((item) => {
    if (!item.name.startsWith(`${prefix}__`) || !/__0{6}\d\d$/.test(item.name)) return false;
    const column = item.columns[0]?.name ?? "";
    return (
      prefix === "PK" ||
      prefix === "UQ" ||
      [...column].some((_, index) => rest.endsWith(`__${column.slice(0, index + 1)}`))
    );
  });
  return fits.length === 1 ? fits[0] : undefined;
}

function readColumn(cursor: Cursor, table: Table, catalog: Catalog): Column {
  const name = cursor.name();
  if (cursor.isDone && sameName(name, "timestamp")) return { name, type: "rowversion", nullable: false };
  if (!cursor.take("AS")) return { name, ...readType(cursor, catalog) };
  const expression = cursor.until(`PERSISTED|${CONSTRAINTS}`);
  return { name, type: expressionType(expression, table.columns, scopeOf(catalog)), nullable: true, computed: true };
}

export function readAttribute(cursor: Cursor, column: Column): boolean {
  if (cursor.take("NOT NULL")) column.nullable = false;
  else if (cursor.take("NULL")) column.nullable = true;
  else if (cursor.take("IDENTITY")) {
    Object.assign(column, { identity: true, nullable: false });
    if (cursor.sees("(")) cursor.group();
  } else if (cursor.take("GENERATED ALWAYS AS ROW|TRANSACTION_ID|SEQUENCE_NUMBER START|END")) {
    Object.assign(column, { computed: true, nullable: false });
  } else if (cursor.take("COLLATE", "MASKED|ENCRYPTED WITH")) cursor.skip();
  else
    return Boolean(
      cursor.take(
        "PERSISTED|SPARSE|ROWGUIDCOL|FILESTREAM|HIDDEN",
        "NOT FOR REPLICATION",
        "WITH VALUES",
        "COLUMN_SET FOR ALL_SPARSE_COLUMNS",
      ),
    );
  return true;
}

function readConstraint(cursor: Cursor, column: Column | undefined, catalog: Catalog): Definition {
  const name = cursor.take("CONSTRAINT|INDEX") && cursor.name();
  const own = column ? [column.name] : [];
  if (cursor.key(-2) === "INDEX") {
    const kind = cursor.take("UNIQUE") ? "unique" : "index";
    return { kind, name, ...readIndex(cursor, own) };
  }
  if (cursor.take("DEFAULT")) {
    const start = cursor.position;
    if (cursor.take("NEXT VALUE FOR")) cursor.path();
    else cursor.skip();
    cursor.until(`${CONSTRAINTS}|NOT|NULL|FOR|WITH|IDENTITY|ROWGUIDCOL|COLLATE|SPARSE`);
    const value = defaultOf(cursor.since(start));
    const columns = cursor.take("FOR") ? [cursor.name()] : own;
    cursor.take("WITH VALUES");
    return { kind: "default", name, columns, value };
  }
  if (cursor.take("CHECK")) {
    cursor.take("NOT FOR REPLICATION");
    cursor.group();
    return { kind: "check", name, columns: own };
  }
  if (cursor.sees("FOREIGN|REFERENCES")) {
    const columns = cursor.take("FOREIGN KEY") && cursor.sees("(") ? cursor.names() : own;
    cursor.expect("REFERENCES");
    const reference = readReference(cursor, (path) => catalog.nameOf(path));
    cursor.take("NOT FOR REPLICATION");
    return { ...reference, name, columns };
  }
  const kind = cursor.expect("PRIMARY KEY", "UNIQUE") === "UNIQUE" ? "unique" : "primary";
  return { kind, name, isImplied: true, ...readIndex(cursor, own) };
}

/** The columns of an index, and all that may follow them. */
export function readIndex(cursor: Cursor, own: string[]): Pick<Declared, "columns" | "isPartial"> {
  while (cursor.take("CLUSTERED|NONCLUSTERED|HASH|COLUMNSTORE"));
  const columns = cursor.sees("(") ? cursor.names() : own;
  cursor.take("ASC|DESC");
  if (cursor.take("INCLUDE|ORDER")) cursor.group();
  const filter = cursor.take("WHERE") ? cursor.until("WITH|ON") : [];
  skipStorage(cursor);
  // To leave out only nulls is what a unique key does in other databases.
  const isAboutNulls = (token: Token) =>
    /^([()]|IS|NOT|NULL|AND)$/.test(token.key) || columns.some((name) => sameName(name, token.value));
  const keepsNulls = filter.some(({ key }, index) => key === "NULL" && filter[index - 1]?.key !== "NOT");
  return { columns, isPartial: keepsNulls || !filter.every(isAboutNulls) };
}

export function skipStorage(cursor: Cursor): void {
  for (;;) {
    if (cursor.take("WITH FILLFACTOR =") || (cursor.sees("WITH (") && cursor.take("WITH"))) cursor.skip();
    else if (cursor.take("ON|TEXTIMAGE_ON|FILESTREAM_ON")) {
      cursor.next();
      if (cursor.sees("(")) cursor.group();
    } else return;
  }
}

/** Without the parentheses that the server's own scripts put around it. */
function defaultOf(tokens: Token[]): string | undefined {
  const cursor = new Cursor(tokens);
  const inner = cursor.sees("(") ? cursor.group().tokens : undefined;
  if (inner && cursor.isDone) return defaultOf(inner);
  const [first, second] = tokens;
  if (first?.kind === "string" && !second) return first.raw.replace(/^n/i, "");
  return first?.key === "NULL" ? undefined : sourceOf(tokens);
}
