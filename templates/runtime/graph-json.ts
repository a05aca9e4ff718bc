// A graph of entities as JSON, with its cycles, states and original values.
import { cell } from "./tables.js";
import { type End, graphOf, type State, type Tracker, trackerOf, types } from "./tracker.js";
import type { Entity, Graph } from "./tracking.js";
import { decode, encode } from "./values.js";

/** Entities are named by their place in `entities`. */
interface Document {
  roots: number[];
  entities: { type: string; state: State; values: unknown; original?: unknown }[];
  links: { relation: string; from: number; to: number; present: boolean; stored: boolean }[];
}

export function serialize(graph: Graph): string {
  const places = new Map(graphOf(graph).map((tracker, place) => [tracker, place]));
  const document: Document = {
    roots: [graph].flat().map((root) => places.get(trackerOf(root)) as number),
    entities: [],
    links: [],
  };
  const written = new Set<object>();
  for (const [{ type, state, values, original, links }, from] of places) {
    const before = state === "unchanged" ? undefined : original && encode(Object.fromEntries(original));
    document.entities.push({ type: type.name, state, values: encode(Object.fromEntries(values)), original: before });
    for (const [end, others] of links) {
      for (const [other, link] of others) {
        const to = places.get(other);
        if (to !== undefined && !written.has(link)) document.links.push({ relation: end.id, from, to, ...link });
        written.add(link);
      }
    }
  }
  return JSON.stringify(document);
}

/** `type` is the class that the root must have. */
export function deserialize<Item extends Entity>(json: string, type: abstract new () => Item): Item {
  const [root, ...rest] = deserializeList(json, type);
  if (!root || rest.length > 0) throw new TypeError("Expected a graph with one root. For a list, use deserializeList.");
  return root;
}

/** Only the model's own types and properties are read, whatever the text holds. */
export function deserializeList<Item extends Entity>(json: string, type: abstract new () => Item): Item[] {
  const document = JSON.parse(json) as Document | null;
  if (!document || ![document.roots, document.entities, document.links].every(Array.isArray)) {
    throw new TypeError("Expected the JSON that serialize gives.");
  }
  const trackers = document.entities.map(restore);
  const at = (place: number) => trackerOf(trackers[place]?.object);
  for (const { relation, from, to, present, stored } of document.links) {
    const end: End | undefined = at(from).type.ends.find(({ id }) => id === relation);
    if (!end) throw new TypeError(`${at(from).type.name} has no relation ${relation}.`);
    if (present) at(from).link(end, at(to));
    at(from).linkTo(end, at(to)).stored = stored === true;
  }
  return document.roots.map((place) => {
    const { object, type: found } = at(place);
    if (object instanceof type) return object;
    throw new TypeError(`Expected ${type.name} at the root, but found ${found.name}.`);
  });
}

function restore({ type: name, state, values, original }: Document["entities"][number]): Tracker {
  const type = types.get(name);
  if (!type || type.abstract) throw new TypeError(`The model has no entity ${name} that can be made.`);
  const known = (encoded: unknown) => {
    const row = Object(decode(encoded)) as object;
    return new Map(type.properties.map((property) => [property, cell(row, property)]));
  };
  const tracker = trackerOf(new type.class());
  for (const [property, value] of known(values)) if (value !== undefined) tracker.set(property, value);
  tracker.original = state === "unchanged" ? tracker.snapshot() : original === undefined ? undefined : known(original);
  tracker.deleted = state === "deleted";
  return tracker;
}
