import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { packageRoot, project } from "../support/project.js";

/** For each source, the types that are of each kind. */
const KINDS = {
  sqlite: {
    number: ["numeric(8,2)", "UNSIGNED BIG INT", "double", "money"],
    boolean: ["boolean", "bit", "tinyint(1)"],
    date: ["date", "DATETIME", "timestamp"],
    text: ["nvarchar(9)", "time", "uuid", "string"],
    other: ["blob", "json", "point"],
  },
  postgres: {
    number: ["numeric(8,2)", "bigint", "money", "real", "cents"],
    boolean: ["boolean"],
    date: ["date", "timestamp(3) with time zone"],
    text: ["varchar(9)", "time", "uuid", "inet", "bit(8)"],
    other: ["bytea", "jsonb", "interval", "int4range", "daterange", "numeric[]", "cents[]", "tsvector"],
  },
  mysql: {
    number: ["decimal(8,2)", "bigint unsigned", "tinyint(4)", "year"],
    boolean: ["boolean", "tinyint(1)", "bit(1)"],
    date: ["date", "datetime(3)"],
    text: ["mediumtext", "time"],
    choice: ["enum('a','b')"],
    other: ["blob", "bit(8)", "point"],
  },
  sqlserver: {
    number: ["decimal(8,2)", "bigint", "tinyint", "money"],
    boolean: ["bit"],
    date: ["datetime2", "datetimeoffset"],
    text: ["nvarchar(max)", "uniqueidentifier", "time"],
    other: ["varbinary(8)"],
  },
  edmx: {
    number: ["Int64", "Decimal", "Byte"],
    boolean: ["Boolean"],
    date: ["DateTime", "DateTimeOffset"],
    text: ["String", "Guid", "Time"],
    other: ["Binary", "Collection(Int32)"],
  },
  typescript: {
    number: ["bigint", "number & { unit: 'm' }"],
    boolean: ["boolean | null"],
    date: ["Date"],
    text: ["string & { brand: 'Id' }", "`id-${string}`"],
    choice: ["1 | 2"],
    other: ["string[]", "string | number", "'auto' | number"],
  },
};

function sourceOf(source, types) {
  const each = (write) => types.map((type, index) => write(`c${index}`, type));
  if (source === "typescript")
    return ["loadTypes('s.ts')", "s.ts", `export interface T { ${each((name, type) => `${name}: ${type}`)} }`];
  if (source === "edmx") {
    const properties = each((name, type) => `<Property Name="${name}" Type="${type}"/>`).join("");
    return [
      "loadEdmx('s.csdl')",
      "s.csdl",
      `<Schema Namespace="N"><ComplexType Name="T">${properties}</ComplexType></Schema>`,
    ];
  }
  const domain = source === "postgres" ? "create domain cents as bigint;" : "";
  return [
    `loadDatabase('s.sql', { dialect: '${source}' })`,
    "s.sql",
    `${domain} create table t (${each((name, type) => `${name} ${type}`)});`,
  ];
}

test.each(Object.keys(KINDS))("a column from %s has the kind that a person would give it", (source) => {
  const expected = Object.entries(KINDS[source]).flatMap(([kind, types]) => types.map((type) => [type, kind]));
  const [call, name, text] = sourceOf(
    source,
    expected.map(([type]) => type),
  );
  const shipped = (file) => [file, fs.readFileSync(path.join(packageRoot, "templates", file))];
  const folder = project({
    ...Object.fromEntries(["_shared.presharp", "columns.ts.presharp"].map(shipped)),
    "_model.presharp": `<% import * as models from "presharp/models"; const model = await models.${call} %>`,
    [name]: text,
  }).install("@electric-sql/pglite");
  folder.exits(0);
  const kinds = [...folder.read("columns.ts").matchAll(/", kind: "(\w+)"/g)];
  expect(kinds.map(([, kind], index) => [expected[index][0], kind])).toEqual(expected);
});
