import { sizeOf } from "../../schema.js";
import {
  type Catalog,
  type Column,
  type Constraint,
  isAt,
  named,
  type Name,
  type Table,
  type Value,
} from "../catalog.js";
import type { Builtins, SystemView } from "../evaluator.js";
import { sameName } from "../tokens.js";
import { pathIn } from "./lexer.js";
import { bytesOf, CONSTRAINT_TYPES, DESCRIPTIONS, PROPERTIES, TYPE_IDS, TYPES } from "./system-codes.js";
import { indexesOf } from "./tables.js";
import { baseOf } from "./types.js";

/** A row of `sys.objects`. */
interface SystemObject extends Name {
  id: number;
  type: string;
  parent: number;
}

/** As much of `sys`, `INFORMATION_SCHEMA` and the metadata functions as the catalogue can tell. */
export function builtinsOf(catalog: Catalog): Builtins {
  const ids = new Map<unknown, number>();
  const idOf = (item: unknown) => ids.get(item) ?? (ids.set(item, ids.size + 1).size as number);
  const isObject = (item: Constraint) => item.kind !== "index" && (item.kind !== "unique" || item.isImplied);
  let listed = { version: -1, objects: [] as SystemObject[] };
  const objects = (): SystemObject[] => {
    if (listed.version === catalog.version) return listed.objects;
    const row = (item: { name: string }, schema: string, type = "", parent = 0) => ({
      id: idOf(item),
      name: item.name,
      schema,
      type,
      parent,
    });
    const all = [
      ...catalog.tables.flatMap((table) => [
        row(table, table.schema, table.view ? "V" : "U"),
        ...table.constraints.filter(isObject).map((item) => row(item, table.schema, TYPES[item.kind], idOf(table))),
      ]),
      ...catalog.routines.map((item) =>
        row(
          item,
          item.schema,
          item.kind === "procedure" ? "P" : item.result?.many ? (item.body[0]?.key === "BEGIN" ? "TF" : "IF") : "FN",
        ),
      ),
      ...catalog.others.filter(({ kind }) => kind !== "TYPE").map((item) => row(item, item.schema, TYPES[item.kind])),
    ];
    return (listed = { version: catalog.version, objects: all }).objects;
  };
  const withId = (id: Value) => objects().find((item) => item.id === id);
  const tableWithId = (id: Value) => catalog.tables.find((table) => idOf(table) === id);
  const nameIn = (text: Value) => catalog.nameOf(pathIn(String(text)));
  const types = () => catalog.others.filter(({ kind }) => kind === "TYPE");
  const typeId = (name: string) => TYPE_IDS.get(name.toLowerCase()) ?? 256 + idOf(`type ${name.toLowerCase()}`);
  const schemaId = (name: string) => idOf(`schema ${name}`);

  const perTable = (columns: string, rowsOf: (table: Table) => Value[][]): SystemView => ({
    columns,
    rows: () => catalog.tables.flatMap((table) => (table.isTemporary ? [] : rowsOf(table))),
  });
  const perColumn = (columns: string, rowOf: (column: Column, table: Table) => Value[]) =>
    perTable(columns, (table) => table.columns.map((column) => rowOf(column, table)));
  const perConstraint = (kinds: string, columns: string, rowsOf: (item: Constraint, table: Table) => Value[][]) =>
    perTable(columns, (table) =>
      table.constraints
        .filter((item) => kinds.includes(item.kind) && isObject(item))
        .flatMap((item) => rowsOf(item, table)),
    );
  const OBJECT = "name object_id# schema_id# parent_object_id# type type_desc is_ms_shipped#";
  const objectsOf = (kinds?: string): SystemView => ({
    columns: OBJECT,
    rows: () =>
      objects()
        .filter(({ type, name }) => !name.startsWith("#") && (kinds?.split(" ").includes(type) ?? true))
        .map(({ name, id, schema, parent, type }) => [name, id, schemaId(schema), parent, type, DESCRIPTIONS[type], 0]),
  });
  const constraintsOf = (kinds: string, more: string, rowOf: (item: Constraint, table: Table) => Value[]) =>
    perConstraint(kinds, `${OBJECT} ${more}`, (item, table) => [
      [
        item.name,
        idOf(item),
        schemaId(table.schema),
        idOf(table),
        TYPES[item.kind],
        DESCRIPTIONS[TYPES[item.kind] ?? ""],
        0,
        ...rowOf(item, table),
      ],
    ]);
  const defaultId = (column: Column, table: Table) => {
    const item = table.constraints.find(({ kind, columns }) => kind === "default" && columns[0] === column);
    return item ? idOf(item) : 0;
  };
  const targetOf = ({ target }: Constraint) => target && catalog.find(target);
  const referenced = (item: Constraint, index: number) => {
    const target = targetOf(item);
    const primary = target?.constraints.find(({ kind }) => kind === "primary");
    return item.references ? named(target?.columns ?? [], item.references[index]) : primary?.columns[index];
  };
  const KEY = "constraint_schema constraint_name table_schema table_name";
  const usage = perConstraint(
    "primary unique foreign",
    `${KEY} column_name ordinal_position#`,
    (item, { schema, name }) =>
      item.columns.map((column, index) => [schema, item.name, schema, name, column.name, index + 1]),
  );

  const views: Record<string, SystemView> = {
    "sys.objects": objectsOf(),
    "sys.all_objects": objectsOf(),
    "sys.tables": objectsOf("U"),
    "sys.views": objectsOf("V"),
    "sys.procedures": objectsOf("P"),
    "sys.triggers": objectsOf("TR"),
    "sys.sequences": objectsOf("SO"),
    "sys.synonyms": objectsOf("SN"),
    "sys.check_constraints": objectsOf("C"),
    "sys.key_constraints": constraintsOf("primary unique", "unique_index_id#", (item) => [idOf(item)]),
    "sys.default_constraints": constraintsOf("default", "parent_column_id#", ({ columns }) => [idOf(columns[0])]),
    "sys.foreign_keys": constraintsOf(
      "foreign",
      "referenced_object_id# delete_referential_action# delete_referential_action_desc",
      (item) => {
        const action = item.onDelete ?? "NO ACTION";
        return [
          idOf(targetOf(item)),
          ["NO ACTION", "CASCADE", "SET NULL", "SET DEFAULT"].indexOf(action),
          action.replace(" ", "_"),
        ];
      },
    ),
    "sys.foreign_key_columns": perConstraint(
      "foreign",
      "constraint_object_id# parent_object_id# parent_column_id# referenced_object_id# referenced_column_id#",
      (item, table) =>
        item.columns.map((column, index) => [
          idOf(item),
          idOf(table),
          idOf(column),
          idOf(targetOf(item)),
          idOf(referenced(item, index)),
        ]),
    ),
    "sys.columns": perColumn(
      "name object_id# column_id# is_nullable# is_identity# is_computed# max_length# default_object_id# system_type_id# user_type_id#",
      (column, table) => [
        column.name,
        idOf(table),
        idOf(column),
        ...[column.nullable, column.identity, column.computed].map((flag) => Number(Boolean(flag))),
        bytesOf(column),
        defaultId(column, table),
        typeId(baseOf(column.type)),
        typeId(baseOf(column.type)),
      ],
    ),
    "sys.indexes": perTable("name object_id# index_id# is_unique# is_primary_key# is_unique_constraint#", (table) =>
      indexesOf(table).map((item) => [
        item.name,
        idOf(table),
        idOf(item),
        ...[item.kind !== "index", item.kind === "primary", item.kind === "unique" && item.isImplied === true].map(
          Number,
        ),
      ]),
    ),
    "sys.schemas": {
      columns: "name schema_id#",
      rows: () => [...catalog.schemas].map((name) => [name, schemaId(name)]),
    },
    "sys.index_columns": perTable("object_id# index_id# column_id# key_ordinal#", (table) =>
      indexesOf(table).flatMap((item) =>
        item.columns.map((column, index) => [idOf(table), idOf(item), idOf(column), index + 1]),
      ),
    ),
    "sys.types": {
      columns: "name schema_id# system_type_id# user_type_id# is_user_defined# is_table_type#",
      rows: () => [
        ...[...TYPE_IDS].map(([name, id]) => [name, schemaId("sys"), id, id, 0, 0]),
        ...types().map(({ name, schema, column }) => [
          name,
          schemaId(schema),
          null,
          typeId(name),
          1,
          Number(column?.type === "table"),
        ]),
      ],
    },
    "sys.sysobjects": {
      columns: "name id# uid# parent_obj# type xtype",
      rows: () =>
        objects().map(({ name, id, schema, parent, type }) => [
          name,
          id,
          schemaId(schema),
          parent,
          /PK|UQ/.test(type) ? "K" : type,
          type,
        ]),
    },
    "sys.syscolumns": perColumn("name id# colid# cdefault#", (column, table) => [
      column.name,
      idOf(table),
      idOf(column),
      defaultId(column, table),
    ]),
    "sys.sysindexes": perTable("name id#", (table) => indexesOf(table).map(({ name }) => [name, idOf(table)])),
    "information_schema.schemata": { columns: "schema_name", rows: () => [...catalog.schemas].map((name) => [name]) },
    "information_schema.tables": perTable("table_schema table_name table_type", ({ schema, name, view }) => [
      [schema, name, view ? "VIEW" : "BASE TABLE"],
    ]),
    "information_schema.views": perTable("table_schema table_name", ({ schema, name, view }) =>
      view ? [[schema, name]] : [],
    ),
    "information_schema.columns": perColumn(
      "table_schema table_name column_name ordinal_position# is_nullable data_type character_maximum_length# numeric_precision# numeric_scale#",
      (column, table) => {
        const { maxLength, precision, scale } = sizeOf(column.type);
        const position = table.columns.indexOf(column) + 1;
        const length = column.type.endsWith("(max)") ? -1 : maxLength;
        return [
          table.schema,
          table.name,
          column.name,
          position,
          column.nullable ? "YES" : "NO",
          baseOf(column.type),
          length,
          precision,
          scale,
        ];
      },
    ),
    "information_schema.table_constraints": perConstraint(
      "primary unique foreign check",
      `${KEY} constraint_type`,
      (item, { schema, name }) => [[schema, item.name, schema, name, CONSTRAINT_TYPES[item.kind]]],
    ),
    "information_schema.referential_constraints": perConstraint(
      "foreign",
      "constraint_schema constraint_name delete_rule",
      (item, { schema }) => [[schema, item.name, item.onDelete ?? "NO ACTION"]],
    ),
    "information_schema.key_column_usage": usage,
    "information_schema.constraint_column_usage": usage,
    "information_schema.routines": {
      columns: "routine_schema routine_name specific_schema specific_name routine_type",
      rows: () => catalog.routines.map(({ schema, name, kind }) => [schema, name, schema, name, kind]),
    },
  };
  views["sys.all_columns"] = views["sys.columns"] as SystemView;

  const functions: Builtins["functions"] = {
    OBJECT_ID: (name, type) => {
      const wanted = nameIn(name);
      return (
        objects().find((item) => isAt(item, wanted) && (!type || sameName(item.type, String(type).trim())))?.id ?? null
      );
    },
    OBJECT_NAME: (id) => withId(id)?.name ?? null,
    OBJECT_SCHEMA_NAME: (id) => withId(id)?.schema ?? null,
    OBJECTPROPERTY: (id, property) => {
      const [item, kinds] = [withId(id), PROPERTIES[String(property).toLowerCase()]];
      return item ? (kinds === undefined ? undefined : Number(kinds.split(" ").includes(item.type))) : null;
    },
    COL_LENGTH: (table, name) => {
      const column = named(catalog.find(nameIn(table))?.columns ?? [], pathIn(String(name)).at(-1));
      return column ? bytesOf(column) : null;
    },
    COL_NAME: (table, id) => tableWithId(table)?.columns.find((column) => idOf(column) === id)?.name ?? null,
    COLUMNPROPERTY: (table, name, property) => {
      const column = named(tableWithId(table)?.columns ?? [], String(name));
      if (!column) return null;
      const { nullable, identity = false, computed = false } = column;
      const answers = {
        columnid: idOf(column),
        allowsnull: Number(nullable),
        isidentity: Number(identity),
        iscomputed: Number(computed),
      };
      return new Map(Object.entries(answers)).get(String(property).toLowerCase());
    },
    INDEXPROPERTY: (id, name, property) => {
      const table = tableWithId(id);
      const index = table && named(indexesOf(table), String(name));
      return index ? (sameName(String(property), "IndexID") ? idOf(index) : undefined) : null;
    },
    TYPE_ID: (text) => {
      const name = nameIn(text);
      return TYPE_IDS.has(name.name.toLowerCase()) || types().some((item) => isAt(item, name))
        ? typeId(name.name)
        : null;
    },
    TYPE_NAME: (id) => [...TYPE_IDS].find(([, known]) => known === id)?.[0],
    SCHEMA_ID: (name = catalog.schema) => {
      const { schema } = catalog.nameOf([String(name), ""]);
      return catalog.schemas.has(schema) ? schemaId(schema) : null;
    },
    SCHEMA_NAME: (id) =>
      id === undefined ? catalog.schema : ([...catalog.schemas].find((name) => schemaId(name) === id) ?? null),
    DB_NAME: () => "database_",
    QUOTENAME: (name, mark = "[") => {
      const closer = mark === "[" || mark === "]" ? "]" : String(mark);
      return name === null
        ? null
        : `${closer === "]" ? "[" : closer}${String(name).replaceAll(closer, closer + closer)}${closer}`;
    },
    CONCAT: (...values) => values.join(""),
    XACT_STATE: () => 1,
  };
  return { views, functions, plusJoins: true };
}
