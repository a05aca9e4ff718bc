import { columnOf, type Constraint, named, refuse, type Table } from "../catalog.js";
import type { Declared } from "../references.js";

export function isIndex({ kind }: Constraint): boolean {
  return kind === "primary" || kind === "unique" || kind === "index";
}

/** Names them as the server does, since later statements drop them by those names. */
export function addConstraints(table: Table, declared: Declared[]): void {
  const added = declared.flatMap(({ isOptional, ...item }) => {
    const constraint = { ...item, name: "", columns: item.columns.map((name) => columnOf(table, name)) };
    const rivals = table.constraints.filter((other) =>
      isIndex(constraint) ? isIndex(other) && !other.isImplied : other.kind === item.kind,
    );
    constraint.name =
      item.kind === "primary"
        ? "PRIMARY"
        : (item.name ?? (item.kind === "foreign" ? nextKeyName(table) : freeIndexName(table, constraint)));
    if (named(rivals, constraint.name)) {
      return isOptional ? [] : refuse(`the table "${table.name}" already has a key "${constraint.name}"`);
    }
    if (isIndex(constraint))
      table.constraints = table.constraints.filter((other) => !other.isImplied || !covers(constraint, other));
    table.constraints.push(constraint);
    return [{ constraint, name: item.name }];
  });
  for (const { constraint, name } of added.filter((item) => item.constraint.kind === "foreign")) {
    const serving = table.constraints.find((other) => isIndex(other) && covers(other, constraint));
    // An index that an earlier key implied gives way to that of the new key.
    if (serving && !(serving.isImplied && serving.columns.length === constraint.columns.length)) continue;
    table.constraints = table.constraints.filter((other) => other !== serving);
    table.constraints.push({
      kind: "index",
      name: name ?? freeIndexName(table, constraint),
      columns: constraint.columns,
      isImplied: true,
    });
  }
}

function covers(index: Constraint, { columns }: Constraint): boolean {
  return columns.every((column, position) => index.columns[position] === column);
}

function freeIndexName(table: Table, index: Constraint): string {
  const stem = index.columns[0]?.name ?? "functional_index";
  const others = table.constraints.filter((other) => isIndex(other) && !(other.isImplied && covers(index, other)));
  let name = stem;
  for (let count = 2; named(others, name); count++) name = `${stem}_${count}`;
  return name;
}

function nextKeyName(table: Table): string {
  const prefix = `${table.name}_ibfk_`;
  const numbers = table.constraints.map(
    ({ name }) => (name.startsWith(prefix) && Number(name.slice(prefix.length))) || 0,
  );
  return `${prefix}${Math.max(0, ...numbers) + 1}`;
}
