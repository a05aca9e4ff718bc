// What stands behind each tracked object: its values, its original values and its links.
import type { Table } from "./tables.js";
import { copy, same } from "./values.js";

export type State = "unchanged" | "added" | "modified" | "deleted";

/** For a collection, `newValue` is the entity that came, or `oldValue` the one that went. */
export interface Change {
  /** Such as `Title`, `tracks` or, within a complex property, `Address.City`. */
  property: string;
  oldValue: unknown;
  newValue: unknown;
}

/** A class of the model, with all that it inherits. */
export interface Type {
  name: string;
  class: new (values?: object) => object;
  abstract: boolean;
  properties: string[];
  complex: Map<string, { type: string; nullable?: boolean }>;
  ends: End[];
  storage: { table: Table; columns: { name: string; path: string[] }[]; discriminators: [string, string][] }[];
}

/** One end of a relation. */
export interface End {
  /** Unique in the model, and the same on the client and the server. */
  id: string;
  type: Type;
  /** The property that leads to the other end, if there is one. */
  name: string | undefined;
  many: boolean;
  other: End;
  role: "dependent" | "principal" | "joined";
  /** The foreign key on the dependent end. Elsewhere, the key that is referred to. */
  properties: string[];
  /** The parts of the foreign key that may be null. */
  nullable: string[];
  cascade: boolean;
  join: { table: Table; columns: string[] } | undefined;
}

/** Shared by both ends. A link that is undone stays until the changes are accepted, so that its entities are found. */
export interface Link {
  present: boolean;
  stored: boolean;
}

export const TRACKER: unique symbol = Symbol("tracker");
export const types = new Map<string, Type>();

export function trackerOf(object: unknown): Tracker {
  const tracker = (object as { [TRACKER]?: Tracker } | null | undefined)?.[TRACKER];
  if (!tracker) throw new TypeError("Expected a tracked entity.");
  return tracker;
}

export class Tracker {
  readonly object: object;
  readonly type: Type;
  readonly values = new Map<string, unknown>();
  /** The values as the database has them. Absent while it has no such row. */
  original: Map<string, unknown> | undefined;
  deleted = false;
  readonly links = new Map<End, Map<Tracker, Link>>();
  readonly listeners = new Set<(change: Change) => void>();
  readonly #forwarders = new Map<string, (change: Change) => void>();

  constructor(object: object, type: Type) {
    this.object = object;
    this.type = type;
  }

  get state(): State {
    return this.deleted ? "deleted" : !this.original ? "added" : this.changed().length > 0 ? "modified" : "unchanged";
  }

  /** Found by comparison, so that a change within a date, a list or a JSON value counts too. */
  changed(): string[] {
    return this.type.properties.filter((name) => !same(this.values.get(name), this.original?.get(name)));
  }

  snapshot(): Map<string, unknown> {
    return new Map([...this.values].map(([name, value]) => [name, copy(value)]));
  }

  set(name: string, given: unknown): void {
    const old = this.values.get(name);
    const value = this.type.complex.has(name) ? this.#adopt(name, old, given) : given;
    this.values.set(name, value);
    if (same(old, value)) return;
    batch(() => {
      this.notify({ property: name, oldValue: old, newValue: value });
      for (const end of this.type.ends.filter(
        ({ role, properties }) => role !== "joined" && properties.includes(name),
      )) {
        const counterpart = end.other.properties[end.properties.indexOf(name)] as string;
        for (const other of this.related(end)) {
          if (end.role === "principal") other.set(counterpart, value);
          else if (value !== undefined && !same(value, other.values.get(counterpart))) this.#part(end, other);
        }
      }
    });
  }

  related(end: End): Tracker[] {
    return [...this.linksAt(end)].flatMap(([other, { present }]) => (present ? [other] : []));
  }

  linksAt(end: End): Map<Tracker, Link> {
    if (!this.links.has(end)) this.links.set(end, new Map());
    return this.links.get(end) as Map<Tracker, Link>;
  }

  /** The link to `other`, made if there is none. */
  linkTo(end: End, other: Tracker): Link {
    if (!(this.object instanceof end.type.class && other.object instanceof end.other.type.class)) {
      throw new TypeError(`${end.id} cannot link ${this.type.name} to ${other.type.name}.`);
    }
    const link = this.linksAt(end).get(other) ?? { present: false, stored: false };
    this.linksAt(end).set(other, link);
    other.linksAt(end.other).set(this, link);
    return link;
  }

  link(end: End, other: Tracker): void {
    if (end.role === "principal") return other.link(end.other, this);
    if (this.deleted || other.deleted) throw new Error(`${end.id} cannot take an entity that is deleted.`);
    const link = this.linkTo(end, other);
    if (link.present) return;
    batch(() => {
      if (!end.many) for (const former of this.related(end)) this.#part(end, former);
      if (!end.other.many) for (const former of other.related(end.other)) other.unlink(end.other, former);
      link.present = true;
      this.#announce(end, other, true);
      if (end.role === "joined") return;
      for (const [index, name] of end.properties.entries())
        this.set(name, other.values.get(end.other.properties[index] as string));
    });
  }

  /** Empties the foreign key too. One that is required must be filled again before the changes are applied. */
  unlink(end: End, other: Tracker): void {
    if (end.role === "principal") return other.unlink(end.other, this);
    if (!this.linksAt(end).get(other)?.present) return;
    batch(() => {
      this.#part(end, other);
      if (end.role === "joined" || this.deleted) return;
      for (const name of end.nullable.length > 0 ? end.nullable : end.properties) this.set(name, null);
    });
  }

  notify(change: Change, merges = true): void {
    if (this.listeners.size === 0) return;
    const earlier = merges && queue.find((each) => each.tracker === this && each.change.property === change.property);
    if (earlier) earlier.change.newValue = change.newValue;
    else batch(() => queue.push({ tracker: this, change }));
  }

  #part(end: End, other: Tracker): void {
    this.linkTo(end, other).present = false;
    this.#announce(end, other, false);
  }

  #announce(end: End, other: Tracker, came: boolean): void {
    for (const [{ name, many }, own, { object }] of [
      [end, this, other],
      [end.other, other, this],
    ] as const) {
      const [oldValue, newValue] = came ? [null, object] : [object, null];
      if (name !== undefined) own.notify({ property: name, oldValue, newValue }, !many);
    }
  }

  /** Makes a complex value tracked, and passes its changes on as this object's own. */
  #adopt(name: string, old: unknown, given: unknown): unknown {
    const { class: Complex } = types.get(this.type.complex.get(name)?.type ?? "") as Type;
    const value = given && !(given instanceof Complex) ? new Complex(given as object) : given;
    const forward =
      this.#forwarders.get(name) ?? ((change) => this.notify({ ...change, property: `${name}.${change.property}` }));
    this.#forwarders.set(name, forward);
    if (old) trackerOf(old).listeners.delete(forward);
    if (value) trackerOf(value).listeners.add(forward);
    return value;
  }
}

const queue: { tracker: Tracker; change: Change }[] = [];
let depth = 0;

/** Holds notifications back until `body` ends, so that a listener never sees half a change. */
export function batch(body: () => unknown): void {
  depth++;
  try {
    body();
  } finally {
    for (const { tracker, change } of --depth === 0 ? queue.splice(0) : []) {
      for (const listener of Array.from(tracker.listeners)) listener(change);
    }
  }
}

/** The roots and all that they lead to, also over undone links where the database has the row. */
export function graphOf(roots: object | readonly object[]): Tracker[] {
  const found = new Set((Array.isArray(roots) ? roots : [roots]).map(trackerOf));
  for (const { links } of found) {
    for (const [other, { present }] of [...links.values()].flatMap((each) => [...each])) {
      if (present || other.original) found.add(other);
    }
  }
  return [...found];
}
