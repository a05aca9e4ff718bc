// A store in memory. It keeps to keys, unique keys, not null and foreign keys, but runs no SQL.
import { contextOn, type Schema, type ViewSet } from "./context.js";
import {
  cell,
  cellsOf,
  type Column,
  fingerprint,
  pick,
  type Row,
  type Store,
  type Table,
  withoutUndefined,
} from "./tables.js";

export type Seed<Context> = {
  [Name in keyof Context]?: Context[Name] extends ViewSet<infer Item> ? readonly Partial<Item>[] : never;
};

export function contextInMemory(schema: Schema, seed: object, routines: object): object {
  const store = new MemoryStore(schema.tables);
  store.seed(schema.setNames.map((name) => (cell(seed, name) ?? []) as Row[]));
  return contextOn(schema, store, async (_store, { name }, values) => {
    const standIn = cell(routines, name);
    if (typeof standIn === "function") return standIn(...values);
    throw new Error(`The fake cannot run ${name}. Give it a stand-in: createFakeContext({ routines: { ${name} } }).`);
  });
}

class MemoryStore implements Store {
  readonly #tables: Table[];
  readonly #counters = new Map<Column, number>();
  /** Lists and rows are replaced and never changed, so a copy of this map is a snapshot. */
  #rows = new Map<string, readonly Row[]>();
  #inTransaction = false;

  constructor(tables: Table[]) {
    this.#tables = tables;
  }

  /** A list for each table. Rows are checked once all are there, so they may come in any order. */
  seed(lists: Row[][]): void {
    for (const [index, table] of this.#tables.entries()) {
      this.#rows.set(
        table.name,
        (lists[index] ?? []).map((values) => this.#completed(table, withoutUndefined(values))),
      );
    }
    for (const table of this.#tables.filter(({ view }) => !view)) {
      for (const row of this.#matching(table, {})) this.#check(table, row);
    }
  }

  async select(table: Table, where: Row): Promise<Row[]> {
    const order = (a: Row, b: Row) => table.keys.map((key) => compare(table, key, a[key], b[key])).find(Boolean) ?? 0;
    return this.#matching(table, where).sort(order).map(copyOf);
  }

  async insert(table: Table, values: Row): Promise<Row | undefined> {
    const row = this.#completed(table, values);
    this.#atomically(() => {
      this.#rows.set(table.name, [...this.#matching(table, {}), row]);
      this.#check(table, row);
    });
    return table.keys.length > 0 ? copyOf(row) : undefined;
  }

  async update(table: Table, where: Row, values: Row): Promise<number> {
    const changes = asRead(table, values);
    return this.#atomically(() => this.#replace(table, where, (row) => ({ ...row, ...copyOf(changes) })));
  }

  async delete(table: Table, where: Row): Promise<number> {
    return this.#atomically(() => this.#replace(table, where, () => undefined));
  }

  async transaction<Result>(body: (store: this) => Promise<Result>): Promise<Result> {
    if (this.#inTransaction) return body(this);
    const before = new Map(this.#rows);
    this.#inTransaction = true;
    try {
      return await body(this);
    } catch (error) {
      this.#rows = before;
      throw error;
    } finally {
      this.#inTransaction = false;
    }
  }

  #atomically<Result>(change: () => Result): Result {
    const before = new Map(this.#rows);
    try {
      return change();
    } catch (error) {
      this.#rows = before;
      throw error;
    }
  }

  #matching(table: Table, where: Row): Row[] {
    const names = cellsOf(table, where).map(({ column }) => column.name);
    const wanted = fingerprint(Object.values(asRead(table, where)));
    return (this.#rows.get(table.name) ?? []).filter((row) => fingerprint(names.map((name) => row[name])) === wanted);
  }

  #replace(table: Table, where: Row, change: (row: Row) => Row | undefined): number {
    const changed = new Map(this.#matching(table, where).map((row) => [row, change(row)]));
    this.#rows.set(
      table.name,
      this.#matching(table, {})
        .map((row) => (changed.has(row) ? changed.get(row) : row))
        .filter((row) => row !== undefined),
    );
    for (const [before, after] of changed) {
      if (after) this.#check(table, after);
      this.#release(table, before, after === undefined);
    }
    return changed.size;
  }

  /** Deals with the rows that referred to `row`, where no row has its key any more. */
  #release(table: Table, row: Row, isDeleted: boolean): void {
    for (const holder of this.#tables) {
      for (const { columns, references, onDelete } of holder.foreignKeys.filter((key) => key.table === table.name)) {
        const where = renamed(row, references, columns);
        if (!where || this.#matching(table, pick(row, references)).length > 0) continue;
        const emptied = Object.fromEntries(columns.map((name) => [name, null]));
        if (isDeleted && onDelete)
          this.#replace(holder, where, (each) => (onDelete === "cascade" ? undefined : { ...each, ...emptied }));
        else if (this.#matching(holder, where).length > 0)
          throw new Error(`A row of ${holder.name} still refers to this row of ${table.name}.`);
      }
    }
  }

  #check(table: Table, row: Row): void {
    const missing = table.columns.find(({ name, nullable, readonly }) => !nullable && !readonly && row[name] === null);
    if (missing) throw new Error(`${table.name}.${missing.name} cannot be null.`);
    for (const key of [table.keys, ...table.uniqueKeys].filter(({ length }) => length > 0)) {
      const where = renamed(row, key, key);
      if (where && this.#matching(table, where).length > 1)
        throw new Error(`${table.name} already has a row with this ${key.join(" and ")}.`);
    }
    for (const { columns, table: name, references } of table.foreignKeys) {
      const [where, target] = [renamed(row, columns, references), this.#tables.find((each) => each.name === name)];
      if (where && target && this.#matching(target, where).length === 0) {
        throw new Error(`${table.name}.${columns.join(" and ")} refers to no row of ${name}.`);
      }
    }
  }

  #completed(table: Table, written: Row): Row {
    const values = asRead(table, written);
    const filled = table.columns.map((column) => {
      const given = cell(values, column.name);
      const counts = column.generated && (table.keys.includes(column.name) || !column.readonly);
      if (!counts) return [column.name, given === undefined ? defaultOf(column) : given];
      const last = this.#counters.get(column) ?? 0;
      const value = given ?? (column.kind === "number" ? last + 1 : String(last + 1));
      this.#counters.set(column, Math.max(last, Number(value) || 0));
      return [column.name, value];
    });
    return copyOf(Object.fromEntries(filled));
  }
}

/** A driver takes more than it gives: a date as text comes back as a Date, and a number for a numeric as text. */
function asRead(table: Table, values: Row): Row {
  const read = ({ kind, scale }: Column, value: unknown) => {
    if (kind === "date" && typeof value === "string") return new Date(value);
    if (kind === "number" && ["string", "bigint", "boolean"].includes(typeof value)) return Number(value);
    if (kind !== "text" || !["number", "bigint"].includes(typeof value)) return value;
    return scale ? Number(value).toFixed(scale) : String(value);
  };
  return Object.fromEntries(cellsOf(table, values).map(({ column, value }) => [column.name, read(column, value)]));
}

/** Those cells under other names, or `undefined` where one is null, since null matches nothing. */
function renamed(row: Row, from: string[], to: string[]): Row | undefined {
  const values = from.map((name) => row[name]);
  return values.includes(null) ? undefined : Object.fromEntries(to.map((name, index) => [name, values[index]]));
}

/** Knows literals, the current time and random UUIDs. Any other expression gives null. */
function defaultOf({ default: expression = "", kind, scale }: Column): unknown {
  if (
    /^\(*(now\(|current_timestamp|localtimestamp|get(utc)?date\(|sys(utc)?datetime\w*\(|datetime\('now'\))/i.test(
      expression,
    )
  ) {
    return kind === "date" ? new Date() : new Date().toISOString().slice(0, 19).replace("T", " ");
  }
  if (/uuid\w*\(\)|new(sequential)?id\(\)/i.test(expression)) return crypto.randomUUID();
  const [, quoted, bare] = /^\(*(?:N?'((?:[^']|'')*)'|(-?[\d.]+|true|false))\)*(?:::[^']*)?$/is.exec(expression) ?? [];
  const text = quoted?.replaceAll("''", "'") ?? bare;
  if (text === undefined) return null;
  if (kind === "boolean") return /^(true|1)$/i.test(text);
  if (kind === "date") return new Date(text);
  if (kind === "json") return JSON.parse(text);
  if (["interval", "jsonList", "list"].includes(kind)) return text === "{}" ? [] : null;
  if (kind === "text") return scale === undefined ? text : Number(text).toFixed(scale);
  return kind === "number" || quoted === undefined ? Number(text.replace(/true/i, "1").replace(/false/i, "0")) : text;
}

function compare(table: Table, key: string, a: unknown, b: unknown): number {
  // A bigint arrives as text.
  const isCounted = table.columns.some(({ name, generated }) => name === key && generated);
  const [left, right] = [a, b].map((value) => (isCounted ? Number(value) : value)) as [number, number];
  return Number(left > right) - Number(left < right);
}

/** A caller's changes to a row must not reach the store. `structuredClone` alone would make a Buffer a Uint8Array. */
function copyOf(row: Row): Row {
  const copy = (value: unknown) =>
    value instanceof Uint8Array ? Uint8Array.prototype.slice.call(value) : structuredClone(value);
  return Object.fromEntries(Object.entries(row).map(([name, value]) => [name, copy(value)]));
}
