import type { Schema } from "../../schema.js";
import type { Script } from "../../script.js";
import { Catalog } from "../catalog.js";
import { Session } from "../session.js";
import { contentsOf } from "../tables.js";
import { builtinsOf } from "./builtins.js";
import { Connection } from "./statements.js";
import { parseScript } from "./steps.js";
import { describe } from "./types.js";

/** What SQL Server would have after running the scripts. */
export function readSqlServerScripts(scripts: Script[], schemas: string[] | undefined): Schema {
  const [catalog, connection] = [new Catalog("dbo", false), new Connection()];
  const session = new Session(catalog, {
    parse: parseScript,
    perform: (statement, running) => connection.perform(statement, running),
    builtins: builtinsOf(catalog),
    isShared: (variable) => variable.startsWith("@@"),
  });
  session.set("@@error", 0);
  session.runScripts(scripts);
  catalog.routines = catalog.routines.filter(({ name }) => !name.startsWith("#"));
  return { source: "sqlserver", defaultSchema: "dbo", enums: [], ...contentsOf(catalog, describe, schemas) };
}
