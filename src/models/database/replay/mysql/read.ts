import { takeEnums } from "../../mysql.js";
import type { Schema } from "../../schema.js";
import type { Script } from "../../script.js";
import { Session } from "../session.js";
import { contentsOf } from "../tables.js";
import { builtinsOf } from "./builtins.js";
import { MysqlCatalog } from "./databases.js";
import { perform } from "./statements.js";
import { parseScript } from "./steps.js";
import { describe } from "./types.js";
import { refreshViews } from "./views.js";

/** What MariaDB would have after running the scripts. */
export function readMysqlScripts(scripts: Script[], schemas: string[] | undefined): Schema {
  const catalog = new MysqlCatalog();
  new Session(catalog, {
    parse: parseScript,
    perform: (statement, session) => perform(statement, session, catalog),
    builtins: builtinsOf(catalog),
    isShared: (variable) => variable.startsWith("@"),
  }).runScripts(scripts);
  refreshViews(catalog);
  const { tables, routines } = contentsOf(catalog, describe, schemas);
  // A script may qualify every name, and never say USE.
  const isInUse = catalog.tables.some(({ schema }) => schema === catalog.schema);
  const defaultSchema = isInUse ? catalog.schema : (catalog.tables[0]?.schema ?? catalog.schema);
  return { source: "mysql", defaultSchema, tables, enums: takeEnums(tables), routines };
}
