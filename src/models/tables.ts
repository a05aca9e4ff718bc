import { type Draft, groupBy, Hierarchy, lastOfEachName, newProperty } from "./draft.js";
import type { Entity, KeyColumns, Property, Relation, Storage, Table } from "./model.js";

/** A foreign key, seen from the entity that holds it. */
interface Reference extends KeyColumns, Pick<Relation, "nullable" | "onDelete"> {
  principal: Entity | undefined;
}

/** The tables that hold the `selected` entities and their many-to-many links. Each has all its columns. */
export function tablesOf(draft: Draft, selected: Entity[]): Table[] {
  const hierarchy = new Hierarchy(draft);
  const referencesOf = referenceFinder(draft, hierarchy);
  const stored = draft.entities.flatMap((entity) => entity.storage.map((storage) => ({ entity, storage })));
  const sharers = groupBy(stored, ({ storage }) => storage.table);
  const tables = new Map<string, Table>();
  const add = (name: string, fields: Omit<Table, "name" | "path">) =>
    tables.set(name, { name, path: draft.tablePaths.get(name) ?? [name], ...fields });

  for (const entity of selected) {
    for (const storage of entity.storage.filter(({ table }) => !tables.has(table))) {
      const all = sharers.get(storage.table) ?? [];
      const concrete = all.filter((sharer) => !sharer.entity.abstract);
      const rows = (concrete.length > 0 ? concrete : all).map((row) => {
        return columnsOf(row.entity, row.storage, hierarchy, referencesOf(row.entity));
      });
      const columns = mergeRows(rows);
      const references = all.flatMap((sharer) => referencesOf(sharer.entity));
      add(storage.table, {
        view: entity.view,
        keys: columnNames(storage, entity.keys),
        uniqueKeys: (entity.uniqueKeys ?? []).map((key) => columnNames(storage, key)),
        foreignKeys: [...new Set(references)]
          .filter((reference) => reference.columns.every((column) => columns.some(({ name }) => name === column)))
          .flatMap(foreignKeyOf),
        columns,
      });
    }
  }
  for (const entity of selected) {
    for (const { through, target } of entity.relations) {
      if (!through || tables.has(through.table)) continue;
      const ends: Reference[] = [
        { ...through.own, principal: hierarchy.get(entity.name), nullable: false },
        { ...through.target, principal: hierarchy.get(target), nullable: false },
      ];
      const columns = lastOfEachName(ends.flatMap((end) => keyColumns(end, hierarchy)));
      const keys = columns.map(({ name }) => name);
      add(through.table, { view: false, keys, uniqueKeys: [], foreignKeys: ends.flatMap(foreignKeyOf), columns });
    }
  }
  for (const table of tables.values()) table.foreignKeys = table.foreignKeys.filter((key) => tables.has(key.table));
  return [...tables.values()];
}

/** Finds the foreign keys that an entity holds, inherited ones and those that only the other end names included. */
function referenceFinder({ entities }: Draft, hierarchy: Hierarchy): (entity: Entity) => Reference[] {
  const all = entities.flatMap((entity) =>
    entity.relations.flatMap(({ target, dependent, inverse, nullable, columns, references = [], onDelete }) => {
      if (!columns || (!dependent && inverse !== undefined)) return [];
      const [holder, principal] = dependent ? [entity.name, hierarchy.get(target)] : [target, entity];
      return [{ holder, principal, columns, references, onDelete, nullable: nullable || !dependent }];
    }),
  );
  const byHolder = groupBy(all, ({ holder }) => holder);
  return (entity) => hierarchy.lineage(entity).flatMap(({ name }) => byHolder.get(name) ?? []);
}

function columnsOf(entity: Entity, storage: Storage, hierarchy: Hierarchy, references: Reference[]): Property[] {
  const properties = new Map(hierarchy.properties(entity).map((property) => [property.name, property]));
  const discriminators = storage.discriminators
    .filter(({ column }) => !storage.columns.some(({ name }) => name === column))
    .map(({ column }) => newProperty(column, { type: "string", sourceType: "String", nullable: false }));
  const columns = storage.columns.map(({ name, path: [first, ...rest] }) => {
    const head = first === undefined ? undefined : properties.get(first);
    if (!head) {
      const hidden = references.flatMap((end) => keyColumns(end, hierarchy)).find((column) => column.name === name);
      return hidden ?? newProperty(name, { type: "unknown", sourceType: "" });
    }
    const steps = [head, ...hierarchy.along(hierarchy.get(head.complexType), rest)];
    const column = { ...(steps.at(-1) ?? head), name, nullable: steps.some(({ nullable }) => nullable) };
    // The key of a derived type's own table is copied from the base's row.
    const copied = storage !== entity.storage[0] && entity.keys.includes(head.name);
    return copied ? { ...column, generated: false, readonly: false } : column;
  });
  return [...columns, ...discriminators];
}

/** A foreign key that no property shows has the type of the key that it refers to. */
function keyColumns({ principal, columns, references, nullable }: Reference, hierarchy: Hierarchy): Property[] {
  return columns.flatMap((name, index) =>
    hierarchy
      .along(principal, references.slice(index, index + 1))
      .map(({ type, sourceType, maxLength, uses }) =>
        newProperty(name, { type, sourceType, maxLength, uses, nullable }),
      ),
  );
}

function foreignKeyOf({ principal, columns, references, onDelete }: Reference): Table["foreignKeys"] {
  const storage = principal?.storage[0];
  return storage ? [{ columns, table: storage.table, references: columnNames(storage, references), onDelete }] : [];
}

export function columnNames(storage: Pick<Storage, "columns">, properties: string[]): string[] {
  return properties.flatMap((property) => storage.columns.find(({ path }) => path[0] === property)?.name ?? []);
}

/** Where several types share a table, a column that only some of them use may be null. */
function mergeRows(rows: Property[][]): Property[] {
  return [...groupBy(rows.flat(), ({ name }) => name).values()].flatMap((uses) =>
    uses
      .slice(0, 1)
      .map((first) => ({ ...first, nullable: uses.length < rows.length || uses.some((use) => use.nullable) })),
  );
}

/** A column for each property, of the same name. */
export function plainStorage(table: string, properties: Property[]): Storage[] {
  return [{ table, columns: properties.map(({ name }) => ({ name, path: [name] })), discriminators: [] }];
}
