import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { project } from "../support/project.js";
import { createDatabase, engines } from "./engines.js";
import { byName, compile, fixtureText, loadFrom, named, names } from "./support.js";

describe.each(engines)("the shop on %s", (engine) => {
  let database, model, entities;
  beforeAll(async () => {
    database = await createDatabase(engine, fixtureText(`shop.${engine}.sql`));
    model = await loadFrom(database.url);
    entities = byName(model.entities);
  });
  afterAll(() => database?.close());

  test("has its tables and views in order, with their keys", () => {
    expect(model.entities.map(({ name, keys, view }) => `${name}(${keys})${view ? " view" : ""}`)).toEqual([
      "line_notes(id)",
      "logs()",
      "order_lines(order_id,position)",
      "orders(id)",
      "product_tags(product_id,tag_id)",
      "products(id)",
      "profiles(user_id)",
      "tags(id)",
      "user_names() view",
      "users(id)",
    ]);
    expect(entities.users.uniqueKeys).toEqual([["email"]]);
  });

  test("describes columns", () => {
    const { properties } = entities.products;
    expect(names(properties)).toEqual(["id", "title", "cents", "doubled", "created_at", "created_by", "modified_by"]);
    expect(byName(properties)).toMatchObject({
      id: { type: "number", nullable: false, generated: true, readonly: false },
      title: { type: "string", maxLength: 60, nullable: false, generated: false },
      cents: { default: "100" },
      doubled: { generated: true, readonly: true },
      modified_by: { nullable: true },
    });
    expect(named(entities.user_names.properties, "name").readonly).toBe(true);
  });

  test("names two foreign keys to one table after their columns", () => {
    expect(entities.products.relations.slice(0, 2)).toMatchObject([
      { name: "createdBy", target: "users", nullable: false, foreignKey: ["created_by"], inverse: "createdByProducts" },
      { name: "modifiedBy", target: "users", nullable: true, onDelete: "set null", inverse: "modifiedByProducts" },
    ]);
  });

  test("finds one-to-one, composite and many-to-many relations", () => {
    expect(named(entities.users.relations, "profile")).toMatchObject({ many: false, nullable: true, inverse: "user" });
    expect(entities.line_notes.relations).toMatchObject([{ name: "orderLine", foreignKey: ["order_id", "position"] }]);
    expect(entities.tags.relations).toMatchObject([
      { name: "products", many: true, inverse: "tags", through: { table: "product_tags" } },
    ]);
    expect(names(model.entities.filter(({ joinTable }) => joinTable))).toEqual(["product_tags"]);
  });

  if (engine === "sqlite") return;
  test("reads enums, comments and routines", () => {
    expect(entities.users.comment).toBe("People who can sign in.");
    const role = named(entities.users.properties, "role");
    expect(role.type).toBe('"member" | "admin"');
    expect(names(named(model.enums, role.enum).members)).toEqual(["member", "admin"]);
    expect(byName(model.functions)).toMatchObject({
      add_tax: { kind: "function", parameters: [{ name: "cents", type: "number" }], returns: "number" },
      count_logs: { kind: "procedure", parameters: [{ mode: "inout" }, { mode: "out" }] },
    });
    expect(named(model.functions, "write_log").returns).toBeUndefined();
  });
});

const POINT = "{ x: number; y: number }";

/** A column's type, a value for it, and the type that the model must give. */
const SAMPLES = {
  sqlite: [
    ["bigint", "5", "number"],
    ["numeric(10,2)", "1.5", "number"],
    ["boolean", "true", "number"],
    ["nvarchar(5)", "5", "string"],
    ["datetime", "'2020-01-02 03:04:05'", "string"],
    ["blob", "x'00'", "Uint8Array"],
    ["json", "'{}'", "string | number"],
    ["json", "'1'", "string | number"],
  ],
  postgres: [
    ...["smallint", "integer", "real", "double precision", "positive"].map((type) => [type, "1", "number"]),
    ...["bigint", "numeric(10,2)", "money"].map((type) => [type, "1", "string"]),
    ...["date", "timestamp", "timestamptz"].map((type) => [type, "now()", "Date"]),
    ...["json", "jsonb"].map((type) => [type, "'{}'", "unknown"]),
    ["boolean", "true", "boolean"],
    ["bytea", "'a'", "Buffer"],
    ["time", "now()", "string"],
    ["uuid", "gen_random_uuid()", "string"],
    ["bit(2)", "'01'", "string"],
    ["int4range", "'[1,2)'", "string"],
    ["point", "'(1,2)'", POINT],
    ["interval", "'1 day 2.5 seconds'", expect.stringContaining("days?: number")],
    ["mood", "'calm'", '"calm" | "cross"'],
    ["pair", "row(1, 2)", "string"],
    ...["integer[]", "numeric[]"].map((type) => [type, "'{1}'", "number[]"]),
    ...["bigint[]", "text[]", "varchar(3)[]"].map((type) => [type, "'{1}'", "string[]"]),
    ["integer[][]", "'{{1}}'", "number[][]"],
    ["timestamptz[]", "array[now()]", "Date[]"],
    ["mood[]", "'{calm}'", "string"],
    ["positive[]", "'{1}'", "string"],
  ],
  mysql: [
    ...["boolean", "int unsigned", "bigint", "float", "double", "year"].map((type) => [type, "1", "number"]),
    ...["decimal(10,2)", "char(2)", "longtext", "time"].map((type) => [type, "1", "string"]),
    ...["date", "datetime", "timestamp"].map((type) => [type, "'2020-01-02'", "Date"]),
    ...["bit(1)", "binary(2)", "varbinary(2)", "blob"].map((type) => [type, "1", "Buffer"]),
    ["json", "'{}'", "unknown"],
    ["enum('calm','cross')", "'calm'", '"calm" | "cross"'],
    ["set('a','b')", "'a,b'", "string"],
    ["point", "point(1, 2)", POINT],
    ["linestring", "linestring(point(1, 2), point(3, 4))", `${POINT}[]`],
  ],
};

const POSTGRES_TYPES = `create type mood as enum ('calm', 'cross'); create type pair as (a int, b int);
  create domain positive as integer check (value > 0);`;

function expressionOf(value) {
  if (value instanceof Date) return "new Date()";
  if (value instanceof Uint8Array) return Buffer.isBuffer(value) ? "Buffer.alloc(1)" : "new Uint8Array()";
  return Array.isArray(value)
    ? `[${value.map(expressionOf)}]`
    : JSON.stringify(value && typeof value === "object" ? { ...value } : value);
}

test.each(engines)("each type is what the driver of %s returns", async (engine) => {
  const samples = SAMPLES[engine];
  const { url, db, close } = await createDatabase(
    engine,
    `${engine === "postgres" ? POSTGRES_TYPES : ""}
    create table samples (${samples.map(([type], index) => `c${index} ${type}`)});
    insert into samples values (${samples.map(([, value]) => value)})`,
  );
  onTestFinished(close);
  const [{ properties }] = (await loadFrom(url)).entities;
  expect(properties.map(({ type }, index) => [samples[index][0], type])).toEqual(
    samples.map(([name, , type]) => [name, type]),
  );

  const [row] = (await sql`select * from samples`.execute(db)).rows;
  const proofs = properties.map(({ name, type }) => `export const ${name}: ${type} = ${expressionOf(row[name])};\n`);
  compile(project({ "proof.ts": `/// <reference types="node" />\n${proofs.join("")}` }).install("@types/node"));
});

test("a script gives the same model as the file that it makes", async () => {
  const script = fixtureText("shop.sqlite.sql");
  const { url, close } = await createDatabase("sqlite", script);
  onTestFinished(close);
  expect(await loadDatabase(project({ "shop.sql": script }).path("shop.sql"))).toEqual(await loadFrom(url));
});
