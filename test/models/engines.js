import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from "kysely";
import mysql from "mysql2";
import sqlite from "node-sqlite3-wasm";
import pg from "pg";

const { PRESHARP_TEST_POSTGRES, PRESHARP_TEST_MYSQL } = process.env;

/** The servers are there under .ci/databases. */
export const servers = [PRESHARP_TEST_POSTGRES && "postgres", PRESHARP_TEST_MYSQL && "mysql"].filter(Boolean);
export const engines = ["sqlite", ...servers];

/** A new database that has run `script`, as `{ url, db, close }`. `db` is a Kysely. */
export async function createDatabase(engine, script) {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  const { url, dialect, remove } = await { sqlite: openSqlite, postgres: openPostgres, mysql: openMysql }[engine](
    name,
    script,
  );
  const db = new Kysely({ dialect });
  return { url, db, close: () => db.destroy().then(remove) };
}

function openSqlite(name, script) {
  const file = path.join(os.tmpdir(), `presharp-${name}.db`);
  const database = new sqlite.Database(file);
  database.exec(`pragma synchronous = off; ${script}; pragma foreign_keys = on`);
  // Kysely expects the interface of better-sqlite3.
  const prepare = (sql) => ({
    reader: /^select|returning \*$/.test(sql),
    all: (values) => database.all(sql, [...values]),
    run: (values) => database.run(sql, [...values]),
  });
  const dialect = new SqliteDialect({ database: { prepare, close() {} } });
  const remove = () => {
    database.close();
    fs.rmSync(file);
  };
  return { url: `file:${file}`, dialect, remove };
}

async function openPostgres(name, script) {
  const url = `${PRESHARP_TEST_POSTGRES}/${name}`;
  for (const [connectionString, sql] of [
    [`${PRESHARP_TEST_POSTGRES}/postgres`, `create database ${name}`],
    [url, script],
  ]) {
    const client = new pg.Client({ connectionString });
    await client.connect();
    await client.query(sql).finally(() => client.end());
  }
  return { url, dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }) };
}

async function openMysql(name, script) {
  const url = `${PRESHARP_TEST_MYSQL}/${name}`;
  const connection = mysql.createConnection({ uri: PRESHARP_TEST_MYSQL, multipleStatements: true }).promise();
  await connection.query(`create database ${name}; use ${name}; ${script}`).finally(() => connection.end());
  return { url, dialect: new MysqlDialect({ pool: mysql.createPool({ uri: url }) }) };
}
