const USER_SCHEMA = "n.nspname <> 'information_schema' and n.nspname !~ '^pg_'";

/** `kinds` are those of pg_depend: `e` for the parts of an extension, `i` for what PostgreSQL makes for a type. */
const notPartOf = (kinds: string, catalogue: string, oid: string) =>
  `not exists (select from pg_depend where classid = '${catalogue}'::regclass and objid = ${oid} and deptype in (${kinds}))`;

const columnNames = (table: string, numbers: string) => `array(
  select coalesce(a.attname, '') from unnest(${numbers}) with ordinality u(number, position)
  left join pg_attribute a on a.attrelid = ${table} and a.attnum = u.number order by u.position)`;

export interface SchemaRow {
  name: string;
  current: boolean | null;
}
export const SCHEMAS = "select nspname as name, nspname = current_schema() as current from pg_namespace";

export interface TableRow {
  id: number;
  schema: string;
  name: string;
  view: boolean;
  comment: string | null;
}
export const TABLES = `
  select c.oid::int8 as id, n.nspname as schema, c.relname as name, c.relkind in ('v', 'm') as view,
    obj_description(c.oid, 'pg_class') as comment
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p', 'v', 'm', 'f') and not c.relispartition
    and ${USER_SCHEMA} and ${notPartOf("'e'", "pg_class", "c.oid")}`;

export interface ColumnRow {
  owner: number;
  name: string;
  type: number;
  sourceType: string;
  notNull: boolean;
  dimensions: number;
  identity: string;
  computed: boolean;
  default: string | null;
  comment: string | null;
}
export const COLUMNS = `
  select a.attrelid::int8 as owner, a.attname as name, a.atttypid::int8 as type,
    format_type(a.atttypid, a.atttypmod) as "sourceType", a.attnotnull as "notNull", a.attndims as dimensions,
    a.attidentity as identity, a.attgenerated <> '' as computed, pg_get_expr(d.adbin, d.adrelid) as default,
    col_description(a.attrelid, a.attnum) as comment
  from pg_attribute a join pg_class c on c.oid = a.attrelid join pg_namespace n on n.oid = c.relnamespace
  left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  where a.attnum > 0 and not a.attisdropped and c.relkind in ('r', 'p', 'v', 'm', 'f', 'c') and not c.relispartition
    and ${USER_SCHEMA}
  order by a.attrelid, a.attnum`;

export interface UniqueRow {
  owner: number;
  primary: boolean;
  columns: string[];
}
export const UNIQUE_INDEXES = `
  select i.indrelid::int8 as owner, i.indisprimary as primary,
    ${columnNames("i.indrelid", "(i.indkey::int2[])[0:i.indnkeyatts - 1]")} as columns
  from pg_index i where i.indisunique and i.indpred is null`;

export interface KeyRow {
  owner: number;
  target: number;
  columns: string[];
  references: string[];
  onDelete: string;
}
export const FOREIGN_KEYS = `
  select k.conrelid::int8 as owner, k.confrelid::int8 as target, ${columnNames("k.conrelid", "k.conkey")} as columns,
    ${columnNames("k.confrelid", "k.confkey")} as references,
    case k.confdeltype when 'c' then 'CASCADE' when 'n' then 'SET NULL' else '' end as "onDelete"
  from pg_constraint k where k.contype = 'f' and k.conparentid = 0 order by k.conname`;

export interface TypeRow {
  id: number;
  schema: string;
  name: string;
  sourceType: string;
  /** `b` base, `c` composite, `d` domain, `e` enum, `p` pseudo, `r` range. */
  kind: string;
  /** Each of these three is 0 where it does not apply. */
  element: number;
  base: number;
  table: number;
  baseType: string;
  dimensions: number;
  notNull: boolean;
  default: string | null;
  labels: string[] | null;
  comment: string | null;
}
export const TYPES = `
  select t.oid::int8 as id, n.nspname as schema, t.typname as name, format_type(t.oid, null) as "sourceType",
    t.typtype as kind, case when t.typcategory = 'A' then t.typelem::int8 else 0 end as element,
    t.typbasetype::int8 as base, t.typrelid::int8 as table, format_type(t.typbasetype, t.typtypmod) as "baseType",
    t.typndims as dimensions, t.typnotnull as "notNull", pg_get_expr(t.typdefaultbin, 0) as default,
    case when t.typtype = 'e' then array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder) end as labels,
    case when t.typtype in ('d', 'e') then obj_description(t.oid, 'pg_type') end as comment
  from pg_type t join pg_namespace n on n.oid = t.typnamespace`;

export interface RoutineRow {
  schema: string;
  name: string;
  procedure: boolean;
  many: boolean;
  returns: number;
  types: number[];
  names: string[] | null;
  /** `i` in, `o` out, `b` both, `v` variadic, `t` a column of the result. Null when all are `i`. */
  modes: string[] | null;
  defaults: number;
  comment: string | null;
}
export const ROUTINES = `
  select n.nspname as schema, p.proname as name, p.prokind = 'p' as procedure, p.proretset as many,
    p.prorettype::int8 as returns, coalesce(p.proallargtypes, p.proargtypes::oid[])::int8[] as types,
    p.proargnames as names, p.proargmodes as modes, p.pronargdefaults as defaults,
    obj_description(p.oid, 'pg_proc') as comment
  from pg_proc p join pg_namespace n on n.oid = p.pronamespace
  where p.prokind in ('f', 'p') and p.prorettype not in ('trigger'::regtype, 'event_trigger'::regtype)
    and ${USER_SCHEMA} and ${notPartOf("'e', 'i'", "pg_proc", "p.oid")}`;
