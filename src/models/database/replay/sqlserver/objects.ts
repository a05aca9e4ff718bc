import { type Catalog, isAt, newTable, refuse, remove } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import { fillView } from "../select.js";
import type { Session } from "../session.js";
import { Fault } from "../tokens.js";
import { createRoutine } from "./routines.js";
import { alterTable, createIndex, createTable, dropIndexes } from "./tables.js";
import { readType, scopeOf } from "./types.js";

const NOT_IN_MODEL =
  `USER LOGIN ROLE APPLICATION AUTHORIZATION SERVER STATISTICS FULLTEXT SEARCH PARTITION ASSEMBLY AGGREGATE CERTIFICATE
  CREDENTIAL MASTER SYMMETRIC ASYMMETRIC COLUMN SECURITY QUEUE SERVICE CONTRACT MESSAGE ROUTE EVENT RULE DEFAULT XML`.replace(
    /\s+/g,
    "|",
  );

/** `CREATE`, `ALTER` and `DROP`. */
export function define(cursor: Cursor, session: Session): void {
  const { catalog } = session;
  const verb = cursor.expect("CREATE OR ALTER", "CREATE|ALTER|DROP");
  const isUnique = Boolean(cursor.take("UNIQUE"));
  while (cursor.take("CLUSTERED|NONCLUSTERED|COLUMNSTORE|SPATIAL|PRIMARY"));
  if (cursor.sees("XML INDEX")) cursor.next();
  if (cursor.take(NOT_IN_MODEL)) return;
  const kind = cursor.expect("TABLE|VIEW|INDEX|PROC|PROCEDURE|FUNCTION|SCHEMA|DATABASE|TYPE|TRIGGER|SEQUENCE|SYNONYM");
  if (kind === "DATABASE") {
    if (verb === "DROP" && catalog.tables.length > 0)
      throw new Fault("it drops a database after tables were made. Load the scripts of one database");
  } else if (kind === "INDEX") {
    if (verb === "CREATE") createIndex(cursor, catalog, isUnique);
    else if (verb === "DROP") dropIndexes(cursor, catalog);
  } else if (kind === "SCHEMA") defineSchema(cursor, catalog, verb);
  else if (verb === "DROP") drop(cursor, catalog, kind);
  else if (kind === "TABLE") (verb === "CREATE" ? createTable : alterTable)(cursor, catalog);
  else if (kind === "VIEW") createView(cursor, session, verb !== "CREATE");
  else if (/^(PROC|FUNC)/.test(kind))
    createRoutine(cursor, catalog, kind === "FUNCTION" ? "function" : "procedure", verb !== "CREATE");
  else if (verb !== "ALTER") createOther(cursor, catalog, kind);
}

function createView(cursor: Cursor, { catalog, place }: Session, replaces: boolean): void {
  const table = newTable(catalog.nameOf(cursor.path()));
  const names = cursor.sees("(") ? cursor.names() : undefined;
  cursor.until("AS");
  cursor.expect("AS");
  table.view = { query: cursor.until("WITH CHECK"), names, schema: table.schema, place };
  fillView(table, scopeOf(catalog, table.schema));
  const present = catalog.find(table);
  if (replaces && present?.view) remove(catalog.tables, present);
  catalog.add(table);
}

function createOther(cursor: Cursor, catalog: Catalog, kind: string): void {
  const name = catalog.nameOf(cursor.path());
  let column = kind === "TYPE" ? { type: "table", nullable: true } : undefined;
  if (column && cursor.take("FROM")) column = { ...readType(cursor, catalog), nullable: !cursor.sees("NOT NULL") };
  catalog.others = [
    ...catalog.others.filter((other) => other.kind !== kind || !isAt(other, name)),
    { kind, ...name, column },
  ];
}

function defineSchema(cursor: Cursor, catalog: Catalog, verb: string): void {
  cursor.take("IF EXISTS");
  const { schema } = catalog.nameOf([cursor.name(), ""]);
  if (verb === "CREATE") catalog.schemas.add(schema);
  else if (verb === "DROP") catalog.schemas.delete(schema);
  else {
    cursor.expect("TRANSFER");
    cursor.take("OBJECT|TYPE ::");
    const name = catalog.nameOf(cursor.path());
    const item = [...catalog.routines, ...catalog.others].find((other) => isAt(other, name));
    if (item) item.schema = schema;
    else catalog.rename(catalog.get(name), { schema, name: catalog.get(name).name });
  }
}

function drop(cursor: Cursor, catalog: Catalog, kind: string): void {
  const isOptional = cursor.take("IF EXISTS");
  for (const item of cursor.items()) {
    const name = catalog.nameOf(item.path());
    if (kind === "TABLE" || kind === "VIEW") {
      item.end();
      const table = isOptional ? catalog.find(name) : catalog.get(name);
      if (table && Boolean(table.view) !== (kind === "VIEW")) refuse(`"${table.name}" is not a ${kind.toLowerCase()}`);
      remove(catalog.tables, table);
    } else if (/^(PROC|FUNC)/.test(kind)) {
      const routine = catalog.routines.find((other) => isAt(other, name));
      if (!routine && !isOptional) refuse(`there is no routine "${name.name}"`);
      remove(catalog.routines, routine);
    } else catalog.others = catalog.others.filter((other) => other.kind !== kind || !isAt(other, name));
  }
}
