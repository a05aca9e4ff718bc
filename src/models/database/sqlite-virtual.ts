import type { Database } from "node-sqlite3-wasm";
import { tokensOf } from "./script.js";

// This build of SQLite has few modules, so an ordinary table stands in for a virtual one that it cannot open. The mark
// is a comment in the table's statement, which follows it through renames.
const MARK = /\/\* stands in for (\w+) \*\//;
const UNKNOWN = "unknown";

const TEXT_SEARCH = ["content", "segments", "segdir", "docsize", "stat"];
const TREE = ["node", "parent", "rowid"];
/** The modules whose arguments name their columns, with the suffixes of the tables that they keep their data in. */
const MODULES = new Map([
  ["fts3", TEXT_SEARCH],
  ["fts4", TEXT_SEARCH],
  ["fts5", ["content", "data", "idx", "docsize", "config"]],
  ["rtree", TREE],
  ["rtree_i32", TREE],
]);

type Definition = { name: string; sql: string };

/** `sql` is a `CREATE VIRTUAL TABLE` statement. */
export function createStandIn(database: Database, sql: string): void {
  const tokens = tokensOf(sql);
  const using = tokens.findIndex((token) => /^using$/i.test(token));
  const module = tokens[using + 1]?.replace(/\W/g, "").toLowerCase() ?? "";
  const columns = MODULES.has(module) ? columnsOf(module, argumentsOf(tokens.slice(using + 3, -1))) : [];
  const body =
    columns.length > 0 ? `/* stands in for ${module} */ ${columns.join()}` : `/* stands in for ${UNKNOWN} */ x`;
  database.exec(`create ${tokens.slice(2, using).join(" ")} (${body})`);
}

/** For a copy of a database file. */
export function replaceUnopenable(database: Database): void {
  const unopenable = database.all(`select s.name, s.sql from sqlite_schema s join pragma_table_list t on t.name = s.name
    where t.schema = 'main' and t.type = 'virtual' and t.ncol = 0`) as Definition[];
  if (unopenable.length === 0) return;
  database.exec("pragma writable_schema = on");
  for (const { name } of unopenable) database.run("delete from sqlite_schema where type = 'table' and name = ?", name);
  database.exec("pragma writable_schema = reset");
  for (const { sql } of unopenable) createStandIn(database, sql);
}

/** The stand-ins whose columns are not known, and the tables in which modules keep their data. */
export function standInsOf(database: Database): { unknown: Set<string>; shadows: Set<string> } {
  const [unknown, shadows] = [new Set<string>(), new Set<string>()];
  for (const { name, sql } of database.all(
    "select name, sql from sqlite_schema where type = 'table'",
  ) as Definition[]) {
    const module = MARK.exec(sql)?.[1] ?? "";
    if (module === UNKNOWN) unknown.add(name);
    for (const suffix of MODULES.get(module) ?? []) shadows.add(`${name}_${suffix}`);
  }
  return { unknown, shadows };
}

function argumentsOf(tokens: string[]): string[][] {
  const all: string[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token === "(") - Number(token === ")");
    if (token === "," && depth === 0) all.push([]);
    else all.at(-1)?.push(token);
  }
  return all.filter((words) => words.length > 0);
}

function columnsOf(module: string, all: string[][]): string[] {
  if (module.startsWith("rtree")) {
    const coordinate = module === "rtree" ? "REAL" : "INT";
    return all.map(([first, second], index) =>
      first === "+" ? `${second}` : `${first} ${index === 0 ? "INT" : coordinate} not null`,
    );
  }
  const names = all.flatMap(([first = "", second]) => (second === "=" || /^tokenize$/i.test(first) ? [] : first));
  // Without columns of its own, a table has those of its content table, or else one of this name.
  return names.length > 0 || all.some(([first = ""]) => /^content$/i.test(first)) ? names : ["content"];
}
