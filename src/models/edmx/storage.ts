import { groupBy, lastOfEachName } from "../draft.js";
import type { Entity, Storage } from "../model.js";
import type { Conceptual } from "./conceptual.js";
import { attribute, below, children, Declarations, type XmlElement } from "./document.js";
import { generationOf } from "./properties.js";

interface Fragment {
  entity: Entity;
  /** `IsTypeOf(T)` maps the types derived from T too. */
  inherited: boolean;
  element: XmlElement;
}

/** Sets where each entity is stored, and returns the path of each table in the database. */
export function addStorage(model: Conceptual): Map<string, string[]> {
  const { document, hierarchy } = model;
  const store = new Declarations(document, model.storeSchemas);
  const sets = model.storeSchemas.flatMap((schema) => below(schema, "EntityContainer", "EntitySet"));
  const tables = new Map(sets.map((set) => [document.required(set, "Name"), set]));
  const fragments = groupBy(fragmentsOf(model), ({ entity }) => entity);
  const bases = new Set(model.entities.map(({ base }) => base));

  for (const entity of model.entities) {
    const lineage = hierarchy.lineage(entity);
    const own = lineage
      .flatMap((type) => fragments.get(type) ?? [])
      .filter((fragment) => fragment.inherited || fragment.entity === entity)
      .map(({ element }) => element);
    entity.storage = [...groupBy(own, (element) => document.required(element, "StoreEntitySet"))].map(
      ([table, parts]) => ({
        table,
        columns: lastOfEachName(parts.flatMap((part) => mappedColumns(model, part, []))),
        discriminators: discriminatorsOf(parts),
      }),
    );
    if (own.length === 0 && !(entity.abstract && fragments.size > 0)) {
      entity.storage = [byConvention(model, entity, lineage.length > 1 || bases.has(entity.name))];
    }

    const stored = entity.storage.flatMap(({ table }) => tables.get(table) ?? []);
    entity.view = stored.some((set) => attribute(set, "Type") === "Views" || children(set, "DefiningQuery").length > 0);
    for (const { table, columns } of entity.storage) {
      const set = tables.get(table);
      const row = set && store.find(set, document.required(set, "EntityType"), "EntityType");
      // EDMX 1 marks generated values in the storage model only.
      for (const column of children(row, "Property")) {
        const path = columns.find(({ name }) => name === attribute(column, "Name"))?.path ?? [];
        Object.assign(hierarchy.along(entity, path).at(-1) ?? {}, generationOf(column));
      }
    }
    if (entity.view) for (const property of entity.properties) property.readonly = true;
  }
  return new Map([...tables].map(([name, set]) => [name, pathOf(set, attribute(set, "Table") ?? name)]));
}

/** `dbo` is SQL Server's default schema. */
export function pathOf(element: XmlElement, name: string): string[] {
  const schema = attribute(element, "Schema");
  return schema && schema !== "dbo" ? [schema, name] : [name];
}

function fragmentsOf(model: Conceptual): Fragment[] {
  const setMappings = model.mapped("EntitySetMapping");
  return [...setMappings, ...setMappings.flatMap((set) => children(set, "EntityTypeMapping"))].flatMap((mapping) => {
    const elements = attribute(mapping, "StoreEntitySet") ? [mapping] : children(mapping, "MappingFragment");
    const names = attribute(mapping, "TypeName")?.split(";") ?? [];
    return names
      .filter((name) => name.trim())
      .flatMap((name) => {
        const base = /^\s*IsTypeOf\((.*)\)\s*$/.exec(name)?.[1];
        const entity = model.entity(mapping, base ?? name);
        return elements.map((element) => ({ entity, inherited: base !== undefined, element }));
      });
  });
}

function mappedColumns(model: Conceptual, parent: XmlElement, above: string[]): Storage["columns"] {
  const nested = children(parent, "ComplexTypeMapping").flatMap((mapping) => mappedColumns(model, mapping, above));
  const own = children(parent, "ScalarProperty", "ComplexProperty").flatMap((member) => {
    const [name, path] = [attribute(member, "ColumnName"), [...above, model.document.required(member, "Name")]];
    return name === undefined ? mappedColumns(model, member, path) : [{ name, path }];
  });
  return [...own, ...nested];
}

/** A derived type's condition replaces that of its base. */
function discriminatorsOf(fragments: XmlElement[]): Storage["discriminators"] {
  const conditions = fragments
    .flatMap((fragment) => children(fragment, "Condition"))
    .flatMap((condition) => {
      const [column, value] = [attribute(condition, "ColumnName"), attribute(condition, "Value")];
      return column === undefined || value === undefined ? [] : [[column, { column, value }] as const];
    });
  return [...new Map(conditions).values()];
}

/** With no mapping, as Entity Framework would store it: a table for each hierarchy, and `Address_City`. */
function byConvention({ hierarchy }: Conceptual, entity: Entity, inHierarchy: boolean): Storage {
  const columnsOf = (type: Entity, above: string[]): Storage["columns"] =>
    hierarchy.properties(type).flatMap(({ name, complexType }) => {
      const [path, complex] = [[...above, name], hierarchy.get(complexType)];
      return complex ? columnsOf(complex, path) : [{ name: path.join("_"), path }];
    });
  const [root = entity] = hierarchy.lineage(entity);
  return {
    table: root.setName ?? root.name,
    columns: columnsOf(entity, []),
    discriminators: inHierarchy ? [{ column: "Discriminator", value: entity.name }] : [],
  };
}
