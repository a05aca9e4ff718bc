import { describeType } from "../../mysql-types.js";
import type { Column } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import type { Describe } from "../tables.js";
import { wordsOf } from "../tokens.js";

/** Longer phrases first. */
const SYNONYMS: [string, string][] = [
  ["CHAR|CHARACTER|NCHAR VARYING|VARCHAR", "varchar"],
  ["DOUBLE PRECISION", "double"],
  ["LONG VARBINARY", "mediumblob"],
  ["LONG VARCHAR", "mediumtext"],
  ["LONG", "mediumtext"],
  ["NVARCHAR", "varchar"],
  ["CHARACTER|NCHAR", "char"],
  ["INTEGER|INT4", "int"],
  ["INT1", "tinyint"],
  ["INT2", "smallint"],
  ["INT3|MIDDLEINT", "mediumint"],
  ["INT8", "bigint"],
  ["NUMERIC|DEC|FIXED", "decimal"],
  ["REAL|FLOAT8", "double"],
  ["FLOAT4", "float"],
  ["GEOMCOLLECTION", "geometrycollection"],
];
const NAMES = wordsOf(`tinyint smallint mediumint int bigint decimal float double bit char varchar binary varbinary
  tinytext text mediumtext longtext tinyblob blob mediumblob longblob date time datetime timestamp year enum set json uuid
  inet4 inet6 vector geometry point linestring polygon multipoint multilinestring multipolygon geometrycollection`);
/** Display widths, signed and unsigned. */
const WIDTHS: Record<string, number[]> = {
  tinyint: [4, 3],
  smallint: [6, 5],
  mediumint: [9, 8],
  int: [11, 10],
  bigint: [20, 20],
};
const SIZES: Record<string, string> = { decimal: "10", bit: "1", char: "1", binary: "1", year: "4" };
const CAPACITIES = Object.entries({ tiny: 2 ** 8 - 1, "": 2 ** 16 - 1, medium: 2 ** 24 - 1, long: Infinity });
const ESCAPES: Record<string, string> = { "'": "''", "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\0": "\\0" };

export const describe: Describe = ({ type }) => describeType(type);

/** A type as MariaDB spells it. `inherited` is the table's character set. */
export function readType(cursor: Cursor, inherited?: string): Pick<Column, "type" | "charset"> {
  if (cursor.take("BOOL|BOOLEAN")) return { type: "tinyint(1)" };
  let charset = cursor.take("NATIONAL") || cursor.sees("NCHAR|NVARCHAR") ? "utf8" : inherited;
  let name = SYNONYMS.find(([phrase]) => cursor.take(phrase))?.[1];
  name ??= NAMES.has(cursor.key().toLowerCase()) ? cursor.next().key.toLowerCase() : cursor.fail();
  const isList = name === "enum" || name === "set";
  let sizes = (cursor.sees("(") ? cursor.group().items() : []).map((item) =>
    isList ? quoteText(item.string().replace(/ +$/, "")) : String(Number(item.next().raw)),
  );
  let sign = "";
  for (;;) {
    const word = cursor.take("SIGNED|UNSIGNED|ZEROFILL|BINARY|ASCII|UNICODE");
    if (word === "ZEROFILL") sign = " unsigned zerofill";
    else if (word === "UNSIGNED") sign ||= " unsigned";
    else if (word) continue;
    else if (cursor.sees("CHARACTER|CHAR SET") || cursor.sees("CHARSET|COLLATE"))
      charset = readCharset(cursor) ?? charset;
    else break;
  }

  if (charset === "binary") name = name.replace(/char$/, "binary").replace(/text$/, "blob");
  const [size, scale] = sizes;
  const usual = WIDTHS[name]?.[sign ? 1 : 0] ?? SIZES[name];
  if (size === undefined && usual !== undefined) sizes = [String(usual)];
  if (name === "decimal") sizes = [sizes[0] ?? "", scale ?? "0"];
  else if (name === "float" && size && !scale) [name, sizes] = [Number(size) > 24 ? "double" : "float", []];
  else if (name.includes("time") && size === "0") sizes = [];
  else if ((name === "text" || name === "blob") && size) {
    [name, sizes] = [holding(Number(size) * (name === "text" ? bytesOf(charset) : 1), name), []];
  }
  const type = `${name}${sizes.length > 0 ? `(${sizes.join()})` : ""}${sign}`;
  return { type, charset: /char|text/.test(name) ? charset : undefined };
}

/** The character set that `CHARACTER SET` or `COLLATE` names, if one comes next. */
export function readCharset(cursor: Cursor): string | undefined {
  if (!cursor.take("CHARACTER|CHAR SET", "CHARSET|COLLATE")) return undefined;
  cursor.take("=");
  return cursor.next().value.toLowerCase().split("_")[0];
}

/** A text column grows, so that it still holds as many characters. */
export function convert(column: Column, charset: string | undefined): void {
  const capacity = CAPACITIES.find(([prefix]) => column.type === `${prefix}text`)?.[1];
  if (capacity) column.type = holding(Math.floor(capacity / bytesOf(column.charset)) * bytesOf(charset), "text");
  column.charset = charset;
}

export function quoteText(text: string): string {
  return `'${[...text].map((character) => ESCAPES[character] ?? character).join("")}'`;
}

function holding(bytes: number, kind: string): string {
  return `${CAPACITIES.find(([, capacity]) => bytes <= capacity)?.[0]}${kind}`;
}

function bytesOf(charset = "utf8mb4"): number {
  if (/^(utf8(mb3)?|ujis|eucjpms)$/.test(charset)) return 3;
  if (/^(utf|gb18030|default)/.test(charset)) return 4;
  return /^(ucs2|big5|gbk|gb2312|sjis|cp932|euckr)$/.test(charset) ? 2 : 1;
}
