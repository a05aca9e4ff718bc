import path from "node:path";
import { Problem } from "../../diagnostics/diagnostic.js";
import { type Dialect, dialectNamed, DIALECTS } from "../../dialects.js";
import { hash } from "../../hash.js";
import { resolveInput } from "../../workspace/paths.js";
import { packageRoot } from "../../load.js";
import { cached, type Recipe } from "../cache.js";
import type { Evidence } from "../evidence.js";
import { finish } from "../finish.js";
import { baseFolder, readIfPresent, readSource, textOf } from "../input.js";
import type { Model } from "../model.js";
import { badSource, checkOptions, listOf, type ModelOptions } from "../options.js";
import { isWanted } from "../select.js";
import { dialectOf } from "./dialect.js";
import { isDownFile, upPartOf } from "./down.js";
import { readVariable } from "./environment.js";
import { isSupabaseFile, migrationsIn } from "./migrations.js";
import { READERS } from "./readers.js";
import { draftOf, type Schema } from "./schema.js";
import { isUrl, readServer, type ServerUrl } from "./server.js";
import { isSqliteFile, readSqliteFile } from "./sqlite-open.js";

/** A SQLite file, a script, a folder of migrations, several of those in order, a server's URL, or the variable that holds a URL. */
export type DatabaseSource = string | readonly string[] | { env: string };

export interface DatabaseOptions extends ModelOptions {
  /** The SQL that scripts are written in. By default the migration tool's files tell, or the SQL itself. */
  dialect?: Dialect;
  /** The default is every schema of a PostgreSQL database, or the database in a MySQL URL. */
  schemas?: string | readonly string[];
}

interface Reading extends Recipe {
  read(evidence: Evidence): Schema | Promise<Schema>;
}

/** Relations are named with these. presharp's own version stands for the packages that it bundles. */
const TEXT_TOOLS = ["pluralize", path.join(packageRoot, "package.json")];

/** Reads the tables, views, enums and routines of a database. It never writes to it. */
export async function loadDatabase(source: DatabaseSource, options: DatabaseOptions = {}): Promise<Model> {
  checkOptions("loadDatabase", options, ["dialect", "schemas"]);
  const reading = readingOf(source, options);
  return cached({ key: [reading.key, options] }, (evidence) => modelOf(reading, options, evidence));
}

async function modelOf(reading: Reading, options: ModelOptions, outer: Evidence): Promise<Model> {
  const describe = async (evidence: Evidence) => {
    const schema = await reading.read(evidence);
    return { draft: draftOf(schema), broken: schema.tables.filter((table) => table.unreadable !== undefined) };
  };
  const { draft, broken } = await cached(reading, describe, outer);
  const unreadable = broken.find(isWanted(options));
  if (unreadable) {
    const advice = `Mend it, or leave it out with { exclude: [${JSON.stringify(unreadable.name)}] }.`;
    throw new Problem("badSchema", `Cannot read "${unreadable.name}": ${unreadable.unreadable}. ${advice}`);
  }
  return finish(draft, options);
}

function readingOf(source: DatabaseSource, options: DatabaseOptions): Reading {
  const schemas = options.schemas === undefined ? undefined : listOf(options.schemas);
  if (schemas && !isNames(schemas)) throw badSource(`The option "schemas" takes names, such as ["public", "audit"].`);
  if (typeof source === "string" && isUrl(source))
    return fromServer({ text: source, origin: "the URL", folder: baseFolder() }, schemas);
  if (typeof source === "string" || Array.isArray(source)) return fromFiles(listOf(source), options.dialect, schemas);

  const name: unknown = (source as { env?: unknown } | undefined)?.env;
  if (typeof name !== "string" || !/^[\w.-]+$/.test(name)) {
    throw badSource(`loadDatabase takes a path, a list of paths, or a variable's name as in { env: "DATABASE_URL" }.`);
  }
  const { value, folder } = readVariable(name);
  const file =
    /^(?:file|sqlite3?):(?:\/\/)?([^?]*)/i.exec(value)?.[1] ?? /^[^:=@]+\.(?:db|sqlite3?)$/i.exec(value)?.[0];
  if (file === undefined) return fromServer({ text: value, origin: name, folder }, schemas);
  return fromFiles([resolveInput(folder, file)], options.dialect, schemas);
}

function fromServer(url: ServerUrl, schemas: string[] | undefined): Reading {
  // pg takes what the URL leaves out from these variables.
  const variables = Object.entries(process.env).filter(([name]) => name.startsWith("PG"));
  return { key: ["server", url.text, url.folder, schemas, variables], read: () => readServer(url, schemas) };
}

function fromFiles(names: string[], asked: unknown, schemas: string[] | undefined): Reading {
  if (!isNames(names)) throw badSource("loadDatabase needs at least one path, and each must be a string.");
  const named = dialectNamed(asked);
  if (asked !== undefined && !named) {
    throw badSource(`The dialect "${String(asked)}" is not known. Use one of ${DIALECTS.join(", ")}.`);
  }
  const files = names.flatMap(filesOf);
  const database = files.find(({ file, bytes }) => isSqliteFile(file, bytes));
  if (database) {
    if (files.length > 1 || (named ?? "sqlite") !== "sqlite") {
      throw badSource(`${database.file} is not a script. Load a SQLite file alone, with no dialect.`);
    }
    refuseSchemas(schemas);
    const key = ["database", database.file, hash(database.bytes, 32)];
    return { key, read: (evidence) => readSqliteFile(database.file, database.bytes, evidence) };
  }

  const scripts = files
    .filter(({ file }) => !isDownFile(file))
    .map(({ file, bytes }) => ({ file, text: upPartOf(textOf(file, bytes)) }));
  if (scripts.length === 0) throw badSource(`"${names[0]}" undoes a migration, so it is never run. Name its folder.`);
  const dialect = named ?? dialectOf(scripts);
  if (dialect === "sqlite") refuseSchemas(schemas);
  const reader = READERS[dialect];
  return {
    key: ["scripts", dialect, schemas, scripts.map(({ file, text }) => [isSupabaseFile(file), hash(text, 32)])],
    tools: [...reader.tools(), ...TEXT_TOOLS],
    read: () => reader.read(scripts, schemas),
  };
}

/** The file itself, or the migrations of a folder. */
function filesOf(name: string): { file: string; bytes: Buffer }[] {
  const target = resolveInput(baseFolder(), name);
  const bytes = readIfPresent(target);
  if (bytes) return [{ file: target, bytes }];
  const migrations = migrationsIn(target);
  return (migrations ?? [name]).map((file) => readSource(file));
}

function refuseSchemas(schemas: string[] | undefined): void {
  if (schemas?.some((name) => name !== "main")) throw badSource(`SQLite has no schemas. Remove the option "schemas".`);
}

function isNames(values: unknown[]): boolean {
  return values.length > 0 && values.every((value) => typeof value === "string" && value !== "");
}
