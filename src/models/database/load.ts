import { Problem } from "../../diagnostics/diagnostic.js";
import { resolveInput } from "../../workspace/paths.js";
import { finish } from "../finish.js";
import { readSource, textOf } from "../input.js";
import type { Model } from "../model.js";
import { badSource, checkOptions, listOf, type ModelOptions } from "../options.js";
import { isWanted } from "../select.js";
import { readVariable } from "./environment.js";
import { readPostgresScripts } from "./pglite.js";
import { draftOf, type Schema } from "./schema.js";
import { isUrl, readServer } from "./server.js";
import { isSqliteFile, readSqliteFile, readSqliteScripts } from "./sqlite-open.js";

/** A SQLite file, a DDL script, scripts to run in order, a server's URL, or the variable that holds a URL. */
export type DatabaseSource = string | readonly string[] | { env: string };

export interface DatabaseOptions extends ModelOptions {
  /** The SQL that a DDL script is written in. The default is `sqlite`. */
  dialect?: "sqlite" | "postgres";
  /** The default is every schema of a PostgreSQL database, or the database in a MySQL URL. */
  schemas?: string | readonly string[];
}

/** Reads the tables, views, enums and routines of a database. It never writes to it. */
export async function loadDatabase(source: DatabaseSource, options: DatabaseOptions = {}): Promise<Model> {
  checkOptions("loadDatabase", options, ["dialect", "schemas"]);
  const schema = await readSchema(source, options);
  const wanted = isWanted(options);
  const unreadable = schema.tables.find((table) => table.unreadable !== undefined && wanted(table));
  if (unreadable) {
    const advice = `Mend it, or leave it out with { exclude: [${JSON.stringify(unreadable.name)}] }.`;
    throw new Problem("badSchema", `Cannot read "${unreadable.name}": ${unreadable.unreadable}. ${advice}`);
  }
  return finish(draftOf(schema), options);
}

async function readSchema(source: DatabaseSource, options: DatabaseOptions): Promise<Schema> {
  const schemas = options.schemas === undefined ? undefined : listOf(options.schemas);
  if (schemas && !isNames(schemas)) throw badSource(`The option "schemas" takes names, such as ["public", "audit"].`);
  if (typeof source === "string" && isUrl(source)) return readServer(source, "the URL", schemas);
  if (typeof source === "string" || Array.isArray(source)) return readFiles(listOf(source), options.dialect, schemas);

  const name: unknown = (source as { env?: unknown } | undefined)?.env;
  if (typeof name !== "string" || !/^[\w.-]+$/.test(name)) {
    throw badSource(`loadDatabase takes a path, a list of paths, or a variable's name as in { env: "DATABASE_URL" }.`);
  }
  const { value, folder } = readVariable(name);
  const file =
    /^(?:file|sqlite3?):(?:\/\/)?([^?]*)/i.exec(value)?.[1] ?? /^[^:=@]+\.(?:db|sqlite3?)$/i.exec(value)?.[0];
  if (file === undefined) return readServer(value, name, schemas);
  return readFiles([resolveInput(folder, file)], options.dialect, schemas);
}

async function readFiles(names: string[], dialect: unknown, schemas: string[] | undefined): Promise<Schema> {
  if (!isNames(names)) throw badSource("loadDatabase needs at least one path, and each must be a string.");
  if (dialect === "mysql" || dialect === "mariadb") {
    throw badSource(
      `MySQL scripts need a server. Load the script into one, and read that with { env: "DATABASE_URL" }.`,
    );
  }
  if (dialect !== undefined && dialect !== "sqlite" && dialect !== "postgres") {
    throw badSource(`The dialect "${String(dialect)}" is not known. Use "sqlite" or "postgres".`);
  }
  const files = names.map((name) => readSource(name));
  const scripts = () => files.map(({ file, bytes }) => ({ file, text: textOf(file, bytes) }));
  const database = files.find(({ file, bytes }) => isSqliteFile(file, bytes));
  if (database && (files.length > 1 || dialect === "postgres")) {
    throw badSource(`${database.file} is not a script. Load a SQLite file alone, with no dialect.`);
  }
  if (dialect === "postgres") return readPostgresScripts(scripts(), schemas);
  if (schemas?.some((name) => name !== "main")) throw badSource(`SQLite has no schemas. Remove the option "schemas".`);
  return database ? readSqliteFile(database.file, database.bytes) : readSqliteScripts(scripts());
}

function isNames(values: unknown[]): boolean {
  return values.length > 0 && values.every((value) => typeof value === "string" && value !== "");
}
