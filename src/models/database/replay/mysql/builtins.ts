import { sizeOf } from "../../schema.js";
import type { Catalog, Constraint, Table, Value } from "../catalog.js";
import type { Builtins, SystemView } from "../evaluator.js";
import { isIndex } from "./constraints.js";

const CONSTRAINT_TYPES: Record<string, string> = {
  primary: "PRIMARY KEY",
  unique: "UNIQUE",
  foreign: "FOREIGN KEY",
  check: "CHECK",
};

/** As much of `information_schema` as the catalogue can tell. */
export function builtinsOf(catalog: Catalog): Builtins {
  const perTable = (columns: string, rowsOf: (table: Table) => Value[][]): SystemView => ({
    columns: `table_schema table_name ${columns}`,
    rows: () =>
      catalog.tables.flatMap((table) =>
        table.isTemporary ? [] : rowsOf(table).map((row) => [table.schema, table.name, ...row]),
      ),
  });
  const perConstraint = (columns: string, rowsOf: (constraint: Constraint) => Value[][]) =>
    perTable(`constraint_schema constraint_name ${columns}`, ({ schema, constraints }) =>
      constraints.flatMap((item) =>
        item.kind === "index" ? [] : rowsOf(item).map((row) => [schema, item.name, ...row]),
      ),
    );
  const views = {
    schemata: { columns: "schema_name", rows: () => [...catalog.schemas].map((name) => [name]) },
    tables: perTable("table_type table_comment", ({ view, comment = "" }) => [[view ? "VIEW" : "BASE TABLE", comment]]),
    views: perTable("is_view#", ({ view }) => (view ? [[1]] : [])),
    columns: perTable(
      "column_name ordinal_position# column_default is_nullable data_type column_type character_maximum_length# numeric_precision# numeric_scale# column_key extra column_comment",
      (table) =>
        table.columns.map((column, index) => {
          const { maxLength, precision, scale } = sizeOf(column.type);
          const leads = table.constraints.filter(({ kind, columns }) =>
            kind === "primary" ? columns.includes(column) : columns[0] === column,
          );
          const key = leads.some(({ kind }) => kind === "primary")
            ? "PRI"
            : leads.some(({ kind, columns }) => kind === "unique" && columns.length === 1)
              ? "UNI"
              : leads.length > 0
                ? "MUL"
                : "";
          const capacity = { tinytext: 2 ** 8, text: 2 ** 16, mediumtext: 2 ** 24, longtext: 2 ** 32 }[
            column.type.replace("blob", "text")
          ];
          return [
            column.name,
            index + 1,
            column.default?.replace(/^'(.*)'$/s, "$1"),
            column.nullable ? "YES" : "NO",
            /^\w*/.exec(column.type)?.[0],
            column.type,
            capacity ? capacity - 1 : maxLength,
            precision,
            scale,
            key,
            column.identity ? "auto_increment" : "",
            column.comment ?? "",
          ];
        }),
    ),
    statistics: perTable("index_schema index_name non_unique# seq_in_index# column_name", ({ schema, constraints }) =>
      constraints
        .filter(isIndex)
        .flatMap(({ name, kind, columns }) =>
          (columns.length > 0 ? columns : [undefined]).map((column, index) => [
            schema,
            name,
            Number(kind === "index"),
            index + 1,
            column?.name,
          ]),
        ),
    ),
    table_constraints: perConstraint("constraint_type", ({ kind }) => [[CONSTRAINT_TYPES[kind]]]),
    key_column_usage: perConstraint(
      "column_name ordinal_position# referenced_table_schema referenced_table_name referenced_column_name",
      ({ columns, target, references }) =>
        columns.map(({ name }, index) => [name, index + 1, target?.schema, target?.name, references?.[index]]),
    ),
    referential_constraints: perConstraint("referenced_table_name delete_rule", ({ target, onDelete = "RESTRICT" }) =>
      target ? [[target.name, onDelete]] : [],
    ),
    routines: {
      columns: "routine_schema routine_name routine_type",
      rows: () => catalog.routines.map(({ schema, name, kind }) => [schema, name, kind]),
    },
  };
  return {
    views: Object.fromEntries(Object.entries(views).map(([name, view]) => [`information_schema.${name}`, view])),
    functions: {
      DATABASE: () => catalog.schema,
      SCHEMA: () => catalog.schema,
      CONCAT: (...values) => (values.includes(null) ? null : values.join("")),
      ISNULL: (value) => Number(value === null),
    },
  };
}
