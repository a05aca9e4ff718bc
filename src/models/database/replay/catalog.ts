import type { RoutineInfo } from "../schema.js";
import { Refusal, sameName, type Token } from "./tokens.js";

/** `undefined` is a value that only a server could tell. */
export type Value = string | number | null | undefined;
export type Row = Record<string, Value>;

export interface Name {
  schema: string;
  name: string;
}

export interface Column {
  name: string;
  /** As the server spells it. It is empty for an expression whose type is not worked out. */
  type: string;
  nullable: boolean;
  default?: string;
  identity?: boolean;
  computed?: boolean;
  comment?: string;
  charset?: string;
}

export interface Constraint {
  kind: "primary" | "unique" | "index" | "foreign" | "check" | "default";
  name: string;
  columns: Column[];
  /** It is unique only for some rows, or for an expression. */
  isPartial?: boolean;
  /** The server made it unasked: MySQL's index for a foreign key, or SQL Server's index for `UNIQUE`. */
  isImplied?: boolean;
  target?: Name;
  references?: string[];
  onDelete?: string;
}

export interface Table extends Name {
  columns: Column[];
  /** Indexes too. */
  constraints: Constraint[];
  view?: { query: Token[]; names?: string[]; schema: string; place: string };
  isTemporary?: boolean;
  /** Of a temporal table. */
  history?: Table;
  comment?: string;
  charset?: string;
  unreadable?: string;
  /** Kept while they are few and certain, since a guard may ask which migrations have run. */
  rows?: Map<Column, Value>[];
}

export interface Routine extends RoutineInfo {
  body: Token[];
  /** The defaults of its parameters, in their order. */
  defaults?: (Token[] | undefined)[];
}

/** What a guard may ask for, and the model does not show. */
export interface Other extends Name {
  kind: string;
  /** What an alias type stands for. */
  column?: Pick<Column, "type" | "nullable">;
}

export function newTable({ schema, name }: Name): Table {
  return { schema, name, columns: [], constraints: [], rows: [] };
}

export function named<Item extends { name: string }>(items: Item[], name: string | undefined): Item | undefined {
  return items.find((item) => sameName(item.name, name));
}

export function isAt(item: Name | undefined, { schema, name }: Name): boolean {
  return sameName(item?.name, name) && sameName(item?.schema, schema);
}

export function columnOf(table: Table, name: string): Column {
  return named(table.columns, name) ?? refuse(`the table "${table.name}" has no column "${name}"`);
}

export function refuse(message: string): never {
  throw new Refusal(message);
}

export function remove<Item>(items: Item[], item: Item | undefined): void {
  if (item !== undefined && items.includes(item)) items.splice(items.indexOf(item), 1);
}

/** The database as the statements so far have left it. */
export class Catalog {
  tables: Table[] = [];
  routines: Routine[] = [];
  others: Other[] = [];
  readonly schemas: Set<string>;
  /** It goes up with each statement that may have changed something. */
  version = 0;

  /** `schema` is that of names without one. */
  constructor(
    public schema: string,
    readonly heedsCase: boolean,
  ) {
    this.schemas = new Set([schema]);
  }

  nameOf(path: string[], fallback = this.schema): Name {
    const schema = path.at(-2) || fallback;
    return { schema: [...this.schemas].find((known) => sameName(known, schema)) ?? schema, name: path.at(-1) ?? "" };
  }

  /** A temporary table hides the others. */
  find(name: Name, heedsCase = this.heedsCase): Table | undefined {
    const found = this.tables.filter((table) => isAt(table, name) && (!heedsCase || table.name === name.name));
    return found.find((table) => table.isTemporary) ?? found[0];
  }

  /** A name in another case is taken too, as MySQL does on Windows and macOS. */
  get(name: Name): Table {
    return this.find(name) ?? this.find(name, false) ?? refuse(`there is no table or view "${name.name}"`);
  }

  add(table: Table): void {
    const present = this.find(table);
    if (present && !present.isTemporary && !table.isTemporary) refuse(`"${table.name}" already exists`);
    if (table.isTemporary && present?.isTemporary) remove(this.tables, present);
    this.tables.push(table);
    this.schemas.add(table.schema);
  }

  /** Like the server, it makes all of a change or none. */
  alter(table: Table, change: () => void): void {
    const lists = { columns: [...table.columns], constraints: [...table.constraints] };
    const saved = [table, ...table.columns, ...table.constraints].map((item) => [item, { ...item }] as const);
    try {
      change();
      const twice = table.columns.find((column) => named(table.columns, column.name) !== column);
      if (twice) refuse(`the table "${table.name}" already has a column "${twice.name}"`);
    } catch (thrown) {
      for (const [item, before] of saved) {
        for (const key of Object.keys(item)) Reflect.deleteProperty(item, key);
        Object.assign(item, before);
      }
      Object.assign(table, lists);
      throw thrown;
    }
    for (const { kind, columns } of table.constraints) {
      if (kind === "primary") for (const column of columns) column.nullable = false;
    }
  }

  keysTo(table: Table): Constraint[] {
    return this.tables
      .flatMap(({ constraints }) => constraints)
      .filter(({ target }) => target && isAt(target, table) && (this.find(target) ?? table) === table);
  }

  rename(table: Table, { schema, name }: Name): void {
    if ((this.find({ schema, name }) ?? table) !== table) refuse(`"${name}" already exists`);
    for (const key of this.keysTo(table)) key.target = { schema, name };
    Object.assign(table, { schema, name });
    this.schemas.add(schema);
  }

  /** All at once, so that two columns can swap names. */
  renameColumns(table: Table, names: Map<Column, string>): void {
    for (const key of this.keysTo(table)) {
      key.references = key.references?.map((old) => [...names].find(([{ name }]) => sameName(name, old))?.[1] ?? old);
    }
    for (const [column, name] of names) column.name = name;
  }
}
