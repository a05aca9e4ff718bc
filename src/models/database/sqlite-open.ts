import fs from "node:fs";
import path from "node:path";
import type { Database } from "node-sqlite3-wasm";
import { messageOf, Problem } from "../../diagnostics/diagnostic.js";
import { load } from "../../load.js";
import { makeScratchFolder } from "../../workspace/scratch.js";
import type { Evidence } from "../evidence.js";
import type { Schema } from "./schema.js";
import {
  hasNoEffect,
  isOfKind,
  isOnRows,
  type Script,
  type Statement,
  statementFailed,
  statementsOf,
  tokensOf,
} from "./script.js";
import { createStandIn, replaceUnopenable } from "./sqlite-virtual.js";
import { readSqlite } from "./sqlite.js";
import { deferOptimizing } from "./wasm.js";

/** By its name too, so that a damaged or encrypted database is not reported as a bad script. */
export function isSqliteFile(file: string, bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 16) === "SQLite format 3\0" || /\.(db3?|sqlite3?)$/i.test(file);
}

/** Reads a copy, because this build of SQLite locks in its own way and would checkpoint the user's log. */
export function readSqliteFile(file: string, bytes: Buffer, evidence: Evidence): Schema {
  const real = fs.existsSync(file) ? fs.realpathSync(file) : file;
  const logs = ["-wal", "-journal"].map((suffix) => ({ suffix, log: evidence.read(real + suffix) }));
  const folder = makeScratchFolder("sqlite");
  try {
    const copy = path.join(folder, "copy");
    fs.writeFileSync(copy, bytes);
    for (const { suffix, log } of logs) if (log) fs.writeFileSync(copy + suffix, log);
    return withDatabase(copy, (database) => {
      // Without shared memory, a write-ahead log opens only under an exclusive lock.
      database.exec("pragma locking_mode = exclusive");
      replaceUnopenable(database);
      return readSqlite(database);
    });
  } catch (thrown) {
    throw new Problem("badSchema", `Cannot read ${file} as SQLite: ${messageOf(thrown)}. Is it damaged or encrypted?`);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** ATTACH would open or make a file. SQLite makes its own tables itself, though `.schema` prints them. */
const SKIPPED = /^(ATTACH|DETACH|CREATE TABLE (IF NOT EXISTS )?SQLITE_\w+)\b/;

export function readSqliteScripts(scripts: Script[]): Schema {
  return withDatabase(":memory:", (database) => {
    for (const script of scripts) {
      for (const statement of statementsOf(script, "sqlite")) {
        try {
          run(database, statement);
        } catch (thrown) {
          const advice = `It ran in SQLite. If it is for another database, say so, as in { dialect: "postgres" }.`;
          throw statementFailed(script, statement.offset, thrown, /syntax|token/.test(messageOf(thrown)) ? advice : "");
        }
      }
    }
    return readSqlite(database);
  });
}

function run(database: Database, statement: Statement): void {
  const { sql, outline } = statement;
  // SQLite has no procedures, so no schema depends on rows or on a query.
  if (isOnRows(statement) || hasNoEffect(statement) || isOfKind(statement, /^(SELECT|WITH)\b/)) return;
  if (SKIPPED.test(outline)) return;
  if (/^UPDATE SQLITE_(SCHEMA|MASTER) /.test(outline)) {
    database.exec(`pragma writable_schema = on; ${sql}\n; pragma writable_schema = reset`);
    return;
  }
  if (/^INSERT INTO SQLITE_(SCHEMA|MASTER) /.test(outline)) {
    // This is how a dump defines a virtual table.
    const literal = tokensOf(sql).find((token) => /^'create virtual table/i.test(token));
    if (literal) createStandIn(database, literal.slice(1, -1).replaceAll("''", "'"));
    return;
  }
  try {
    database.exec(sql);
  } catch (thrown) {
    // `.schema` may print the tables of a module before the virtual table that would make them.
    const isUnopenable = /no such (module|tokenizer)|shadow table/.test(messageOf(thrown));
    if (!outline.startsWith("CREATE VIRTUAL ") || !isUnopenable) throw thrown;
    createStandIn(database, sql);
  }
}

function withDatabase(file: string, read: (database: Database) => Schema): Schema {
  deferOptimizing();
  const database = new (load<typeof import("node-sqlite3-wasm")>("node-sqlite3-wasm").Database)(file);
  try {
    return read(database);
  } finally {
    database.close();
  }
}
