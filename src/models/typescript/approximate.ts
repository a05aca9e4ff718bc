import { type Draft, groupBy, type Hierarchy } from "../draft.js";

/**
 * A property is approximate if it names a type that the model describes only in part. So is a type with such a
 * property, unless it is exported, since generated code can then take the property's type from the source.
 */
export function markApproximate({ entities, complexTypes }: Draft, hierarchy: Hierarchy, partial: string[]): void {
  const pairs = [...entities, ...complexTypes].flatMap((owner) =>
    hierarchy.properties(owner).map((property) => ({ owner, property })),
  );
  const users = groupBy(
    pairs.flatMap((pair) => (pair.property.uses ?? []).map((used) => ({ used, ...pair }))),
    ({ used }) => used,
  );
  // The loop also visits what is added on the way.
  const names = new Set(partial);
  for (const { owner, property } of pairs) if (property.approximate && !owner.origin) names.add(owner.name);
  for (const name of names) {
    for (const { owner, property } of users.get(name) ?? []) {
      property.approximate = true;
      if (!owner.origin) names.add(owner.name);
    }
  }
}
