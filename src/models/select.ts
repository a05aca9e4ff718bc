import { suggestion } from "../diagnostics/suggest.js";
import { type Draft, Hierarchy, lastOfEachName, propertiesOfRoutine } from "./draft.js";
import type { Entity, Property } from "./model.js";
import { badSource, listOf, type ModelOptions, type Pattern } from "./options.js";

type Named = { name: string; schema?: string; path?: string[] };

/** Applies `include` and `exclude`. What is left never refers to what is gone. */
export function select(draft: Draft, options: ModelOptions): Draft {
  if (options.include === undefined && options.exclude === undefined) return draft;
  const everything: Named[] = [...draft.entities, ...draft.complexTypes, ...draft.enums, ...draft.functions];
  for (const pattern of listOf(options.include).filter((candidate) => !everything.some(matcher(candidate)))) {
    const near = suggestion(
      String(pattern),
      everything.map(({ name }) => name),
    );
    throw badSource(`The option "include" names "${String(pattern)}", which matches nothing in the model.${near}`);
  }
  const wanted = isWanted(options);
  const hierarchy = new Hierarchy(draft);
  const functions = draft.functions.filter(wanted);
  const kept = new Set(everything.filter(wanted).map(({ name }) => name));

  // A set visits what is added to it on the way, so this follows uses to any depth.
  const needed = new Set([...kept, ...functions.flatMap(propertiesOfRoutine).flatMap(namesIn)]);
  for (const name of needed) {
    const type = hierarchy.get(name);
    for (const used of type ? hierarchy.properties(type).flatMap(namesIn) : []) needed.add(used);
  }

  const entities = new Set(draft.entities.filter(wanted));
  const complexTypes = new Set([
    ...draft.complexTypes.filter(({ name }) => needed.has(name)),
    ...draft.entities.filter((entity) => needed.has(entity.name) && !kept.has(entity.name)),
  ]);
  const entityNames = new Set([...entities].map(({ name }) => name));
  const trimAll = (types: Set<Entity>) => [...types].map((type) => trim(type, types, entityNames, hierarchy));
  return {
    ...draft,
    entities: trimAll(entities),
    complexTypes: trimAll(complexTypes).map((type) => ({ ...type, relations: [], storage: [] })),
    enums: draft.enums.filter(({ name }) => needed.has(name)),
    functions,
  };
}

export function isWanted({ include, exclude }: ModelOptions): (item: Named) => boolean {
  const [included, excluded] = [listOf(include).map(matcher), listOf(exclude).map(matcher)];
  return (item) =>
    (include === undefined || included.some((matches) => matches(item))) && !excluded.some((matches) => matches(item));
}

/** Takes over the members of bases that are gone, and drops relations to entities that are gone. */
function trim(type: Entity, peers: Set<Entity>, entityNames: Set<string>, hierarchy: Hierarchy): Entity {
  const lineage = hierarchy.lineage(type);
  const baseIndex = lineage.findLastIndex((ancestor) => ancestor !== type && peers.has(ancestor));
  const merged = lineage.slice(baseIndex + 1);
  // The other end of an inherited relation led to the base, and went with it.
  const inherited = merged
    .slice(0, -1)
    .flatMap(({ relations }) => relations.map((end) => ({ ...end, inverse: undefined })));
  return {
    ...type,
    base: lineage[baseIndex]?.name,
    properties: lastOfEachName(merged.flatMap(({ properties }) => properties)),
    relations: [...inherited, ...type.relations].filter(({ target }) => entityNames.has(target)),
  };
}

function matcher(pattern: Pattern): (item: Named) => boolean {
  const expression = typeof pattern === "string" ? wildcards(pattern) : pattern;
  return ({ name, schema, path }) =>
    [name, schema === undefined ? name : `${schema}.${name}`, path?.join(".") ?? name].some(
      (spelling) => spelling.search(expression) >= 0,
    );
}

function wildcards(pattern: string): RegExp {
  const escaped = pattern.replace(/[\\^$.+()[\]{}|]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("?", ".").replace(/\*+/g, ".*")}$`, "isu");
}

function namesIn(property: Property): string[] {
  return [property.uses ?? [], property.enum ?? []].flat();
}
