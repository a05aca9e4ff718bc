import { type Column, columnOf, type Constraint, named, type Name, refuse, remove, type Table } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import { addConstraints, isIndex } from "./constraints.js";
import { readOptions } from "./create-table.js";
import type { MysqlCatalog } from "./databases.js";
import { defaultOf, readValue } from "./defaults.js";
import { readColumn, readConstraint, type Surroundings } from "./definitions.js";
import { convert, readCharset } from "./types.js";

/** Actions that change only how rows are stored. The rest of the statement is theirs. */
const STORAGE = [
  "ADD|DROP|DISCARD|IMPORT|TRUNCATE|COALESCE|REORGANIZE|EXCHANGE|ANALYZE|CHECK|OPTIMIZE|REBUILD|REPAIR PARTITION",
  "ORDER BY",
];
const HARMLESS = [
  "ALGORITHM|LOCK|FORCE",
  "ENABLE|DISABLE KEYS",
  "DISCARD|IMPORT TABLESPACE",
  "WITH|WITHOUT VALIDATION",
  "REMOVE PARTITIONING",
  "ADD|DROP SYSTEM VERSIONING",
  "ALTER INDEX|KEY|CHECK|CONSTRAINT",
];

export function alterTable(cursor: Cursor, catalog: MysqlCatalog): void {
  const isOptional = cursor.take("IF EXISTS");
  const name = catalog.resolve(cursor.path());
  const sequence = catalog.sequence(name);
  if (sequence && cursor.take("RENAME TO|AS", "RENAME")) Object.assign(sequence, catalog.resolve(cursor.path()));
  if (sequence || (isOptional && !catalog.find(name))) return;
  const table = catalog.get(name);
  if (cursor.take("WAIT")) cursor.next();
  cursor.take("NOWAIT");
  catalog.alter(table, () => {
    const alteration = new Alteration(table, catalog);
    for (const action of cursor.items()) {
      if (action.take(...STORAGE)) break;
      if (!action.take(...HARMLESS)) alteration.read(action);
    }
    alteration.apply();
  });
}

export function dropConstraint(
  table: Table,
  name: string,
  isOfKind: (item: Constraint) => boolean,
  isOptional: boolean,
): void {
  // A foreign key and its index share a name.
  const candidates = table.constraints.filter(isOfKind);
  const found =
    named(
      candidates.filter((item) => !isIndex(item)),
      name,
    ) ?? named(candidates, name);
  // Checks without names are not kept.
  if (!found && !isOptional && !/_chk_\d+$|^CONSTRAINT_\d+$/.test(name))
    refuse(`the table "${table.name}" has no key "${name}"`);
  remove(table.constraints, found);
}

/** The actions of one statement all name columns as they were before it, so they are read first and applied together. */
class Alteration {
  readonly #surroundings: Surroundings;
  readonly #dropped = new Set<Column>();
  readonly #names = new Map<Column, string>();
  readonly #added: Column[] = [];
  /** In order. `after` is `null` for `FIRST`. */
  readonly #placed: { column: Column; after: string | null | undefined }[] = [];
  #name: Name | undefined;
  #conversion: string | undefined;

  constructor(
    readonly table: Table,
    readonly catalog: MysqlCatalog,
  ) {
    this.#surroundings = {
      nameOf: (path) => catalog.nameOf(path, table.schema),
      get charset() {
        return table.charset;
      },
      declared: [],
    };
  }

  read(cursor: Cursor): void {
    if (cursor.take("ADD")) return this.#add(cursor);
    if (cursor.take("DROP")) this.#drop(cursor);
    else if (cursor.sees("MODIFY|CHANGE")) this.#change(cursor);
    else if (cursor.take("RENAME")) this.#rename(cursor);
    else if (cursor.take("ALTER COLUMN", "ALTER")) {
      const column = this.#existing(cursor);
      if (!column) return;
      if (cursor.take("SET DEFAULT")) column.default = defaultOf(readValue(cursor), column.type);
      else if (cursor.take("DROP DEFAULT")) column.default = undefined;
      else cursor.expect("SET VISIBLE|INVISIBLE");
    } else if (cursor.take("CONVERT TO")) this.table.charset = this.#conversion = readCharset(cursor) ?? cursor.fail();
    readOptions(cursor, this.table);
    cursor.take("REMOVE PARTITIONING");
    cursor.end();
  }

  apply(): void {
    const { table } = this;
    table.columns = table.columns.filter((column) => !this.#dropped.has(column));
    table.constraints = table.constraints.filter((constraint) => {
      const left = constraint.columns.filter((column) => !this.#dropped.has(column));
      if (left.length === constraint.columns.length) return true;
      if (constraint.kind === "foreign") refuse(`the foreign key "${constraint.name}" needs a column that is dropped`);
      constraint.columns = left;
      return left.length > 0;
    });
    this.catalog.renameColumns(table, this.#names);
    for (const { column, after } of this.#placed) {
      if (after === undefined && table.columns.includes(column)) continue;
      remove(table.columns, column);
      const index =
        after === undefined
          ? table.columns.length
          : after === null
            ? 0
            : table.columns.indexOf(columnOf(table, after)) + 1;
      table.columns.splice(index, 0, column);
    }
    if (this.#conversion) for (const column of table.columns) convert(column, this.#conversion);
    addConstraints(table, this.#surroundings.declared);
    if (this.#name) this.catalog.rename(table, this.#name);
  }

  #add(cursor: Cursor): void {
    if (readConstraint(cursor, this.#surroundings)) return;
    cursor.take("COLUMN");
    const isOptional = cursor.take("IF NOT EXISTS");
    for (const item of cursor.sees("(") ? cursor.group().items() : [cursor]) {
      if (readConstraint(item, this.#surroundings)) continue;
      const present = named([...this.#added, ...this.table.columns], item.peek()?.value);
      if (isOptional && present && !this.#dropped.has(present)) {
        item.rest();
        continue;
      }
      const column = readColumn(item, this.#surroundings);
      this.#added.push(column);
      this.#place(item, column);
      readOptions(item, this.table);
      item.end();
    }
    cursor.end();
  }

  #drop(cursor: Cursor): void {
    if (cursor.take("PRIMARY KEY")) return dropConstraint(this.table, "PRIMARY", isIndex, false);
    const words = cursor.take("FOREIGN KEY", "INDEX|KEY|CHECK|CONSTRAINT");
    if (words) {
      const isOptional = Boolean(cursor.take("IF EXISTS"));
      const isOfKind = (item: Constraint) => {
        if (words === "CONSTRAINT") return item.kind !== "index";
        return words === "FOREIGN KEY"
          ? item.kind === "foreign"
          : words === "CHECK"
            ? item.kind === "check"
            : isIndex(item);
      };
      return dropConstraint(this.table, cursor.name(), isOfKind, isOptional);
    }
    cursor.take("COLUMN");
    const column = this.#existing(cursor);
    if (column) this.#dropped.add(column);
    cursor.take("RESTRICT|CASCADE");
  }

  #change(cursor: Cursor): void {
    const keepsName = cursor.next().key === "MODIFY";
    cursor.take("COLUMN");
    const column = this.#existing(cursor);
    if (!column) return void cursor.rest();
    if (keepsName) cursor.position--;
    const { name, ...definition } = readColumn(cursor, this.#surroundings);
    Object.assign(column, { default: undefined, identity: false, computed: false, comment: undefined }, definition);
    this.#names.set(column, name);
    this.#place(cursor, column);
  }

  #rename(cursor: Cursor): void {
    if (cursor.take("COLUMN")) {
      const column = this.#existing(cursor);
      cursor.expect("TO");
      const name = cursor.name();
      if (column) this.#names.set(column, name);
    } else if (cursor.take("INDEX|KEY")) {
      const old = cursor.name();
      const index =
        named(this.table.constraints.filter(isIndex), old) ??
        refuse(`the table "${this.table.name}" has no key "${old}"`);
      cursor.expect("TO");
      Object.assign(index, { name: cursor.name(), isImplied: false });
    } else {
      cursor.take("TO|AS");
      this.#name = this.catalog.resolve(cursor.path());
    }
  }

  #existing(cursor: Cursor): Column | undefined {
    const isOptional = cursor.take("IF EXISTS");
    const name = cursor.name();
    const column = named([...this.table.columns.filter((item) => !this.#dropped.has(item)), ...this.#added], name);
    return column ?? (isOptional ? undefined : columnOf(this.table, name));
  }

  #place(cursor: Cursor, column: Column): void {
    this.#placed.push({ column, after: cursor.take("FIRST") ? null : cursor.take("AFTER") && cursor.name() });
  }
}
