import { suggestion } from "../../diagnostics/suggest.js";
import { type Draft, groupBy, newEntity, sortedBy } from "../draft.js";
import type { Enum, Model, Property, Routine } from "../model.js";
import { badSource } from "../options.js";
import { plainStorage } from "../tables.js";
import { addRelations } from "./relations.js";
import type { TableInfo } from "./table-info.js";

/** What is read from a database's catalogue. */
export interface Schema {
  source: Model["source"];
  /** Names in this schema need no qualifier. */
  defaultSchema: string;
  tables: TableInfo[];
  enums: (Enum & { schema: string })[];
  routines: RoutineInfo[];
}

/** Here `result.row` is an `idOf`. */
export type RoutineInfo = Omit<Routine, "path"> & { schema: string };

export function idOf(item: { schema: string; name: string }): string {
  return JSON.stringify([item.schema, item.name]);
}

/** A misspelled schema would otherwise give an empty model, and delete all that was generated from it. */
export function checkSchemas(wanted: string[], present: string[]): void {
  for (const name of wanted.filter((candidate) => !present.includes(candidate))) {
    throw badSource(`The database has no schema "${name}" that this user can see.${suggestion(name, present)}`);
  }
}

export function draftOf(schema: Schema): Draft {
  const ordered = <Item extends { schema: string; name: string }>(items: Item[], tieBreak?: (item: Item) => string) =>
    sortedBy(items, (item) => [item.name, item.schema, tieBreak?.(item)].join("\0"));
  const pathOf = (item: { schema: string; name: string }) =>
    item.schema === schema.defaultSchema ? [item.name] : [item.schema, item.name];

  const names = new Map<string, string>();
  for (const namesakes of groupBy([...schema.tables, ...schema.enums], ({ name }) => name).values()) {
    for (const item of namesakes) names.set(idOf(item), namesakes.length > 1 ? pathOf(item).join(".") : item.name);
  }
  const nameOf = (id: string | undefined) => (id === undefined ? undefined : names.get(id));
  const resolved = (property: Property): Property => ({ ...property, enum: nameOf(property.enum) });

  const tables = ordered(schema.tables).map((table) => {
    const name = nameOf(idOf(table)) ?? table.name;
    const entity = newEntity(name, {
      schema: table.schema === schema.defaultSchema ? undefined : table.schema,
      view: table.view,
      keys: table.primaryKey,
      uniqueKeys: otherUniqueKeys(table),
      comment: table.comment,
      properties: table.columns.map((column) => ({ ...resolved(column), readonly: column.readonly || table.view })),
      storage: plainStorage(name, table.columns),
    });
    return { table, entity };
  });
  addRelations(new Map(tables.map((pair) => [idOf(pair.table), pair])));

  const signature = (routine: RoutineInfo) => [routine.kind, ...routine.parameters.map((p) => p.sourceType)].join();
  return {
    source: schema.source,
    entities: tables.map(({ entity }) => entity),
    complexTypes: [],
    enums: ordered(schema.enums).map((item) => ({
      name: nameOf(idOf(item)) ?? item.name,
      members: item.members,
      comment: item.comment,
    })),
    functions: ordered(schema.routines, signature).map(({ result, ...routine }) => ({
      name: routine.name,
      path: pathOf(routine),
      kind: routine.kind,
      parameters: routine.parameters.map(resolved),
      result: result && {
        many: result.many,
        value: result.value && resolved(result.value),
        columns: result.columns?.map(resolved),
        row: nameOf(result.row),
      },
      comment: routine.comment,
    })),
    tablePaths: new Map(tables.map(({ table, entity }) => [entity.name, pathOf(table)])),
  };
}

/** An index on an expression has a part with no name, and says nothing about the columns alone. */
function otherUniqueKeys({ primaryKey, uniqueKeys }: TableInfo): string[][] | undefined {
  const distinct = new Map(uniqueKeys.filter((key) => !key.includes("")).map((key) => [JSON.stringify(key), key]));
  distinct.delete(JSON.stringify(primaryKey));
  return distinct.size > 0 ? sortedBy([...distinct.values()], String) : undefined;
}

/** The length, or the precision and scale, in a type such as `varchar(40)` or `numeric(10,2)`. */
export function sizeOf(sqlType: string): Pick<Property, "maxLength" | "precision" | "scale"> {
  const [, name = "", size, scale] = /^([\w ]+?)\s*\(\s*(\d+)\s*(?:,\s*(-?\d+)\s*)?\)[\w ]*$/.exec(sqlType) ?? [];
  if (/char|text|clob|binary/i.test(name)) return { maxLength: Number(size) };
  return /^(numeric|decimal)$/i.test(name) ? { precision: Number(size), scale: Number(scale ?? 0) } : {};
}
