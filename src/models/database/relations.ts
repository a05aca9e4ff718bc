import { camelCase, plural, singular, snakeCase } from "../../text/index.js";
import { groupBy, sortedBy } from "../draft.js";
import type { Entity, Relation } from "../model.js";
import type { ForeignKey, TableInfo } from "./table-info.js";

interface Node {
  table: TableInfo;
  entity: Entity;
}

/** A foreign key between two tables of the model. */
interface Link {
  from: Node;
  to: Node;
  key: ForeignKey;
  /** What the target is to the holder, such as `created_by` or `album`. */
  role: string;
}

/** Turns foreign keys into relations with both ends, and join tables into many-to-many relations. */
export function addRelations(nodes: Map<string, Node>): void {
  const links = [...nodes.values()].flatMap((node) => linksFrom(node, nodes));
  const outgoing = groupBy(links, ({ from }) => from);
  const referenced = new Set(links.map(({ to }) => to));
  const joins = [...outgoing].flatMap(([node, own]) => (referenced.has(node) ? [] : joinOf(node, own)));
  for (const [{ from }] of joins) from.entity.joinTable = true;
  const add = relationAdder();

  // The ends that hold a key are named first, since their names come straight from the schema.
  const holders = links.map((link) => {
    const { from, to, key, role } = link;
    const relation = add(from, [role, `${role} ${singular(to.table.name)}`], {
      target: to.entity.name,
      many: false,
      nullable: from.table.columns.some(({ name, nullable }) => nullable && key.columns.includes(name)),
      dependent: true,
      foreignKey: key.columns,
      ...sharedBy(link),
    });
    return { link, relation };
  });

  for (const { link, relation } of holders.filter((holder) => !holder.link.from.entity.joinTable)) {
    const { from, to, key, role } = link;
    const many = ![from.table.primaryKey, ...from.table.uniqueKeys].some(
      (unique) => unique.length > 0 && unique.every((column) => key.columns.includes(column)),
    );
    const plain = (many ? plural : singular)(from.table.name);
    const ambiguous = from === to || outgoing.get(from)?.some((other) => other !== link && other.to === to);
    const family = from === to && camelCase(role) === "parent" ? [many ? "children" : "child"] : [];
    const names = [...family, ...(ambiguous ? [] : [plain]), `${role} ${plain}`];
    const fields = { target: from.entity.name, many, nullable: !many, dependent: false, ...sharedBy(link) };
    pair(relation, add(to, names, fields));
  }

  const endsOf = (ends: Link[]) => JSON.stringify(ends.map(({ to }) => to.entity.name).sort());
  const parallel = groupBy(joins, endsOf);
  const addManyToMany = (own: Link, other: Link) => {
    // `blocked_by` has no plural of its own.
    const others = /_(by|to|of|for|from|with)$/.test(other.role)
      ? `${other.role} ${plural(other.to.table.name)}`
      : plural(other.role);
    const qualified = `${singular(own.from.table.name)} ${others}`;
    const alone = parallel.get(endsOf([own, other]))?.length === 1;
    return add(own.to, alone ? [others, qualified] : [qualified], {
      target: other.to.entity.name,
      many: true,
      nullable: false,
      dependent: false,
      through: {
        table: own.from.entity.name,
        own: { columns: own.key.columns, references: own.key.references },
        target: { columns: other.key.columns, references: other.key.references },
      },
    });
  };
  for (const [left, right] of joins) pair(addManyToMany(left, right), addManyToMany(right, left));
}

/** In the order of their columns, which every database agrees on. A key declared twice counts once. */
function linksFrom(from: Node, nodes: Map<string, Node>): Link[] {
  const distinct = new Map(from.table.foreignKeys.map((key) => [JSON.stringify([key.target, key.columns]), key]));
  const position = (key: ForeignKey) =>
    key.columns.map((column) => String(from.table.columns.findIndex(({ name }) => name === column)).padStart(5));
  return sortedBy([...distinct.values()], (key) => `${position(key).join()} ${key.target}`).flatMap((key) => {
    const to = nodes.get(key.target);
    return to ? [{ from, to, key, role: roleOf(key, to.table.name) }] : [];
  });
}

/** `author_id` gives `author`, and `(ship_country, ship_code)` gives `ship`. `id` alone gives the target's name. */
function roleOf({ columns, references }: ForeignKey, targetTable: string): string {
  const target = snakeCase(singular(targetTable));
  const stems = columns.flatMap((column, index) => {
    const [name, referenced] = [snakeCase(column), snakeCase(references[index] ?? "")];
    if (columns.length > 1 && name === referenced) return [];
    if (name === `${target.replaceAll("_", "")}id`) return [target];
    const suffix = ["id", "fk", referenced].find((word) => name === word || name.endsWith(`_${word}`));
    return [suffix ? name.slice(0, -suffix.length).replace(/_$/, "") : name.replace(/^(id|fk)_/, "")];
  });
  const [first = [], ...rest] = stems.map((stem) => stem.split("_"));
  const differing = first.findIndex((word, index) => rest.some((words) => words[index] !== word));
  return (differing < 0 ? first : first.slice(0, differing)).join("_") || singular(targetTable);
}

/** A join table has two foreign keys and nothing else, and allows each pair. */
function joinOf({ table }: Node, [left, right, third]: Link[]): [Link, Link][] {
  if (!left || !right || third || table.foreignKeys.length > 2) return [];
  const linking = new Set([...left.key.columns, ...right.key.columns]);
  const oneSided = (unique: string[]) =>
    unique.length > 0 && [left, right].some(({ key }) => unique.every((column) => key.columns.includes(column)));
  const distinctEnds = linking.size > Math.max(left.key.columns.length, right.key.columns.length);
  const isJoin =
    distinctEnds && linking.size === table.columns.length && ![table.primaryKey, ...table.uniqueKeys].some(oneSided);
  return isJoin ? [[left, right]] : [];
}

/** Adds a relation under the first of its names that no column or relation has. */
function relationAdder(): (node: Node, names: string[], fields: Omit<Relation, "name">) => Relation {
  const takenBy = new Map<Node, Set<string>>();
  return (node, names, fields) => {
    const taken = takenBy.get(node) ?? new Set(node.table.columns.map(({ name }) => name));
    takenBy.set(node, taken);
    const candidates = names.map((name) => camelCase(name) || "related");
    let name = candidates.find((candidate) => !taken.has(candidate));
    for (let count = 2; name === undefined || taken.has(name); count++) name = `${candidates.at(-1)}${count}`;
    taken.add(name);
    const relation = { name, ...fields };
    node.entity.relations.push(relation);
    return relation;
  };
}

function sharedBy({ key }: Link): Pick<Relation, "columns" | "references" | "onDelete"> {
  const onDelete = (["cascade", "set null"] as const).find((rule) => rule === key.onDelete.toLowerCase());
  return { columns: key.columns, references: key.references, onDelete };
}

function pair(one: Relation, other: Relation): void {
  [one.inverse, other.inverse] = [other.name, one.name];
}
