// Self-tracking entities. These are functions and not methods, so that an entity's members can have any name.
import type { Table } from "./tables.js";
import {
  batch,
  type Change,
  type End,
  graphOf,
  type State,
  TRACKER,
  Tracker,
  trackerOf,
  type Type,
  types,
} from "./tracker.js";
import { copy } from "./values.js";

export type { Change, State, Table };

/** An entity or a list of them, standing for all that they lead to. */
export type Graph = Entity | readonly Entity[];

export type Values<Item> = {
  [Key in keyof Item]?: Item[Key] extends Related<infer Other> ? Iterable<Other> : Item[Key];
};

const typesByClass = new Map<unknown, Type>();

/** An entity or a complex value. Its properties are its own and enumerable, and its relations are not. */
export abstract class Tracked {
  constructor(values: object = {}) {
    let known: unknown = new.target;
    while (known && !typesByClass.has(known)) known = Object.getPrototypeOf(known);
    const tracker = new Tracker(this, typesByClass.get(known) as Type);
    Object.defineProperty(this, TRACKER, { value: tracker });
    for (const name of tracker.type.properties) {
      Object.defineProperty(this, name, {
        enumerable: true,
        get: () => tracker.values.get(name),
        set(value) {
          tracker.set(name, value);
        },
      });
    }
    for (const end of tracker.type.ends)
      if (end.name !== undefined) Object.defineProperty(this, end.name, relationOf(tracker, end));
    for (const [name, { nullable }] of tracker.type.complex) if (!nullable) tracker.set(name, {});
    Object.assign(this, values);
  }
}

export abstract class Entity extends Tracked {
  declare readonly [TRACKER]: Tracker;
}

/** The many end of a relation. A change here also changes the other end. */
export interface Related<Item> extends Iterable<Item> {
  readonly size: number;
  has(item: Item): boolean;
  add(...items: Item[]): void;
  /** Undoes the relation. To delete the entity itself, use `markDeleted`. */
  delete(item: Item): void;
  clear(): void;
}

export function stateOf(entity: Entity): State {
  return trackerOf(entity).state;
}

/** A copy of the properties as they were last accepted, or `undefined` for an added entity. */
export function originalValues<Item extends Entity>(entity: Item): Partial<Item> | undefined {
  const { original } = trackerOf(entity);
  return original && (copy(Object.fromEntries(original)) as Partial<Item>);
}

export function changedProperties(entity: Entity): string[] {
  return trackerOf(entity).changed();
}

/** The entities that `applyChanges` would write, or whose many-to-many links it would. */
export function changesIn(graph: Graph): Entity[] {
  const relinked = ({ links }: Tracker) =>
    [...links].some(([{ join }, each]) => join && [...each.values()].some(({ present, stored }) => present !== stored));
  return graphOf(graph)
    .filter((tracker) => (tracker.deleted ? tracker.original : tracker.state !== "unchanged" || relinked(tracker)))
    .map(({ object }) => object as Entity);
}

/** Calls `listener` after each change of a property or a relation. Returns a function that ends that. */
export function onChange(object: Tracked, listener: (change: Change) => void): () => void {
  const { listeners } = trackerOf(object);
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Takes the entity out of its relations. Its dependents go with it where the database cascades. */
export function markDeleted(entity: Entity): void {
  batch(() => {
    const doomed = new Set([trackerOf(entity)]);
    for (const tracker of doomed) {
      tracker.deleted = true;
      for (const end of tracker.type.ends.filter(({ role, cascade }) => role === "principal" && cascade)) {
        for (const dependent of tracker.related(end)) doomed.add(dependent);
      }
    }
    for (const tracker of doomed) {
      for (const end of tracker.type.ends) for (const other of tracker.related(end)) tracker.unlink(end, other);
    }
  });
}

/** Takes the graph as it is now for what the database holds. This is also how loaded rows become unchanged entities. */
export function acceptChanges<Roots extends Graph>(graph: Roots): Roots {
  for (const tracker of graphOf(graph)) {
    tracker.original = tracker.deleted ? undefined : tracker.snapshot();
    for (const links of tracker.links.values()) {
      for (const [other, link] of links) {
        link.stored = link.present;
        if (!link.present) links.delete(other);
      }
    }
  }
  return graph;
}

function relationOf(tracker: Tracker, end: End): PropertyDescriptor {
  const objects = () => tracker.related(end).map(({ object }) => object);
  const replace = (items: Iterable<unknown>) => {
    const wanted = new Set([...items].map(trackerOf));
    batch(() => {
      for (const other of wanted) tracker.link(end, other);
      for (const other of tracker.related(end)) if (!wanted.has(other)) tracker.unlink(end, other);
    });
  };
  if (!end.many) {
    const set = (item: unknown) => {
      if (item === undefined) return;
      // The foreign key may name a row that is not loaded.
      if (item === null && end.role === "dependent") for (const name of end.nullable) tracker.set(name, null);
      replace(item === null ? [] : [item]);
    };
    return { get: () => objects()[0] ?? null, set };
  }
  const related: Related<object> = {
    get size() {
      return objects().length;
    },
    has: (item) => tracker.linksAt(end).get(trackerOf(item))?.present ?? false,
    add: (...items) => batch(() => items.forEach((item) => tracker.link(end, trackerOf(item)))),
    delete: (item) => tracker.unlink(end, trackerOf(item)),
    clear: () => replace([]),
    [Symbol.iterator]: () => objects().values(),
  };
  return {
    get: () => related,
    set(items) {
      if (items !== undefined) replace(items);
    },
  };
}

interface TypeDefinition {
  class: abstract new () => Tracked;
  name: string;
  abstract?: boolean;
  properties: string[];
  complex?: { name: string; type: string; nullable?: boolean }[];
  /** A column given as a string holds the property of that name. */
  storage?: {
    table: string;
    columns: (string | { name: string; path: string[] })[];
    discriminators?: { column: string; value: string }[];
  }[];
}

interface AssociationDefinition {
  /** The dependent end first. `columns` are those of the join table. */
  ends: { type: string; name?: string; many?: boolean; properties: string[]; columns?: string[] }[];
  joinTable?: string;
  nullable?: string[];
  cascade?: boolean;
}

/** Called once, by the generated code. A base comes before the types that derive from it. */
export function defineModel(model: {
  tables: Table[];
  types: TypeDefinition[];
  associations: AssociationDefinition[];
}): void {
  const tables = new Map(model.tables.map((table) => [table.name, table]));
  for (const { name, abstract = false, properties, complex = [], storage = [], ...definition } of model.types) {
    const base = typesByClass.get(Object.getPrototypeOf(definition.class));
    const type: Type = {
      name,
      class: definition.class as Type["class"],
      abstract,
      properties: [...new Set([...(base?.properties ?? []), ...properties])],
      complex: new Map([...(base?.complex ?? []), ...complex.map((each) => [each.name, each] as const)]),
      ends: [],
      storage: storage.map(({ table, columns, discriminators = [] }) => ({
        table: tables.get(table) as Table,
        columns: columns.map((column) => (typeof column === "string" ? { name: column, path: [column] } : column)),
        discriminators: discriminators.map(({ column, value }) => [column, value]),
      })),
    };
    types.set(name, type);
    typesByClass.set(type.class, type);
  }
  for (const { ends, joinTable, nullable = [], cascade = false } of model.associations) {
    const id = ends.map(({ type, name = "" }) => `${type}.${name}`).join("/");
    const [first, second] = ends.map(({ type, name, many = false, properties, columns = [] }, index) => {
      const join = joinTable === undefined ? undefined : { table: tables.get(joinTable) as Table, columns };
      const role = join ? "joined" : index === 0 ? "dependent" : "principal";
      return {
        id: index === 0 ? id : `${id} reversed`,
        type: types.get(type),
        name,
        many,
        role,
        properties,
        nullable,
        cascade,
        join,
      } as End;
    }) as [End, End];
    [first.other, second.other] = [second, first];
    for (const end of [first, second]) end.type.ends.push(end);
  }
  for (const type of typesByClass.values())
    type.ends.unshift(...(typesByClass.get(Object.getPrototypeOf(type.class))?.ends ?? []));
}
