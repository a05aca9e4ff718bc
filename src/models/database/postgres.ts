import { groupBy, newProperty } from "../draft.js";
import type { Property } from "../model.js";
import * as sql from "./postgres-queries.js";
import { describeType } from "./postgres-types.js";
import { checkSchemas, idOf, type RoutineInfo, type Schema } from "./schema.js";
import type { TableInfo } from "./table-info.js";

interface Catalogue {
  tables: Map<number, sql.TableRow>;
  types: Map<number, sql.TypeRow>;
  columns: Map<number, sql.ColumnRow[]>;
}

/** Reads PostgreSQL 12 or later in seven queries. */
export async function readPostgres(
  query: (sql: string) => Promise<unknown[]>,
  schemas: string[] | undefined,
): Promise<Schema> {
  // As JSON text, which no driver or setting parses in its own way.
  const rows = async <Row>(select: string) => {
    const [row] = await query(`select coalesce(json_agg(found), '[]')::text as json from (${select}) found`);
    return JSON.parse((row as { json: string }).json) as Row[];
  };
  const byId = <Row extends { id: number }>(all: Row[]) => new Map(all.map((row) => [row.id, row]));
  const byOwner = <Row extends { owner: number }>(all: Row[]) => groupBy(all, ({ owner }) => owner);
  const wanted = ({ schema }: { schema: string }) => schemas?.includes(schema) ?? true;

  const present = await rows<sql.SchemaRow>(sql.SCHEMAS);
  checkSchemas(
    schemas ?? [],
    present.map(({ name }) => name),
  );
  const catalogue: Catalogue = {
    tables: byId(await rows<sql.TableRow>(sql.TABLES)),
    types: byId(await rows<sql.TypeRow>(sql.TYPES)),
    columns: byOwner(await rows<sql.ColumnRow>(sql.COLUMNS)),
  };
  const unique = byOwner(await rows<sql.UniqueRow>(sql.UNIQUE_INDEXES));
  const foreignKeys = byOwner(await rows<sql.KeyRow>(sql.FOREIGN_KEYS));
  const routines = (await rows<sql.RoutineRow>(sql.ROUTINES)).filter(wanted).map((row) => routineOf(row, catalogue));

  const tables = [...catalogue.tables.values()]
    .filter(wanted)
    .map(({ id, schema, name, view, comment }): TableInfo => ({
      schema,
      name,
      view,
      comment: comment ?? undefined,
      columns: columnsOf(id, catalogue),
      primaryKey: unique.get(id)?.find(({ primary }) => primary)?.columns ?? [],
      uniqueKeys: unique.get(id)?.map(({ columns }) => columns) ?? [],
      foreignKeys: (foreignKeys.get(id) ?? []).flatMap(({ target, columns, references, onDelete }) => {
        const table = catalogue.tables.get(target);
        return table ? [{ columns, target: idOf(table), references, onDelete }] : [];
      }),
    }));
  const used = new Set(tables.flatMap(({ columns }) => columns.map((column) => column.enum)));
  const enums = [...catalogue.types.values()]
    .filter((type) => type.labels && (wanted(type) || used.has(idOf(type))))
    .map(({ schema, name, labels, comment }) => {
      const members = (labels ?? []).map((label) => ({ name: label, value: label }));
      return { schema, name, members, comment: comment ?? undefined };
    });
  const defaultSchema = present.find(({ current }) => current)?.name ?? "";
  return { source: "postgres", defaultSchema, tables, enums, routines };
}

function columnsOf(table: number, { columns, types }: Catalogue): Property[] {
  return (columns.get(table) ?? []).map((column) => {
    const type = describeType(types, column.type, column.sourceType, column.dimensions);
    const generated = column.computed || column.identity !== "" || (column.default ?? "").startsWith("nextval(");
    const expression = column.default ?? type.default;
    return newProperty(column.name, {
      ...type,
      nullable: !column.notNull && type.nullable !== false,
      readonly: column.computed || column.identity === "a",
      generated,
      default: generated || /^NULL(::[^']*)?$/.test(expression ?? "") ? undefined : expression,
      comment: column.comment ?? type.comment,
    });
  });
}

const MODES: Record<string, Property["mode"]> = { i: "in", o: "out", b: "inout", v: "variadic" };

function routineOf(row: sql.RoutineRow, catalogue: Catalogue): RoutineInfo {
  const value = (name: string, type: number) =>
    newProperty(name, {
      ...describeType(catalogue.types, type),
      nullable: true,
      default: undefined,
      comment: undefined,
    });
  const all = row.types.map((type, index) => ({
    type,
    name: row.names?.[index] ?? "",
    mode: row.modes?.[index] ?? "i",
  }));
  const inputs = all.filter(({ mode }) => "ibv".includes(mode));
  const outputs = all
    .filter(({ mode }) => "obt".includes(mode))
    .map(({ name, type }, index) => value(name || `column${index + 1}`, type));
  const withDefaults = inputs.slice(inputs.length - row.defaults);
  const parameters = all.flatMap((parameter, index) => {
    const [mode, optional] = [MODES[parameter.mode], withDefaults.includes(parameter) || undefined];
    return mode ? [{ ...value(parameter.name || `$${index + 1}`, parameter.type), mode, optional }] : [];
  });

  const { many } = row;
  const returns = catalogue.types.get(row.returns);
  let result: RoutineInfo["result"];
  if (returns?.kind === "c") {
    const table = catalogue.tables.get(returns.table);
    result = { many, columns: columnsOf(returns.table, catalogue), row: table && idOf(table) };
  } else if (outputs.length > 1 || (outputs.length === 1 && (row.procedure || all.some(({ mode }) => mode === "t")))) {
    result = { many, columns: outputs };
  } else if (returns?.sourceType !== "void") {
    result = { many, value: value(row.name, row.returns) };
  }
  const kind = row.procedure ? "procedure" : "function";
  return { schema: row.schema, name: row.name, kind, parameters, result, comment: row.comment ?? undefined };
}
