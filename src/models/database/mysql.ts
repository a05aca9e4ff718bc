import { groupBy, newProperty, sortedBy } from "../draft.js";
import type { Property } from "../model.js";
import { badSource } from "../options.js";
import { describeType, labelsOf } from "./mysql-types.js";
import { checkSchemas, idOf, type RoutineInfo, type Schema } from "./schema.js";
import type { TableInfo } from "./table-info.js";

/** `schema` and `name` are those of the table or routine. */
type Owned = { schema: string; name: string };
type ServerRow = { current: string | null; version: string; json: unknown };
type TableRow = Owned & { kind: string; comment: string };
type ColumnRow = Owned & {
  column: string;
  type: string;
  nullable: string;
  default: string | null;
  extra: string;
  collation: string | null;
  comment: string;
};
type IndexRow = Owned & { id: string; column: string | null };
type KeyRow = Owned & { id: string; column: string; targetSchema: string; target: string; reference: string };
type RuleRow = Owned & { id: string; rule: string };
type CheckRow = Owned & { clause: string };
type RoutineRow = Owned & { kind: string; comment: string };
type ParameterRow = Owned & {
  kind: string;
  parameter: string | null;
  mode: string | null;
  type: string;
  collation: string | null;
};

// No query joins these views: the servers fill each anew for every row of the other.
const TABLES = `table_schema 'schema', table_name name, table_type kind, table_comment comment
  from information_schema.tables where table_schema in (?) and table_type not in ('SEQUENCE', 'TEMPORARY')`;
const COLUMNS = `table_schema 'schema', table_name name, column_name 'column', column_type type, is_nullable nullable,
  column_default 'default', extra extra, collation_name 'collation', column_comment comment
  from information_schema.columns where table_schema in (?) order by ordinal_position`;
const UNIQUE_INDEXES = `table_schema 'schema', table_name name, index_name id, column_name 'column'
  from information_schema.statistics where table_schema in (?) and non_unique = 0 order by seq_in_index`;
const FOREIGN_KEYS = `table_schema 'schema', table_name name, constraint_name id, column_name 'column',
  referenced_table_schema targetSchema, referenced_table_name target, referenced_column_name reference
  from information_schema.key_column_usage where table_schema in (?) and referenced_table_name is not null
  order by ordinal_position`;
const DELETE_RULES = `constraint_schema 'schema', table_name name, constraint_name id, delete_rule rule
  from information_schema.referential_constraints where constraint_schema in (?)`;
const MARIADB_CHECKS = `constraint_schema 'schema', table_name name, check_clause clause
  from information_schema.check_constraints where constraint_schema in (?)`;
const ROUTINES = `routine_schema 'schema', routine_name name, routine_type kind, routine_comment comment
  from information_schema.routines where routine_schema in (?) and routine_type in ('FUNCTION', 'PROCEDURE')`;
const PARAMETERS = `specific_schema 'schema', specific_name name, routine_type kind, parameter_name parameter,
  parameter_mode mode, dtd_identifier type, collation_name 'collation'
  from information_schema.parameters where specific_schema in (?) order by ordinal_position`;

/** Reads MySQL or MariaDB in ten queries at most. */
export async function readMysql(
  query: (sql: string, values?: unknown[]) => Promise<unknown[]>,
  named: string[] | undefined,
): Promise<Schema> {
  const [server] = (await query("select database() 'current', version() version, json_object() json")) as [ServerRow];
  const schemas = named ?? (server.current === null ? [] : [server.current]);
  if (schemas.length === 0) throw badSource(`The URL names no database. Add one, or give the option "schemas".`);
  const present = (await query("select schema_name name from information_schema.schemata")) as { name: string }[];
  checkSchemas(
    schemas,
    present.map(({ name }) => name),
  );

  const mariadb = /mariadb/i.test(server.version);
  const rows = async <Row extends Owned>(sql: string) =>
    // Some MySQL releases mark these texts as binary.
    ((await query(`select ${sql}`, [schemas])) as object[]).map(
      (row) =>
        Object.fromEntries(
          Object.entries(row).map(([key, cell]) => [key, Buffer.isBuffer(cell) ? String(cell) : cell]),
        ) as Row,
    );
  const byOwner = async <Row extends Owned>(sql: string) => groupBy(await rows<Row>(sql), idOf);
  const columns = await byOwner<ColumnRow>(COLUMNS);
  const indexes = await byOwner<IndexRow>(UNIQUE_INDEXES);
  const keys = await byOwner<KeyRow>(FOREIGN_KEYS);
  const rules = await byOwner<RuleRow>(DELETE_RULES);
  const checks = mariadb ? await byOwner<CheckRow>(MARIADB_CHECKS) : undefined;
  const parameters = await byOwner<ParameterRow>(PARAMETERS);

  // MariaDB stores JSON as checked text. Recent drivers parse it and older ones do not, so the driver was asked.
  const json = { type: typeof server.json === "string" ? "string" : "unknown", sourceType: "json" };
  const mayBeJson = (row: ColumnRow | ParameterRow) =>
    mariadb && row.type === "longtext" && row.collation === "utf8mb4_bin";

  const tables = (await rows<TableRow>(TABLES)).map((table): TableInfo => {
    const [id, view] = [idOf(table), table.kind.includes("VIEW")];
    const isJson = (row: ColumnRow) =>
      row.type === "json" ||
      (view && mayBeJson(row)) ||
      checks?.get(id)?.some(({ clause }) => clause === `json_valid(\`${row.column.replaceAll("`", "``")}\`)`);
    const unique = groupBy(indexes.get(id) ?? [], (part) => part.id);
    return {
      schema: table.schema,
      name: table.name,
      view,
      comment: (!view && table.comment) || undefined,
      columns: (columns.get(id) ?? []).map((row) => ({ ...propertyOf(row, mariadb), ...(isJson(row) && json) })),
      primaryKey: unique.get("PRIMARY")?.map(({ column }) => column ?? "") ?? [],
      uniqueKeys: [...unique.values()].map((parts) => parts.map(({ column }) => column ?? "")),
      foreignKeys: [...groupBy(keys.get(id) ?? [], (part) => part.id)].map(([constraint, parts]) => ({
        columns: parts.map(({ column }) => column),
        target: idOf({ schema: parts[0]?.targetSchema ?? "", name: parts[0]?.target ?? "" }),
        references: parts.map(({ reference }) => reference),
        onDelete: rules.get(id)?.find((rule) => rule.id === constraint)?.rule ?? "",
      })),
      unreadable: columns.has(id) ? undefined : table.comment || "it has no columns that this user can see",
    };
  });

  const routines = (await rows<RoutineRow>(ROUTINES)).map(({ schema, name, kind, comment }): RoutineInfo => {
    const values = (parameters.get(idOf({ schema, name })) ?? [])
      .filter((row) => row.kind === kind)
      .map((row) =>
        newProperty(row.parameter ?? name, {
          ...(mayBeJson(row) ? json : describeType(row.type)),
          mode: row.parameter === null ? undefined : ((row.mode ?? "in").toLowerCase() as Property["mode"]),
        }),
      );
    const value = values.find(({ mode }) => mode === undefined);
    const outputs = values
      .filter(({ mode }) => mode?.endsWith("out"))
      .map((output) => ({ ...output, mode: undefined }));
    return {
      schema,
      name,
      kind: value ? "function" : "procedure",
      parameters: values.filter((parameter) => parameter !== value),
      result: value ? { many: false, value } : outputs.length > 0 ? { many: false, columns: outputs } : undefined,
      comment: comment || undefined,
    };
  });
  return { source: "mysql", defaultSchema: server.current ?? "", tables, enums: takeEnums(tables), routines };
}

function propertyOf(row: ColumnRow, mariadb: boolean): Property {
  const computed = /(VIRTUAL|STORED) GENERATED/.test(row.extra);
  return newProperty(row.column, {
    ...describeType(row.type),
    nullable: row.nullable === "YES",
    readonly: computed,
    generated: computed || row.extra.includes("auto_increment"),
    default: defaultOf(row, mariadb),
    comment: row.comment || undefined,
  });
}

/** MariaDB gives an expression. MySQL gives a literal's text without its quotes. */
function defaultOf({ default: value, extra, type }: ColumnRow, mariadb: boolean): string | undefined {
  if (value === null || (mariadb && value === "NULL")) return undefined;
  const isExpression =
    mariadb || extra.includes("DEFAULT_GENERATED") || /^(\w*int|decimal|float|double|bit)\b/.test(type);
  return isExpression ? value : `'${value.replaceAll("'", "''")}'`;
}

/** MySQL's enums have no names, so each is named after its column. */
export function takeEnums(tables: TableInfo[]): Schema["enums"] {
  const taken = new Set(tables.map(idOf));
  return sortedBy(tables, idOf).flatMap(({ schema, name: table, columns, view }) =>
    columns.flatMap((column) => {
      const labels = view ? undefined : labelsOf(column.sourceType);
      if (!labels) return [];
      let name = `${table}_${column.name}`;
      while (taken.has(idOf({ schema, name }))) name += "_enum";
      taken.add((column.enum = idOf({ schema, name })));
      return [{ schema, name, members: labels.map((label) => ({ name: label, value: label })) }];
    }),
  );
}
