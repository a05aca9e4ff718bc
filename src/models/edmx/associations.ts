import { groupBy } from "../draft.js";
import type { Entity, KeyColumns, Relation } from "../model.js";
import { columnNames } from "../tables.js";
import type { Conceptual } from "./conceptual.js";
import { attribute, below, children, documentation, type XmlElement } from "./document.js";

interface End {
  role: string;
  entity: Entity;
  multiplicity: string;
  element: XmlElement;
  /** The navigation property that starts from this end. */
  navigation?: string;
}

type Link = Pick<Relation, "dependent" | "foreignKey" | "columns" | "references" | "onDelete" | "through">;

/** Adds a relation for each navigation property, and to the storage the foreign keys that no property shows. */
export function addRelations(model: Conceptual): void {
  const { document, declarations } = model;
  const mappings = new Map(
    model.mapped("AssociationSetMapping").map((mapping) => [associationOf(model, mapping), mapping]),
  );
  const ends = new Map(declarations.all("Association").map((association) => [association, endsOf(model, association)]));

  const navigations = declarations.all("EntityType").flatMap((type) =>
    children(type, "NavigationProperty").map((element) => {
      const association = declarations.resolve(element, document.required(element, "Relationship"), "Association");
      const [from, to] = ["FromRole", "ToRole"].map((role) =>
        endNamed(model, ends.get(association), element, role),
      ) as [End, End];
      const name = (from.navigation = document.required(element, "Name"));
      return { owner: model.typeOf(type), name, association, from, to, element };
    }),
  );
  const family = groupBy(
    model.entities.flatMap((entity) => model.hierarchy.lineage(entity).map((ancestor) => ({ ancestor, entity }))),
    ({ ancestor }) => ancestor,
  );
  for (const { owner, name, association, from, to, element } of navigations) {
    const mapping = mappings.get(association);
    const link = linkOf(model, association, mapping, from, to);
    const many = to.multiplicity === "*";
    const nullable = to.multiplicity === "0..1";
    const comment = documentation(element);
    owner.relations.push({ name, target: to.entity.name, many, nullable, inverse: to.navigation, ...link, comment });
    for (const { entity } of family.get((link.dependent ? from : to).entity) ?? []) {
      addColumns(entity, attribute(mapping, "StoreEntitySet"), link.columns ?? []);
    }
  }
}

function associationOf(model: Conceptual, mapping: XmlElement): XmlElement | undefined {
  const typeName = attribute(mapping, "TypeName");
  if (typeName) return model.declarations.find(mapping, typeName, "Association");
  const sets = model.containers.flatMap((container) => children(container, "AssociationSet"));
  const set = sets.find((each) => attribute(each, "Name") === attribute(mapping, "Name"));
  return set && model.declarations.find(set, model.document.required(set, "Association"), "Association");
}

function endsOf(model: Conceptual, association: XmlElement): End[] {
  const { document } = model;
  const ends = children(association, "End").map((element) => {
    const entity = model.entity(element, document.required(element, "Type"));
    const multiplicity = document.required(element, "Multiplicity");
    if (!["1", "0..1", "*"].includes(multiplicity)) {
      throw document.problem(element, `The multiplicity "${multiplicity}" must be 1, 0..1 or *.`);
    }
    return { role: attribute(element, "Role") ?? entity.name, entity, multiplicity, element };
  });
  if (ends.length !== 2) throw document.problem(association, `This association has ${ends.length} ends. Give it two.`);
  return ends;
}

function endNamed({ document }: Conceptual, ends: End[] | undefined, element: XmlElement, name: string): End {
  const role = document.required(element, name);
  const end = ends?.find((each) => each.role === role);
  if (end) return end;
  const roles = ends?.map((each) => `"${each.role}"`).join(" or ");
  throw document.problem(element, `The association has no role "${role}". Use ${roles}.`);
}

/** How the association is stored, seen from the end `from`. */
function linkOf(model: Conceptual, association: XmlElement, mapping: XmlElement | undefined, from: End, to: End): Link {
  const onDelete = (principal: End) =>
    children(principal.element, "OnDelete").some((rule) => attribute(rule, "Action") === "Cascade")
      ? "cascade"
      : undefined;
  const [held, referenced] = ["Dependent", "Principal"].map(
    (side) => below(association, "ReferentialConstraint", side)[0],
  );
  if (held && referenced) {
    const dependent = endNamed(model, [from, to], held, "Role") === from;
    const [holder, principal] = dependent ? [from, to] : [to, from];
    const [foreignKey, references] = [keyOf(model, held, holder.entity), keyOf(model, referenced, principal.entity)];
    const columns = foreignKey.map((name) => {
      return holder.entity.storage.flatMap((storage) => columnNames(storage, [name]))[0] ?? name;
    });
    return {
      dependent,
      foreignKey: dependent ? foreignKey : undefined,
      columns,
      references,
      onDelete: onDelete(principal),
    };
  }

  const table = attribute(mapping, "StoreEntitySet");
  // A mapping says which end holds the key. Otherwise it is the end that there can be more of.
  const weight = ({ multiplicity }: End) => ["1", "0..1", "*"].indexOf(multiplicity);
  const holds = (end: End, other: End) =>
    other.multiplicity !== "*" &&
    (table === undefined || end.entity.storage.some((storage) => storage.table === table));
  const [first, second] = children(association, "End")[0] === from.element ? [from, to] : [to, from];
  const holder = [second, first]
    .filter((end) => holds(end, end === from ? to : from))
    .sort((a, b) => weight(b) - weight(a))[0];
  if (!holder) {
    const prefix = (end: End) => (from.entity === to.entity ? end.role : end.entity.name);
    const [own, target] = [keyColumns(mapping, from, prefix(from)), keyColumns(mapping, to, prefix(to))];
    return { dependent: false, through: { table: table ?? model.declarations.nameOf(association), own, target } };
  }
  const principal = holder === from ? to : from;
  const key = keyColumns(mapping, principal, holder.navigation ?? principal.role);
  return { dependent: holder === from, ...key, onDelete: onDelete(principal) };
}

function keyOf({ document, hierarchy }: Conceptual, side: XmlElement, entity: Entity): string[] {
  return children(side, "PropertyRef").map((reference) => {
    const name = document.required(reference, "Name");
    if (hierarchy.along(entity, [name]).length > 0) return name;
    throw document.problem(reference, `${entity.name} has no property "${name}". Mend the name.`);
  });
}

/** The columns that hold the key of `end`: as mapped, else as Entity Framework would name them. */
function keyColumns(mapping: XmlElement | undefined, end: End, prefix: string): KeyColumns {
  const mapped = children(mapping, "EndProperty").find((each) => attribute(each, "Name") === end.role);
  const columns = end.entity.keys.map((key) => {
    const scalar = children(mapped, "ScalarProperty").find((each) => attribute(each, "Name") === key);
    return attribute(scalar, "ColumnName") ?? `${prefix}_${key}`;
  });
  return { columns, references: end.entity.keys };
}

function addColumns({ storage }: Entity, table: string | undefined, names: string[]): void {
  const missing = names.filter(
    (name) => !storage.some(({ columns }) => columns.some((column) => column.name === name)),
  );
  const holder = storage.find((each) => each.table === table) ?? storage.at(-1);
  holder?.columns.push(...missing.map((name) => ({ name, path: [] })));
}
