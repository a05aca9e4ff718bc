// Writes a graph of tracked entities through Kysely.
import type { Kysely } from "kysely";
import { KyselyStore } from "./kysely-store.js";
import { cell, fingerprint, pick, type Row, type Store } from "./tables.js";
import { batch, type End, graphOf, type Tracker, type Type } from "./tracker.js";
import { acceptChanges, type Graph } from "./tracking.js";
import { same } from "./values.js";

/** A row was changed or deleted by someone else since it was read. */
export class ConflictError extends Error {
  override readonly name = "ConflictError";
}

/**
 * Writes all changes in one transaction, in an order that the foreign keys allow. Afterwards the entities hold the
 * values that the database chose, and are unchanged. If it fails, neither the database nor the graph has changed.
 */
export async function applyChanges<Database, Roots extends Graph>(db: Kysely<Database>, graph: Roots): Promise<Roots> {
  const steps = new Map(graphOf(graph).map((tracker) => [tracker, new Step(tracker)]));
  addWaits(steps);
  await new KyselyStore(db).transaction(async (store) => {
    await writeLinks(store, steps, false);
    await writeRows(store, [...steps.values()]);
    await writeLinks(store, steps, true);
  });
  batch(() => {
    for (const step of steps.values()) step.teachEntity();
    acceptChanges(graph);
  });
  return graph;
}

/** The values of an entity's columns. A key is a path of properties, so for a plain property it is the name. */
type Cells = Map<string, unknown>;
type Storage = Type["storage"][number];
const keyOf = (path: string[]) => path.join("\0");

/** The writing of one entity. */
class Step {
  readonly tracker: Tracker;
  readonly now: Cells;
  /** What the database holds at this point. */
  stored: Cells | undefined;
  /** What must be written first. `end` holds the foreign key between the two. */
  readonly waits: { step: Step; end: End }[] = [];
  readonly #learned = new Map<string[], unknown>();

  constructor(tracker: Tracker) {
    const paths = tracker.type.storage.flatMap(({ columns }) => columns.map(({ path }) => path));
    const flatten = (values: Map<string, unknown>): Cells => {
      const row = Object.fromEntries(values);
      return new Map(paths.map((path) => [keyOf(path), valueAt(row, path)]));
    };
    this.tracker = tracker;
    this.now = flatten(tracker.values);
    this.stored = tracker.original && flatten(tracker.original);
  }

  /** Inserts or updates the rows to hold `cells`, with the properties in `emptied` as null. */
  async write(store: Store, cells: Cells, emptied: string[] = []): Promise<void> {
    const { stored, tracker } = this;
    const values = new Map([...cells, ...emptied.map((name) => [name, null] as const)]);
    if (!stored && tracker.type.storage.length === 0) throw new Error(`${tracker.type.name} is mapped to no table.`);
    for (const storage of tracker.type.storage) {
      const { table, discriminators } = storage;
      const columns = columnsOf(storage);
      const changed = columns.filter(
        ({ key }) => values.get(key) !== undefined && !(stored && same(values.get(key), stored.get(key))),
      );
      if (table.view && (!stored || changed.length > 0))
        throw new Error(`${table.name} is a view, and cannot be written.`);
      const written = changed.filter(({ readonly }) => !readonly);
      const missing = written.find(({ key, nullable }) => !nullable && values.get(key) === null);
      if (missing)
        throw new Error(
          `${table.name}.${missing.name} is required. Give it a value or a related entity, or use markDeleted.`,
        );
      if (stored && written.length === 0) continue;

      const row = Object.fromEntries(written.map(({ name, key }) => [name, values.get(key)]));
      let result: Row | undefined;
      if (stored) {
        const where = this.#identity(storage, stored);
        this.#expectRow(await store.update(table, where, row));
        if (columns.some(({ readonly }) => readonly))
          [result] = await store.select(table, pick({ ...where, ...row }, table.keys));
      } else {
        result = await store.insert(table, { ...row, ...Object.fromEntries(discriminators) });
      }
      for (const { name, key, path, readonly } of result ? columns : []) {
        if (!readonly && (stored || values.get(key) !== undefined)) continue;
        const value = cell(result ?? {}, name);
        for (const each of [values, cells]) each.set(key, value);
        this.#learned.set(path, value);
      }
    }
    this.stored = values;
  }

  async delete(store: Store): Promise<void> {
    const { stored, tracker } = this;
    if (!stored) return;
    // Also the links that were never loaded.
    for (const end of tracker.type.ends) if (end.join) await store.delete(end.join.table, joinCells(end, stored));
    for (const storage of [...tracker.type.storage].reverse()) {
      this.#expectRow(await store.delete(storage.table, this.#identity(storage, stored)));
    }
  }

  /** Copies the keys that the principals were given. */
  takeKeys(): void {
    for (const { step, end } of this.waits) {
      for (const [index, name] of end.properties.entries())
        this.now.set(name, step.now.get(end.other.properties[index] as string));
    }
  }

  teachEntity(): void {
    for (const [path, value] of this.tracker.deleted ? [] : this.#learned) {
      const holder = valueAt(this.tracker.object, path.slice(0, -1));
      if (holder) Reflect.set(holder, path.at(-1) as string, value);
    }
  }

  #identity(storage: Storage, stored: Cells): Row {
    const { table } = storage;
    if (table.view || table.keys.length === 0)
      throw new Error(`${table.name} is a view or has no key, so its rows cannot be changed.`);
    const columns = columnsOf(storage).filter(
      ({ name, concurrencyToken }) => concurrencyToken || table.keys.includes(name),
    );
    return { ...pick({}, table.keys), ...Object.fromEntries(columns.map(({ name, key }) => [name, stored.get(key)])) };
  }

  #expectRow(count: number): void {
    if (count === 0) throw new ConflictError(`A ${this.tracker.type.name} was changed or deleted since it was read.`);
  }
}

/** A row waits for the new row that it refers to, and a deletion for the rows that referred to it. */
function addWaits(steps: Map<Tracker, Step>): void {
  // By value too, since a foreign key may be set without its relation.
  const address = (principal: End, names: string[], cells: Cells) =>
    fingerprint([principal.id, ...names.map((name) => cells.get(name))]);
  const [coming, going] = [new Map<string, Step>(), new Map<string, Step>()];
  const isKnown = (names: string[], cells: Cells) => names.every((name) => (cells.get(name) ?? null) !== null);
  for (const step of steps.values()) {
    const [cells, index] = step.tracker.deleted ? [step.stored, going] : [step.now, coming];
    for (const end of step.tracker.type.ends.filter(({ role }) => role === "principal")) {
      if (cells && isKnown(end.properties, cells)) index.set(address(end, end.properties, cells), step);
    }
  }
  for (const step of steps.values()) {
    const { tracker, now, stored } = step;
    for (const end of tracker.type.ends.filter(({ role }) => role === "dependent")) {
      const former = stored && going.get(address(end.other, end.properties, stored));
      // MySQL refuses to delete even a row that refers only to itself.
      if (former !== step || end.nullable.length > 0) former?.waits.push({ step, end });

      const [linked] = tracker.related(end);
      const principal = linked ? steps.get(linked) : coming.get(address(end.other, end.properties, now));
      if (!principal || tracker.deleted || (principal === step && isKnown(end.properties, now))) continue;
      const isReady =
        principal.stored &&
        end.other.properties.every((name) => same(principal.now.get(name), principal.stored?.get(name)));
      if (!isReady) step.waits.push({ step: principal, end });
    }
  }
}

/** Deletions go as early as they can and inserts as late, so that a new row can take the unique key of an old one. */
async function writeRows(store: Store, steps: Step[]): Promise<void> {
  const pending = new Set(steps);
  const unmet = ({ waits }: Step) => waits.filter(({ step }) => pending.has(step));
  const unfinished: Step[] = [];
  while (pending.size > 0) {
    const ready = [...pending].filter((step) => unmet(step).length === 0);
    // In a cycle, a foreign key that may be null is left empty for a while.
    const breakable = () =>
      [...pending].filter((step) => unmet(step).every(({ end }) => end.nullable.length > 0)).slice(0, 1);
    const choices = [ready.filter(({ tracker }) => tracker.deleted), ready.filter(({ stored }) => stored), ready];
    const next = choices.find(({ length }) => length > 0) ?? breakable();
    if (next.length === 0) throw new Error("These entities need each other in a cycle of required foreign keys.");

    for (const step of next) {
      const broken = unmet(step);
      if (step.tracker.deleted) {
        for (const { step: holder, end } of broken) await holder.write(store, holder.stored as Cells, end.nullable);
        await step.delete(store);
      } else {
        step.takeKeys();
        await step.write(
          store,
          step.now,
          broken.flatMap(({ end }) => end.nullable),
        );
        if (broken.length > 0) unfinished.push(step);
      }
      pending.delete(step);
    }
  }
  for (const step of unfinished) {
    step.takeKeys();
    await step.write(store, step.now);
  }
}

/** Inserts the rows of the join tables that are new, or deletes those that are undone. */
async function writeLinks(store: Store, steps: Map<Tracker, Step>, added: boolean): Promise<void> {
  const done = new Set<object>();
  for (const [tracker, step] of steps) {
    for (const [end, links] of tracker.links) {
      for (const [other, link] of links) {
        const [own, target] = [step.stored, steps.get(other)?.stored];
        if (!end.join || !own || !target || link.present !== added || link.stored === added || done.has(link)) continue;
        done.add(link);
        const row = { ...joinCells(end, own), ...joinCells(end.other, target) };
        await (added ? store.insert(end.join.table, row) : store.delete(end.join.table, row));
      }
    }
  }
}

function joinCells({ join, properties }: End, cells: Cells): Row {
  return Object.fromEntries(properties.map((name, index) => [join?.columns[index], cells.get(name)]));
}

function columnsOf({ table, columns }: Storage) {
  return columns.map(({ name, path }) => ({
    ...table.columns.find((column) => column.name === name),
    name,
    path,
    key: keyOf(path),
  }));
}

function valueAt(root: object, path: string[]): unknown {
  return path.reduce<unknown>(
    (value, name) => (value === null || value === undefined ? value : cell(value, name)),
    root,
  );
}
