import type { Dialect } from "../../dialects.js";
import { locatePglite, readPostgresScripts } from "./pglite.js";
import type { Schema } from "./schema.js";
import type { Script } from "./script.js";
import { readSqliteScripts } from "./sqlite-open.js";

export interface ScriptReader {
  /** The packages that do the work, by name or by the path of a module. Their versions are part of the cache's key. */
  tools(): string[];
  /** The scripts are in the order to run them in. What must not run is blanked, so offsets are those of the file. */
  read(scripts: Script[], schemas: string[] | undefined): Schema | Promise<Schema>;
}

export const READERS: Record<Dialect, ScriptReader> = {
  sqlite: { tools: () => ["node-sqlite3-wasm"], read: readSqliteScripts },
  postgres: { tools: () => [locatePglite()], read: readPostgresScripts },
  mysql: {
    tools: () => ["node-sqlite3-wasm"],
    read: async (...given) => (await import("./replay/mysql/read.js")).readMysqlScripts(...given),
  },
  sqlserver: {
    tools: () => ["node-sqlite3-wasm"],
    read: async (...given) => (await import("./replay/sqlserver/read.js")).readSqlServerScripts(...given),
  },
};
