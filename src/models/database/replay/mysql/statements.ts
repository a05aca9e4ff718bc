import { refuse, remove } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import { changeRows } from "../rows.js";
import type { Session } from "../session.js";
import { Fault } from "../tokens.js";
import { alterTable, dropConstraint } from "./alter-table.js";
import { addConstraints, isIndex } from "./constraints.js";
import { createTable } from "./create-table.js";
import type { MysqlCatalog } from "./databases.js";
import { readParts, skipIndexOptions } from "./definitions.js";
import { callProcedure, createRoutine, findRoutine, readCharacteristics } from "./routines.js";
import { skipModifiers } from "./steps.js";
import { readCharset } from "./types.js";
import { declareVariables, selectInto, setVariables } from "./variables.js";
import { createView } from "./views.js";

const HARMLESS =
  `BEGIN START COMMIT ROLLBACK SAVEPOINT RELEASE LOCK UNLOCK GRANT REVOKE FLUSH ANALYZE OPTIMIZE REPAIR CHECK CHECKSUM
  SHOW DESCRIBE DESC EXPLAIN DO DEALLOCATE OPEN CLOSE GET CHANGE RESET STOP INSTALL UNINSTALL`.replace(/\s+/g, "|");
const NOT_IN_MODEL = "TRIGGER|EVENT|USER|ROLE|SERVER|TABLESPACE|LOGFILE|PREPARE";

export function perform(cursor: Cursor, session: Session, catalog: MysqlCatalog): void {
  if (cursor.sees("CREATE|ALTER|DROP|RENAME|USE")) {
    catalog.version++;
    return define(cursor, session, catalog);
  }
  if (!cursor.sees("GRANT|REVOKE|SHOW") && !cursor.sees("SET STATEMENT")) requireNoDefinition(cursor);
  if (cursor.sees("INSERT|REPLACE|UPDATE|DELETE|TRUNCATE|LOAD|WITH")) changeRows(cursor, session);
  else if (cursor.sees("SIGNAL|RESIGNAL")) {
    if (!cursor.tokens.some(({ value }) => /^01\w{3}$/.test(value))) refuse("it raises an error");
  } else if (cursor.take("SET STATEMENT")) {
    cursor.until("FOR");
    cursor.expect("FOR");
    perform(cursor, session, catalog);
  } else if (cursor.take("SET")) setVariables(cursor, session);
  else if (cursor.take("DECLARE")) declareVariables(cursor, session);
  else if (cursor.sees("SELECT|FETCH|(")) selectInto(cursor, session);
  else if (cursor.take("CALL")) callProcedure(cursor, session);
  else if (cursor.take("PREPARE")) {
    // It is kept among the variables, so that it is unknown after a branch that may not have run.
    const name = cursor.name();
    cursor.expect("FROM");
    session.set(`@ ${name}`, session.evaluator.value(cursor.rest()));
  } else if (cursor.take("EXECUTE IMMEDIATE")) session.execute(session.evaluator.value(cursor.until("USING")));
  else if (cursor.take("EXECUTE")) session.execute(session.variables.get(`@ ${cursor.name().toLowerCase()}`));
  else if (cursor.sees("SOURCE|\\")) throw new Fault("scripts cannot include others here. List them in order");
  else cursor.expect(HARMLESS);
}

/** A statement that is passed over must not take the next along for want of a semicolon. */
function requireNoDefinition({ tokens, position }: Cursor): void {
  const next = tokens.find(
    ({ key }, index) => index > position && /^(CREATE|ALTER|DROP|RENAME)$/.test(key) && tokens[index - 1]?.key !== ".",
  );
  if (next) throw new Fault("a semicolon is missing before it", next.offset);
}

function define(cursor: Cursor, session: Session, catalog: MysqlCatalog): void {
  const verb = cursor.next().key;
  if (verb === "USE") {
    catalog.schemas.add((catalog.schema = catalog.resolve([cursor.name(), ""]).schema));
    return cursor.end();
  }
  const modifiers = skipModifiers(cursor);
  if (cursor.take("SEQUENCE")) return defineSequence(cursor, catalog, verb);
  if (cursor.sees(NOT_IN_MODEL))
    return cursor.sees("EVENT|TRIGGER") && verb !== "DROP" ? undefined : requireNoDefinition(cursor);
  const kind = cursor.expect("TABLE|TABLES|VIEW|INDEX|PROCEDURE|FUNCTION|DATABASE|SCHEMA").replace("TABLES", "TABLE");
  const replaces = verb === "ALTER" || modifiers.includes("OR REPLACE");
  if (kind === "DATABASE" || kind === "SCHEMA") return defineDatabase(cursor, catalog, verb);
  if (verb === "DROP") return drop(cursor, catalog, kind, modifiers.includes("TEMPORARY"));
  if (verb === "RENAME") return renameTables(cursor, catalog);
  if (kind === "TABLE") return verb === "ALTER" ? alterTable(cursor, catalog) : createTable(cursor, catalog, modifiers);
  if (kind === "VIEW") requireNoDefinition(cursor);
  if (kind === "VIEW") return createView(cursor, catalog, replaces, session.place);
  if (kind === "INDEX") return createIndex(cursor, catalog, modifiers);
  if (verb === "CREATE") return createRoutine(cursor, catalog, kind, replaces);
  const routine = findRoutine(catalog, kind, catalog.resolve(cursor.path()));
  if (routine) routine.comment = readCharacteristics(cursor) ?? routine.comment;
}

function defineDatabase(cursor: Cursor, catalog: MysqlCatalog, verb: string): void {
  const isOptional = cursor.take("IF NOT EXISTS", "IF EXISTS");
  const isNamed = !cursor.sees("DEFAULT|CHARACTER|CHARSET|COLLATE");
  const path = [isNamed ? cursor.name() : "", ""];
  const { schema } = verb === "ALTER" ? catalog.resolve(path) : catalog.nameOf(path);
  if (verb === "DROP") {
    catalog.dropDatabase(schema);
    return cursor.end();
  }
  if (verb === "CREATE" && isOptional && catalog.schemas.has(schema)) return;
  catalog.schemas.add(schema);
  cursor.until("CHARACTER|CHARSET|COLLATE");
  catalog.charsets.set(schema, readCharset(cursor) ?? catalog.charsets.get(schema));
  requireNoDefinition(cursor);
}

function defineSequence(cursor: Cursor, catalog: MysqlCatalog, verb: string): void {
  requireNoDefinition(cursor);
  cursor.take("IF NOT EXISTS", "IF EXISTS");
  for (const item of verb === "ALTER" ? [] : cursor.items()) {
    const name = catalog.resolve(item.path());
    remove(catalog.others, catalog.sequence(name));
    if (verb === "CREATE" && !catalog.find(name)) catalog.others.push({ kind: "SEQUENCE", ...name });
  }
}

function createIndex(cursor: Cursor, catalog: MysqlCatalog, modifiers: string[]): void {
  const isOptional = Boolean(cursor.take("IF NOT EXISTS"));
  const name = cursor.name();
  cursor.take("USING BTREE|HASH|RTREE");
  cursor.expect("ON");
  const table = catalog.get(catalog.resolve(cursor.path()));
  const parts = readParts(cursor);
  skipIndexOptions(cursor);
  if (modifiers.includes("OR REPLACE")) dropConstraint(table, name, isIndex, true);
  addConstraints(table, [{ kind: modifiers.includes("UNIQUE") ? "unique" : "index", name, isOptional, ...parts }]);
}

function renameTables(cursor: Cursor, catalog: MysqlCatalog): void {
  const isOptional = cursor.take("IF EXISTS");
  for (const item of cursor.items()) {
    const from = catalog.resolve(item.path());
    item.expect("TO");
    const to = catalog.resolve(item.path());
    item.end();
    const sequence = catalog.sequence(from);
    if (sequence) Object.assign(sequence, to);
    else if (!isOptional || catalog.find(from)) catalog.rename(catalog.get(from), to);
  }
}

function drop(cursor: Cursor, catalog: MysqlCatalog, kind: string, isTemporary: boolean): void {
  const isOptional = Boolean(cursor.take("IF EXISTS"));
  if (kind === "INDEX") {
    const name = cursor.name();
    cursor.expect("ON");
    dropConstraint(catalog.get(catalog.resolve(cursor.path())), name, isIndex, isOptional);
    return skipIndexOptions(cursor);
  }
  for (const item of cursor.items()) {
    const name = catalog.resolve(item.path());
    item.take("RESTRICT|CASCADE");
    item.end();
    if (kind === "TABLE" && catalog.sequence(name)) {
      remove(catalog.others, catalog.sequence(name));
      continue;
    }
    const table = isOptional ? catalog.find(name) : kind === "TABLE" || kind === "VIEW" ? catalog.get(name) : undefined;
    const routine = findRoutine(catalog, kind, name);
    if (routine) remove(catalog.routines, routine);
    else if (table && kind === (table.view ? "VIEW" : "TABLE") && (table.isTemporary || !isTemporary))
      remove(catalog.tables, table);
    else if (!isOptional) refuse(`there is no ${kind.toLowerCase()} "${name.name}"`);
  }
}
