import type { Database } from "node-sqlite3-wasm";
import { messageOf } from "../../../diagnostics/diagnostic.js";
import { load } from "../../../load.js";
import { deferOptimizing } from "../wasm.js";
import type { Catalog, Row, Value } from "./catalog.js";
import { Cursor } from "./cursor.js";
import { isName, type Token, wordsOf } from "./tokens.js";

/** A view of the server's catalogue. Its columns have spaces between them, and `#` after those that hold numbers. */
export interface SystemView {
  columns: string;
  rows(): Value[][];
}

export interface Builtins {
  /** By their names in lower case, such as `sys.columns`. */
  views: Record<string, SystemView>;
  /** By their names in capitals. */
  functions: Record<string, (...values: Value[]) => Value>;
  /** In T-SQL, `+` joins strings. */
  plusJoins?: boolean;
}

/** The functions that mean the same in SQLite. Any other has an unknown result. */
const FUNCTIONS = new Map([
  ..."COUNT MIN MAX SUM COALESCE IFNULL NULLIF IIF LOWER UPPER REPLACE TRIM LTRIM RTRIM SUBSTRING CHAR CONCAT_WS GROUP_CONCAT STRING_AGG"
    .split(" ")
    .map((name) => [name, name] as const),
  ["IF", "IIF"],
  ["ISNULL", "IFNULL"],
  ["LEN", "LENGTH"],
  ["CHAR_LENGTH", "LENGTH"],
]);
const KEYWORDS =
  wordsOf(`SELECT DISTINCT ALL FROM WHERE GROUP BY HAVING ORDER ASC DESC LIMIT UNION EXCEPT INTERSECT AS ON
  USING JOIN INNER LEFT OUTER CROSS AND OR NOT IN IS NULL LIKE ESCAPE BETWEEN EXISTS CASE WHEN THEN ELSE END TRUE FALSE`);
const SYSTEM_SCHEMAS = wordsOf("sys information_schema");

/** Stands for the unknown part of a string whose other parts are known. */
const GAP = "\uffff";

class Unknowable extends Error {}

/**
 * Answers the queries in guards and dynamic SQL. They run in SQLite, where the catalogue's views are filled as they are
 * missed. Whatever SQLite rejects has an unknown answer.
 */
export class Evaluator {
  #database: Database | undefined;
  #filled: string[] = [];
  #version = 0;

  constructor(
    readonly catalog: Catalog,
    readonly builtins: Builtins,
    readonly variables: () => Map<string, Value>,
  ) {}

  value(tokens: Token[]): Value {
    const [first, second] = tokens;
    if (first && !second) {
      const value = this.#isVariable(first) ? this.#variable(first) : literalOf(first);
      if (value !== undefined) return value;
    }
    const rows = this.#run(() => `select ${this.#translate(new Cursor(tokens))}`, 1);
    return rows ? rows[0]?.[0] : this.#withGaps(new Cursor(tokens));
  }

  test(tokens: Token[]): boolean | undefined {
    const value = this.value(tokens);
    return isKnown(value) ? Boolean(Number(value)) : undefined;
  }

  rows(query: Token[], width: number): Value[][] | undefined {
    return this.#run(() => this.#translate(new Cursor(query)), width);
  }

  close(): void {
    this.#database?.close();
  }

  #withGaps(cursor: Cursor): Value {
    const parts: Token[][] = [];
    if (cursor.sees("CONCAT (")) {
      cursor.next();
      parts.push(
        ...cursor
          .group()
          .items()
          .map(({ tokens }) => tokens),
      );
    } else if (this.builtins.plusJoins) {
      do parts.push(cursor.until("+"));
      while (cursor.take("+"));
    }
    if (!cursor.isDone || parts.length < 2) return undefined;
    const values = parts.map((part) => this.value(part));
    return typeof values[0] === "string" && !values.every(isKnown)
      ? values.map((value) => value ?? GAP).join("")
      : undefined;
  }

  #run(translate: () => string, width: number): Value[][] | undefined {
    let sql: string;
    try {
      sql = translate();
    } catch (thrown) {
      if (thrown instanceof Unknowable) return undefined;
      throw thrown;
    }
    const database = this.#open();
    if (this.#version !== this.catalog.version) {
      for (const name of this.#filled.splice(0)) database.exec(`drop table ${quoted(name)}`);
      this.#version = this.catalog.version;
    }
    const names = Array.from({ length: width }, (_, index) => `c${index}`);
    for (;;) {
      try {
        const rows = database.all(`with "?"(${names.join()}) as (${sql}) select * from "?"`) as Row[];
        return rows.map((row) => names.map((name) => row[name]));
      } catch (thrown) {
        const missing = /^no such table: (.*)/s.exec(messageOf(thrown))?.[1];
        if (missing === undefined || !this.#fill(database, missing)) return undefined;
      }
    }
  }

  #open(): Database {
    if (this.#database) return this.#database;
    deferOptimizing();
    const database = new (load<typeof import("node-sqlite3-wasm")>("node-sqlite3-wasm").Database)();
    database.function("builtin", (name, values) => {
      const result = this.builtins.functions[String(name)]?.(...(JSON.parse(String(values)) as Value[]));
      if (result === undefined) throw new Unknowable();
      return result;
    });
    // The one operator that SQLite lets a function define.
    database.function("->", (left, right) => {
      if (left === null || right === null) return null;
      if (typeof left !== "string" || typeof right !== "string") throw new Unknowable();
      return left + right;
    });
    return (this.#database = database);
  }

  #fill(database: Database, name: string): boolean {
    const content = this.#filled.includes(name) ? undefined : this.#contentOf(name);
    if (!content || content.columns.length === 0) return false;
    const columns = content.columns.map(
      ([column, isNumber]) => `${quoted(column)} ${isNumber ? "numeric" : "text"} collate nocase`,
    );
    database.exec(`create table ${quoted(name)} (${columns.join()})`);
    this.#filled.push(name);
    const cells = columns.map((_, index) => `json_extract(value, '$[${index}]')`);
    database.run(`insert into ${quoted(name)} select ${cells.join()} from json_each(?)`, JSON.stringify(content.rows));
    return true;
  }

  #contentOf(name: string): { columns: [string, boolean][]; rows: Value[][] } | undefined {
    const table = this.catalog.find(this.catalog.nameOf(name.split(".")));
    if (table) {
      const { rows } = table;
      if (!rows || table.view) return undefined;
      const known = table.columns.filter((column) => rows.every((row) => row.get(column) !== undefined));
      return {
        columns: known.map((column) => [column.name, /int|bit|decimal|numeric/.test(column.type)]),
        rows: rows.map((row) => known.map((column) => row.get(column))),
      };
    }
    const { views } = this.builtins;
    const key = name.toLowerCase().replace(/^(\w+\.)?(?=sys\w+$)/, "sys.");
    const view = Object.hasOwn(views, key) ? views[key] : undefined;
    const columns = view?.columns.split(/\s+/) ?? [];
    return (
      view && { columns: columns.map((column) => [column.replace("#", ""), column.endsWith("#")]), rows: view.rows() }
    );
  }

  #translate(cursor: Cursor): string {
    const parts: string[] = [];
    let limit = "";
    while (!cursor.isDone) {
      const [before, token] = [cursor.peek(-1), cursor.peek() as Token];
      if (cursor.take("FROM DUAL")) continue;
      else if (cursor.take("COLLATE") || (cursor.sees("WITH (") && cursor.take("WITH"))) cursor.skip();
      else if (cursor.take("TOP"))
        limit = ` limit ${cursor.sees("(") ? this.#translate(cursor.group()) : this.#atom(cursor.next())}`;
      else if (cursor.take("SEPARATOR")) parts.push(",");
      else if (cursor.sees("(")) parts.push(`(${this.#translate(cursor.group())})`);
      else if (token.kind === "word" && cursor.key(1) === "(" && (!KEYWORDS.has(token.key) || token.key === "LEFT")) {
        parts.push(this.#call(cursor.next().key, cursor.group()));
      } else if (this.#isVariable(token) && cursor.key(1) !== ".") parts.push(this.#atom(cursor.next()));
      else if (isName(token) && !KEYWORDS.has(token.key)) parts.push(this.#path(cursor.path()));
      else if (token.key === "+" && this.builtins.plusJoins) {
        cursor.next();
        parts.push(before?.kind === "number" || cursor.peek()?.kind === "number" ? "+" : "->");
      } else if (before?.key === "LIKE" && token.kind === "string" && /[[\\]/.test(token.value)) throw new Unknowable();
      else parts.push(before?.key === "AS" ? quoted(cursor.next().value) : this.#atom(cursor.next()));
    }
    return parts.join(" ") + limit;
  }

  #call(name: string, values: Cursor): string {
    if (name === "CAST" || (name === "CONVERT" && this.builtins.plusJoins)) {
      const [first, second = []] = [values.until("AS|,"), values.rest().slice(1)];
      const [value, type] = name === "CAST" ? [first, second] : [second, first];
      const target = type[0]?.value ?? "";
      if (!/char|sysname|int|signed|bit/i.test(target)) throw new Unknowable();
      return `cast(${this.#translate(new Cursor(value))} as ${/char|sysname/i.test(target) ? "text" : "integer"}) collate nocase`;
    }
    const list = this.#translate(values);
    if (Object.hasOwn(this.builtins.functions, name)) return `builtin('${name}', json_array(${list})) collate nocase`;
    if (!FUNCTIONS.has(name)) throw new Unknowable();
    return `${FUNCTIONS.get(name)}(${list})`;
  }

  /** A schema and the name after it are one name here. */
  #path(path: string[]): string {
    const [first = "", second, ...rest] = path;
    const isSchema =
      SYSTEM_SCHEMAS.has(first.toLowerCase()) || this.catalog.schemas.has(this.catalog.nameOf([first, ""]).schema);
    return (isSchema && second !== undefined ? [`${first}.${second}`, ...rest] : path).map(quoted).join(".");
  }

  /** In MySQL a local variable has no mark, and hides a column of its name. */
  #isVariable(token: Token): boolean {
    return token.kind === "variable" || (isName(token) && this.variables().has(token.value.toLowerCase()));
  }

  #variable(token: Token): Value {
    return this.variables().get(token.value.toLowerCase());
  }

  #atom(token: Token): string {
    const isVariable = this.#isVariable(token);
    if (token.key && !isVariable) return token.key;
    const value = isVariable ? this.#variable(token) : literalOf(token);
    if (!isKnown(value)) throw new Unknowable();
    if (typeof value === "string") return `'${value.replaceAll("'", "''")}' collate nocase`;
    // The cast makes it comparable with a string, as it is on the server.
    return isVariable ? `cast(${value} as numeric)` : String(value);
  }
}

export function isKnown(value: Value): boolean {
  return value !== undefined && !String(value).includes(GAP);
}

export function literalOf(token: Token): Value {
  if (token.kind === "string") return token.value;
  if (token.kind === "number") return /^[\d.]{1,15}$/.test(token.raw) ? Number(token.raw) : undefined;
  return token.key === "NULL" ? null : undefined;
}

/** SQLite would take an unknown name in double quotes for a string. */
function quoted(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}
