import type { Entity, Model, Property, Routine } from "./model.js";

/** A model as a loader reads it, before options apply and tables are derived. */
export interface Draft extends Omit<Model, "tables"> {
  /** The tables whose place in the database is not just their name. */
  tablePaths: Map<string, string[]>;
}

export function newEntity(name: string, fields: Partial<Entity> = {}): Entity {
  return { name, abstract: false, view: false, keys: [], properties: [], relations: [], storage: [], ...fields };
}

export function newProperty(name: string, fields: Partial<Property> & Pick<Property, "type" | "sourceType">): Property {
  const { type, sourceType, ...rest } = fields;
  return { name, type, sourceType, nullable: true, readonly: false, generated: false, ...rest };
}

/** The entities and complex types of a model by name, with what they inherit. */
export class Hierarchy {
  readonly #byName: Map<string, Entity>;

  constructor(model: Pick<Model, "entities" | "complexTypes">) {
    this.#byName = new Map([...model.complexTypes, ...model.entities].map((type) => [type.name, type]));
  }

  get(name: string | undefined): Entity | undefined {
    return name === undefined ? undefined : this.#byName.get(name);
  }

  /** The type and its bases, the root first. */
  lineage(type: Entity): Entity[] {
    const base = this.get(type.base);
    return base ? [...this.lineage(base), type] : [type];
  }

  /** Inherited properties first. One that is declared again keeps its place. */
  properties(type: Entity): Property[] {
    return lastOfEachName(this.lineage(type).flatMap((ancestor) => ancestor.properties));
  }

  /** The properties along a path that starts at `type`. */
  along(type: Entity | undefined, [first, ...rest]: string[]): Property[] {
    const property = type && this.properties(type).find(({ name }) => name === first);
    return property ? [property, ...this.along(this.get(property.complexType), rest)] : [];
  }
}

export function arrayOf(type: string): string {
  return `${grouped(type)}[]`;
}

/** The type, in parentheses where an operator beside it would bind to only a part. */
export function grouped(type: string): string {
  let outline = type.replace(/"(?:[^"\\]|\\.)*"/g, "_").replaceAll("=>", "|");
  for (let last = ""; last !== outline;)
    [last, outline] = [outline, outline.replace(/[<({[][^<>(){}[\]]*[>)}\]]/g, "_")];
  return /[|&\s]/.test(outline) ? `(${type})` : type;
}

export function propertiesOfRoutine({ parameters, result }: Routine): Property[] {
  return [parameters, result?.columns ?? [], result?.value ?? []].flat();
}

export function lastOfEachName<Item extends { name: string }>(items: Item[]): Item[] {
  return [...new Map(items.map((item) => [item.name, item])).values()];
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** An order that no locale or collation changes. */
export function sortedBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return items.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
}
