// What the generated code says of the database, and what a store of its rows can do.

export type Row = Record<string, unknown>;

export interface Column {
  name: string;
  kind: "text" | "number" | "boolean" | "date" | "interval" | "json" | "jsonList" | "list" | "other";
  nullable?: boolean;
  generated?: boolean;
  readonly?: boolean;
  concurrencyToken?: boolean;
  scale?: number;
  /** As SQL. */
  default?: string;
}

export interface Table {
  name: string;
  path: string[];
  view?: boolean;
  keys: string[];
  uniqueKeys: string[][];
  foreignKeys: { columns: string[]; table: string; references: string[]; onDelete?: "cascade" | "set null" }[];
  columns: Column[];
}

/** `update` and `delete` give the number of rows that matched. */
export interface Store {
  select(table: Table, where: Row): Promise<Row[]>;
  /** Gives the row as it was stored, if the table has a key. */
  insert(table: Table, values: Row): Promise<Row | undefined>;
  update(table: Table, where: Row, values: Row): Promise<number>;
  delete(table: Table, where: Row): Promise<number>;
  transaction<Result>(body: (store: this) => Promise<Result>): Promise<Result>;
}

/** Never something inherited, so that a column may be named `constructor`. */
export function cell(row: object, name: string): unknown {
  return Object.hasOwn(row, name) ? (row as Row)[name] : undefined;
}

export function pick(row: object, names: string[]): Row {
  return Object.fromEntries(names.map((name) => [name, cell(row, name)]));
}

export function withoutUndefined(row: object): Row {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== undefined));
}

/** The columns that a row names, with their values. An undefined value is refused: left out, it would match any row. */
export function cellsOf(table: Table, row: Row): { column: Column; value: unknown }[] {
  return Object.entries(row).map(([name, value]) => {
    const column = table.columns.find((each) => each.name === name);
    if (!column) throw new Error(`${table.name} has no column ${name}.`);
    if (value === undefined) throw new Error(`${table.name}.${name} is needed, but is undefined.`);
    return { column, value };
  });
}

/** Equal for values that a database takes as equal, such as the keys 1 and "1". */
export function fingerprint(values: unknown[]): string {
  const plain = (value: unknown) => (typeof value === "object" ? value : String(value));
  return JSON.stringify(values.map((value) => (value instanceof Uint8Array ? [...value] : plain(value))));
}
