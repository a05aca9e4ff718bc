// Rows through Kysely. Names go in as identifiers and values as parameters, whatever they hold.
import { type Kysely, PostgresAdapter, type RawBuilder, sql, SqliteAdapter } from "kysely";
import { cell, cellsOf, type Column, pick, type Row, type Store, type Table } from "./tables.js";

export class KyselyStore<Database> implements Store {
  readonly db: Kysely<Database>;

  constructor(db: Kysely<Database>) {
    this.db = db;
  }

  async select(table: Table, where: Row): Promise<Row[]> {
    const order = table.keys.length > 0 ? sql` order by ${identifiers(table.keys)}` : sql``;
    // By name, because `*` leaves out MySQL's invisible columns.
    const columns = identifiers(table.columns.map(({ name }) => name));
    const query = sql<Row>`select ${columns} from ${sql.id(...table.path)} where ${this.#condition(table, where)}${order}`;
    return (await query.execute(this.db)).rows;
  }

  async insert(table: Table, values: Row): Promise<Row | undefined> {
    const { supportsReturning, supportsOutput } = this.db.getExecutor().adapter;
    const cells = cellsOf(table, values).map(({ column, value }) => this.parameter(column, value));
    const onlyDefaults = cells.length === 0 && (supportsReturning || supportsOutput);
    const hasKey = table.keys.length > 0;
    const parts = [
      sql`insert into ${sql.id(...table.path)}`,
      !onlyDefaults && sql`(${identifiers(Object.keys(values))})`,
      hasKey && supportsOutput && sql`output inserted.*`,
      onlyDefaults ? sql`default values` : sql`values (${list(cells)})`,
      hasKey && supportsReturning && sql`returning *`,
    ].filter(Boolean);
    const { rows, insertId } = await sql<Row>`${sql.join(parts, sql` `)}`.execute(this.db);
    if (!hasKey || rows[0]) return rows[0];

    // MySQL gives back no row, only the number that it chose.
    const counter = table.columns.find(({ generated, readonly }) => generated && !readonly)?.name;
    const chosen = counter !== undefined && insertId ? { [counter]: String(insertId) } : {};
    const key = pick({ ...values, ...chosen }, table.keys);
    const unknown = table.keys.find((name) => cell(key, name) === undefined);
    if (unknown === undefined) return (await this.select(table, key))[0];
    throw new Error(`This database does not say what it chose for ${table.name}.${unknown}. Give the value yourself.`);
  }

  async update(table: Table, where: Row, values: Row): Promise<number> {
    const changes = cellsOf(table, values).map(
      ({ column, value }) => sql`${sql.id(column.name)} = ${this.parameter(column, value)}`,
    );
    return this.#count(
      sql`update ${sql.id(...table.path)} set ${list(changes)} where ${this.#condition(table, where)}`,
    );
  }

  async delete(table: Table, where: Row): Promise<number> {
    return this.#count(sql`delete from ${sql.id(...table.path)} where ${this.#condition(table, where)}`);
  }

  transaction<Result>(body: (store: this) => Promise<Result>): Promise<Result> {
    if (this.db.isTransaction) return body(this);
    return this.db.transaction().execute((transaction) => body(new KyselyStore(transaction) as this));
  }

  /** An object never reaches the driver as it is: `pg` would make an array of a JSON list, and `mysql2` SQL of an object. */
  parameter({ kind }: Pick<Column, "kind">, value: unknown): RawBuilder<unknown> {
    const { adapter } = this.db.getExecutor();
    const isSqlite = adapter instanceof SqliteAdapter;
    if (value === null || value === undefined) return sql`null`;
    if (kind === "json") return sql.val(JSON.stringify(value));
    if (kind === "jsonList" && Array.isArray(value))
      return sql.val(value.map((item) => (item === null ? null : JSON.stringify(item))));
    if (kind === "interval") return sql.val(intervalText(value));
    if (value instanceof Date) return sql.val(isSqlite ? value.toISOString() : value);
    if (value instanceof Uint8Array) return sql.val((globalThis as WithBuffer).Buffer?.from(value) ?? value);
    if (typeof value === "boolean") return sql.val(isSqlite ? Number(value) : value);
    // `pg` reads an array of an enum or a domain as text.
    const takesList = kind === "list" || (kind === "text" && adapter instanceof PostgresAdapter);
    const isPlain = typeof value !== "object" || (takesList && Array.isArray(value));
    return sql.val(isPlain ? value : JSON.stringify(value));
  }

  #condition(table: Table, where: Row): RawBuilder<unknown> {
    const tests = cellsOf(table, where).map(({ column, value }) =>
      value === null
        ? sql`${sql.id(column.name)} is null`
        : sql`${sql.id(column.name)} = ${this.parameter(column, value)}`,
    );
    return tests.length > 0 ? sql.join(tests, sql` and `) : sql`1 = 1`;
  }

  async #count(query: RawBuilder<unknown>): Promise<number> {
    return Number((await query.execute(this.db)).numAffectedRows ?? 0);
  }
}

type WithBuffer = { Buffer?: { from(bytes: Uint8Array): unknown } };

/** Unlike `sql.join`, it may be empty. */
export function list(parts: RawBuilder<unknown>[]): RawBuilder<unknown> {
  return parts.length > 0 ? sql.join(parts) : sql``;
}

/** For one interval or a list. PostgreSQL would accept `{"days":1}` too, and read it as another length of time. */
function intervalText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(intervalText);
  if (typeof value !== "object" || value === null) return value;
  const parts = Object.entries(value).filter(([, count]) => count);
  return parts.map(([unit, count]) => `${count > 0 ? "+" : ""}${count} ${unit}`).join(" ") || "0";
}

function identifiers(names: string[]): RawBuilder<unknown> {
  return list(names.map((name) => sql.id(name)));
}
