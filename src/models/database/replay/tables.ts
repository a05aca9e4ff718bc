import { newProperty } from "../../draft.js";
import type { Property } from "../../model.js";
import { checkSchemas, idOf, type Schema } from "../schema.js";
import type { TableInfo } from "../table-info.js";
import { type Catalog, type Column, type Constraint, named, type Table } from "./catalog.js";

export type Describe = (column: Column) => Partial<Property> & Pick<Property, "type" | "sourceType">;

export function propertyOf(column: Column, describe: Describe): Property {
  return newProperty(column.name, {
    nullable: column.nullable,
    readonly: Boolean(column.computed),
    generated: Boolean(column.computed || column.identity),
    default: column.default,
    comment: column.comment || undefined,
    ...(column.type ? describe(column) : { type: "unknown", sourceType: "" }),
  });
}

/** The tables and views, as a server would list them. */
function tablesOf(catalog: Catalog, describe: Describe): TableInfo[] {
  const namesOf = ({ columns }: Constraint) => columns.map(({ name }) => name);
  const primaryKeyOf = (table: Table | undefined) =>
    table?.constraints.filter(({ kind }) => kind === "primary").flatMap(namesOf) ?? [];
  return catalog.tables
    .filter((table) => !table.isTemporary)
    .map((table) => ({
      schema: table.schema,
      name: table.name,
      view: table.view !== undefined,
      comment: table.comment || undefined,
      columns: table.columns.map((column) => propertyOf(column, describe)),
      primaryKey: primaryKeyOf(table),
      uniqueKeys: table.constraints.filter(({ kind, isPartial }) => kind === "unique" && !isPartial).map(namesOf),
      foreignKeys: table.constraints.flatMap((key) => {
        if (!key.target) return [];
        const target = catalog.find(key.target) ?? catalog.find(key.target, false);
        return {
          columns: namesOf(key),
          target: idOf(target ?? key.target),
          references:
            key.references?.map((name) => named(target?.columns ?? [], name)?.name ?? name) ?? primaryKeyOf(target),
          onDelete: key.onDelete ?? "",
        };
      }),
      unreadable: table.unreadable,
    }));
}

/** What is in those schemas, or in all. */
export function contentsOf(
  catalog: Catalog,
  describe: Describe,
  schemas: string[] | undefined,
): Pick<Schema, "tables" | "routines"> {
  if (schemas) checkSchemas(schemas, [...catalog.schemas]);
  const isWanted = ({ schema }: { schema: string }) => schemas?.includes(schema) ?? true;
  return { tables: tablesOf(catalog, describe).filter(isWanted), routines: catalog.routines.filter(isWanted) };
}

/** A text that differs when the model would, comments aside. */
export function outlineOf({ tables, routines }: Catalog): string {
  const ofColumn = (column: Column) =>
    [column.name, column.type, column.nullable, column.default, column.identity, column.computed].join();
  const ofKey = ({ kind, columns, isPartial, target, references, onDelete }: Constraint) =>
    kind === "index" || kind === "check" || kind === "default" || isPartial
      ? []
      : [kind, columns.map(({ name }) => name), target?.schema, target?.name, references, onDelete].join();
  const lines = [
    ...tables
      .filter((table) => !table.isTemporary)
      .map(({ schema, name, columns, constraints }) => [
        schema,
        name,
        columns.map(ofColumn),
        constraints.flatMap(ofKey).sort(),
      ]),
    ...routines.map(({ schema, name, parameters }) => [
      schema,
      name,
      parameters.map((item) => `${item.name} ${item.sourceType}`),
    ]),
  ];
  return lines.map(String).sort().join("\n");
}
