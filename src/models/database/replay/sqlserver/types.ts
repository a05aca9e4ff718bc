import { sizeOf } from "../../schema.js";
import { type Catalog, type Column, isAt, refuse } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import type { SelectScope } from "../select.js";
import type { Describe } from "../tables.js";

/** What `tedious` returns. */
const TYPES: [RegExp, string][] = [
  [/^(bigint|n?(var)?char|n?text|uniqueidentifier|xml|json|vector)$/, "string"],
  [/^((tiny|small)?int|decimal|numeric|(small)?money|float|real)$/, "number"],
  [/^bit$/, "boolean"],
  [/^(date|time|(small)?datetime|datetime2|datetimeoffset)$/, "Date"],
  [/^((var)?binary|image|rowversion)$/, "Buffer"],
  [/^(sql_variant|geography|geometry|hierarchyid|cursor|table)$/, "unknown"],
];
const SYNONYMS: [string, string][] = [
  ["NATIONAL CHAR|CHARACTER VARYING", "nvarchar"],
  ["NATIONAL CHAR|CHARACTER", "nchar"],
  ["NATIONAL TEXT", "ntext"],
  ["CHAR|CHARACTER VARYING", "varchar"],
  ["BINARY VARYING", "varbinary"],
  ["DOUBLE PRECISION", "float"],
];
const OTHER_NAMES = new Map([
  ["integer", "int"],
  ["dec", "decimal"],
  ["character", "char"],
  ["timestamp", "rowversion"],
]);

export function baseOf(type: string): string {
  return type.replace(/\(.*/, "");
}

export const describe: Describe = ({ type, identity }) => ({
  type: TYPES.find(([names]) => names.test(baseOf(type)))?.[1] ?? "unknown",
  sourceType: type,
  ...sizeOf(type),
  ...(identity && { readonly: true }),
  ...(type === "rowversion" && { generated: true, readonly: true, concurrencyToken: true }),
});

/** An alias gives the type beneath it, and whether that may be null. `length` is that of a string type without one. */
export function readType(cursor: Cursor, catalog: Catalog, length = "1"): Pick<Column, "type" | "nullable"> {
  const path = SYNONYMS.find(([phrase]) => cursor.take(phrase))?.slice(1) ?? cursor.path();
  const written = path.at(-1)?.toLowerCase() ?? "";
  const name = OTHER_NAMES.get(written) ?? written;
  if (name === "sysname") return { type: "nvarchar(128)", nullable: false };
  if (!TYPES.some(([names]) => names.test(name))) {
    const alias = catalog.others.find((other) => other.kind === "TYPE" && isAt(other, catalog.nameOf(path)));
    return alias?.column ?? refuse(`there is no type "${path.at(-1)}"`);
  }
  let sizes = (cursor.sees("(") ? cursor.group().items() : []).map((item) => item.next().value.toLowerCase());
  if (name === "float") return { type: Number(sizes[0]) <= 24 ? "real" : "float", nullable: true };
  if (name === "decimal" || name === "numeric") sizes = [sizes[0] ?? "18", sizes[1] ?? "0"];
  else if (/char|binary/.test(name)) sizes = [sizes[0] ?? length];
  else if (name === "xml") sizes = [];
  return { type: sizes.length > 0 ? `${name}(${sizes.join()})` : name, nullable: name !== "rowversion" };
}

export function scopeOf(catalog: Catalog, schema = catalog.schema): SelectScope {
  return {
    namesFirst: true,
    columnsOf(path) {
      const table = catalog.find(catalog.nameOf(path, schema)) ?? catalog.find(catalog.nameOf(path));
      if (table?.unreadable !== undefined) return undefined;
      return table?.columns.map(({ name, type, nullable, identity }) => ({ name, type, nullable, identity }));
    },
    callType(name, values, types) {
      if (/^(CONCAT(_WS)?|STRING_AGG|LOWER|UPPER|[LR]?TRIM|REPLACE|FORMAT)$/.test(name))
        return { type: "nvarchar", nullable: true };
      if (name === "SUM" || name === "AVG")
        return { type: baseOf(types()[0] ?? "").replace(/^(tiny|small)/, ""), nullable: true };
      if (name === "ISNULL") return { type: types()[0] ?? "", nullable: true };
      if (name === "COUNT" || name === "COUNT_BIG")
        return { type: name === "COUNT" ? "int" : "bigint", nullable: true };
      if (!/^(TRY_)?(CAST|CONVERT)$/.test(name)) return undefined;
      if (name.endsWith("CAST")) values.until("AS");
      values.take("AS");
      return { ...readType(values, catalog, "30"), nullable: true };
    },
  };
}
