// The sets of a Context, over any store.
import type { Insertable, Kysely, Updateable } from "kysely";
import { KyselyStore } from "./kysely-store.js";
import { callRoutine, type Routine } from "./routines.js";
import { pick, type Row, type Store, type Table, withoutUndefined } from "./tables.js";

export type { Row, Table };

export interface ViewSet<Item> {
  /** The rows that have all those values, in the order of their keys. */
  list(where?: Partial<Item>): Promise<Item[]>;
}

export interface KeylessSet<Item, Columns> extends ViewSet<Item> {
  add(values: Insertable<Columns>): Promise<void>;
}

export interface EntitySet<Item, Columns, Key extends keyof Item> extends ViewSet<Item> {
  find(key: Pick<Item, Key>): Promise<Item | undefined>;
  /** Gives the row with its defaults and generated values. */
  add(values: Insertable<Columns>): Promise<Item>;
  /** Gives the changed row, or `undefined` when there is none with that key. */
  update(key: Pick<Item, Key>, changes: Updateable<Columns>): Promise<Item | undefined>;
  /** Tells whether there was such a row. */
  remove(key: Pick<Item, Key>): Promise<boolean>;
}

export interface Schema {
  tables: Table[];
  /** One for each table. */
  setNames: string[];
  routines: Routine[];
}

export function contextOnKysely<Database>(schema: Schema, db: Kysely<Database>): object {
  return contextOn(schema, new KyselyStore(db), callRoutine);
}

export function contextOn<Kind extends Store>(
  schema: Schema,
  store: Kind,
  call: (store: Kind, routine: Routine, values: unknown[]) => Promise<unknown>,
): object {
  const routines = schema.routines.map((routine) => [
    routine.name,
    (...values: unknown[]) => call(store, routine, values),
  ]);
  return {
    ...Object.fromEntries(schema.tables.map((table, index) => [schema.setNames[index], setOf(store, table)])),
    routines: Object.fromEntries(routines),
    transaction: (body: (context: object) => Promise<unknown>) =>
      store.transaction((inner) => body(contextOn(schema, inner, call))),
  };
}

function setOf(store: Store, table: Table): object {
  const list = (where: Row = {}) => store.select(table, where);
  if (table.view) return { list };
  // One transaction, so that an insert whose row cannot be read back is undone.
  const add = (values: Row) => store.transaction((inner) => inner.insert(table, withoutUndefined(values)));
  if (table.keys.length === 0) return { list, add };

  const find = async (key: Row) => (await list(pick(key, table.keys)))[0];
  const remove = async (key: Row) => (await store.delete(table, pick(key, table.keys))) > 0;
  const update = async (key: Row, changes: Row) => {
    const values = withoutUndefined(changes);
    const isMissing =
      Object.keys(values).length > 0 && (await store.update(table, pick(key, table.keys), values)) === 0;
    return isMissing ? undefined : find({ ...key, ...values });
  };
  return { list, find, add, update, remove };
}
