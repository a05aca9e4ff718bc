import { quote } from "../../text/index.js";
import { arrayOf } from "../draft.js";
import type { Property } from "../model.js";
import type { TypeRow } from "./postgres-queries.js";
import { idOf, sizeOf } from "./schema.js";

const INTERVAL_UNITS = ["years", "months", "days", "hours", "minutes", "seconds", "milliseconds"];

/** What `pg` parses. Everything else arrives as text, bigint and numeric included. */
const PARSED = new Map(
  Object.entries({
    int2: "number",
    int4: "number",
    oid: "number",
    float4: "number",
    float8: "number",
    bool: "boolean",
    date: "Date",
    timestamp: "Date",
    timestamptz: "Date",
    bytea: "Buffer",
    json: "unknown",
    jsonb: "unknown",
    point: "{ x: number; y: number }",
    circle: "{ x: number; y: number; radius: number }",
    interval: `{ ${INTERVAL_UNITS.map((unit) => `${unit}?: number`).join("; ")} }`,
  }),
);

/** `pg` knows arrays one by one. Any other, such as an array of an enum or a domain, arrives as `{a,b}`. */
const PARSED_ARRAYS = new Map([
  ...[...PARSED].filter(([name]) => name !== "circle"),
  ..."int8 text varchar bpchar uuid money time timetz inet cidr macaddr numrange regproc"
    .split(" ")
    .map((name) => [name, "string"] as const),
  // Unlike a single numeric.
  ["numeric", "number"],
]);

type Described = Partial<Property> & Pick<Property, "type" | "sourceType">;

/** What a value of that type looks like to `pg`, with all that its domains add. */
export function describeType(types: Map<number, TypeRow>, id: number, sourceType?: string, dimensions = 0): Described {
  const type = types.get(id);
  sourceType ??= type?.sourceType ?? "";
  if (type?.kind === "d") {
    const base = describeType(types, type.base, type.baseType, type.dimensions);
    return {
      ...base,
      sourceType,
      baseType: base.baseType ?? base.sourceType,
      nullable: !type.notNull && base.nullable !== false,
      default: type.default ?? base.default,
      comment: type.comment ?? base.comment,
    };
  }
  if (type?.labels)
    return { type: type.labels.map((label) => quote(label)).join(" | ") || "never", sourceType, enum: idOf(type) };
  if (type?.kind === "p") return { type: "unknown", sourceType };

  const element = type && types.get(type.element);
  if (!element) return { type: lookUp(PARSED, type) ?? "string", sourceType, ...sizeOf(sourceType) };
  const parsed = type.name.startsWith("_") ? lookUp(PARSED_ARRAYS, element) : undefined;
  return { type: parsed ? arrayOf(parsed) + "[]".repeat(Math.max(dimensions - 1, 0)) : "string", sourceType };
}

function lookUp(table: Map<string, string>, type: TypeRow | undefined): string | undefined {
  return type?.schema === "pg_catalog" ? table.get(type.name) : undefined;
}
