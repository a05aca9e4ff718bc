import { suggestion } from "../diagnostics/suggest.js";
import { type Draft, Hierarchy } from "./draft.js";
import type { Entity, Relation } from "./model.js";
import { badSource } from "./options.js";
import { tablesOf } from "./tables.js";

/**
 * Applies the `names` option. A relation is renamed. A type keeps the source's name, and gets a `typeName`.
 * Gives those of the tables.
 */
export function rename(draft: Draft, names: Readonly<Record<string, string>>): Map<string, string | undefined> {
  const wanted = new Map(Object.entries(names));
  if (wanted.size === 0) return new Map();
  const known = new Set<string>();
  const lookUp = (...keys: string[]) => {
    for (const key of keys) known.add(key);
    return keys.map((key) => wanted.get(key)).find(Boolean);
  };
  const spellingsOf = ({ name, schema }: { name: string; schema?: string }) =>
    schema ? [`${schema}.${name}`, name] : [name];

  for (const item of [...draft.entities, ...draft.complexTypes, ...draft.enums])
    item.typeName = lookUp(...spellingsOf(item));
  const tables = tablesOf(draft, draft.entities);
  for (const table of tables) table.typeName = lookUp(table.path.join("."), table.name);
  for (const peers of [draft.entities, tables]) checkDistinct([...peers, ...draft.complexTypes, ...draft.enums]);

  const hierarchy = new Hierarchy(draft);
  const renamed = draft.entities.flatMap((owner) =>
    owner.relations.flatMap((relation) => {
      const name = lookUp(...spellingsOf(owner).map((spelling) => `${spelling}.${relation.name}`));
      const other = hierarchy.get(relation.target)?.relations.find((each) => each.name === relation.inverse);
      return name === undefined ? [] : [{ owner, relation, other, name }];
    }),
  );
  for (const { relation, other, name } of renamed) {
    relation.name = name;
    if (other) other.inverse = name;
  }
  for (const { owner, relation } of renamed) checkFree(hierarchy, owner, relation);

  for (const key of [...wanted.keys()].filter((name) => !known.has(name))) {
    throw badSource(
      `The option "names" has "${key}", but the model has no such type or relation.${suggestion(key, known)}`,
    );
  }
  return new Map(tables.map(({ name, typeName }) => [name, typeName]));
}

/** Names that differ only in case cannot both name a file. */
function checkDistinct(items: { name: string; typeName?: string }[]): void {
  const owners = new Map<string, string>();
  for (const { name, typeName } of items) {
    if (typeName === undefined) continue;
    const rival = owners.get(typeName.toLowerCase());
    if (rival !== undefined) throw badSource(`The option "names" gives ${typeName} to both "${rival}" and "${name}".`);
    owners.set(typeName.toLowerCase(), name);
  }
}

function checkFree(hierarchy: Hierarchy, owner: Entity, relation: Relation): void {
  const members = hierarchy.lineage(owner).flatMap(({ properties, relations }) => [...properties, ...relations]);
  if (members.some((member) => member !== relation && member.name === relation.name)) {
    throw badSource(`The option "names" gives ${owner.name} a second member named ${relation.name}. Choose another.`);
  }
}
