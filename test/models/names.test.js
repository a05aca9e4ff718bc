import fs from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { project } from "../support/project.js";
import { engines } from "./engines.js";
import { compile, failureOf, generate, generateFromDatabase, modulesOf } from "./support.js";

const ALL = ["entities", "context", "tracking", "columns"];
const COMMENT = "ends */ early; // @ts-nocheck\n<% x %> ${y} `z`";

const TABLES = [
  "order items",
  "order_items",
  "it's",
  'say "hi"',
  "back`tick",
  "class",
  "2fa",
  "a.b",
  "x as y",
  "../up",
  "***",
  "größe",
  "用户",
  "пользователь",
  "con",
  "index",
  "objects",
  "dates",
  "promises",
  "databases",
  "routines",
  "runtime",
];
const COLUMNS = [
  "first name",
  "it's",
  'a"b',
  "a`b",
  "class",
  "constructor",
  "toString",
  "new",
  "1st",
  "名前",
  "a.b",
  "*/",
  "${x}",
];

function scriptFor(engine) {
  const id = (name) => (engine === "mysql" ? `\`${name.replaceAll("`", "``")}\`` : `"${name.replaceAll('"', '""')}"`);
  // SQLite ignores the case of ASCII letters, and MariaDB that of columns.
  const twins = engine === "sqlite" ? ["Åtta", "åtta"] : ["Twin", "twin"];
  const columns = [...COLUMNS, ...(engine === "mysql" ? [] : twins), ...(engine === "postgres" ? ["__proto__"] : [])];
  const tables = [...TABLES, ...twins].map((name, index) => {
    const link = `constraint link${index} foreign key (${id("my parent")}) references ${id(TABLES[0])} (id)`;
    const cells = columns.map((column) => `${id(column)} text`).join(", ");
    return `create table ${id(name)} (id integer primary key, ${id("my parent")} integer, made date, ${cells}, ${link});`;
  });
  const comments = {
    postgres: `comment on table class is '${COMMENT}'; comment on column class.id is '${COMMENT}';
      create type "my enum" as enum ('a b', 'it''s', '*/', '__proto__', '1'); alter table class add kind "my enum";
      create function "do it"("class" int, "a b" int, "a_b" int, int) returns int language sql as 'select 1';
      comment on function "do it" is '${COMMENT}';`,
    mysql: `alter table class comment '${COMMENT}', add kind enum('a b', 'it''s', '*/', '1') comment '${COMMENT}';`,
  };
  return { script: tables.join("\n") + (comments[engine] ?? ""), columns, count: tables.length };
}

function expectPortable(files) {
  expect(new Set(files.map((name) => name.toLowerCase())).size).toBe(files.length);
  for (const name of files) {
    expect(name).toMatch(/^(?!(con|prn|aux|nul)\.)[\p{ID_Continue}$]+\.ts$/iu);
    expect(Buffer.byteLength(name)).toBeLessThan(255);
  }
}

test.each(engines)("odd names from %s give code that compiles and runs", async (engine) => {
  const { script, columns, count } = scriptFor(engine);
  const { project: generated, db, close } = await generateFromDatabase(engine, script, ALL);
  onTestFinished(close);
  const files = fs.readdirSync(generated.path("db/entities"));
  expect(files).toHaveLength(count + Number(engine !== "sqlite"));
  expectPortable(files);
  if (engine !== "sqlite") expect(generated.read("db/entities/Class.ts")).toContain("<% x %> ${y} `z`");

  const values = Object.fromEntries(columns.map((name) => [name, name]));
  const { createContext, createFakeContext } = await modulesOf(generated, "context", "fake-context");
  for (const context of [createContext(db), createFakeContext()]) {
    const sets = Object.values(context).filter((set) => set.add);
    expect(sets).toHaveLength(count);
    for (const set of sets) {
      await set.add({ id: 1, ...values });
      expect(Object.entries(await set.update({ id: 1 }, values))).toEqual(
        expect.arrayContaining(Object.entries(values)),
      );
    }
  }

  const t = await modulesOf(generated, "tracking", "runtime/apply-changes");
  const entity = new t.AB({ id: 2, ...values, myParent: new t.OrderItem({ id: 2 }) });
  await t.applyChanges(db, t.deserialize(t.serialize(entity), t.AB));
  const row = await createContext(db).abs.find({ id: 2 });
  expect(Object.entries(row)).toEqual(expect.arrayContaining([...Object.entries(values), ["my parent", 2]]));
});

test("so do odd names from an EDMX, and very long ones", async () => {
  const long = "語".repeat(200);
  const entity = (
    name,
    more = "",
  ) => `<EntityType Name="${name}"><Documentation><Summary>a */ b</Summary></Documentation>
    <Key><PropertyRef Name="id"/></Key><Property Name="id" Type="Int32"/>${more}</EntityType>`;
  const typed = ["Date", "class", "string"].map((type) => `<Property Name="a ${type}" Type="Self.${type}"/>`).join("");
  const generated = project({
    "odd.csdl": `<Schema Namespace="N" Alias="Self">
      ${["user", "User", "USER", "NUL", "Object", `${long}1`, `${long}2`].map((name) => entity(name)).join("")}
      ${entity("Holder", `${typed}<Property Name="when" Type="DateTime"/><Property Name="__proto__" Type="String"/>`)}
      <ComplexType Name="Date"/><ComplexType Name="class"/><EnumType Name="string"><Member Name="constructor"/></EnumType>
    </Schema>`,
  });
  generate(generated, ALL, "odd.csdl");
  const files = fs.readdirSync(generated.path("db/entities"));
  expect(files).toHaveLength(11);
  expectPortable(files);
  expect(generated.read("db/entities/Holder.ts")).toContain('"a Date": DateEntity | null');
  expect(generated.read("db/entities/Holder.ts")).toContain("when: Date | null");
});

test("so does a model with nothing in it", () => {
  const generated = generate(project({ "empty.sql": "" }), ALL, "empty.sql");
  expect(generated.read("db/entities.ts")).toContain("export {};");
});

describe("the option names", () => {
  const script = `create table people (id integer primary key); create table members (id integer primary key);
    create table acls (id integer primary key, owner integer references people); create table sms (id integer primary key)`;

  test("names types, sets and relations", () => {
    const folder = project({ "s.sql": script }).install("kysely", "@types/node");
    for (const name of ALL) folder.exits(0, "add", name, "db", "--from", "s.sql");
    const names = { people: "Member", acls: "ACLS", "acls.ownerPerson": "holder" };
    const model = folder
      .read("db/_model.presharp")
      .replace(/(?<=await \w+\([^,\n]*)[,)].*/, `, ${JSON.stringify({ names })});`);
    compile(folder.write({ "db/_model.presharp": model }).generate());
    expect(fs.readdirSync(folder.path("db/entities"))).toEqual(["ACLS.ts", "Member.ts", "Member2.ts", "Sms.ts"]);
    expect(folder.read("db/entities/ACLS.ts")).toContain("holder?: Member | null;");
    expect(folder.read("db/context.ts")).toContain('runtime.EntitySet<Member, Database["people"]');
    expect(folder.read("db/tracking.ts").match(/name: "holder"/g)).toHaveLength(1);
  });

  test.each([
    [{ peple: "A" }, 'no such type or relation. Did you mean "people"?'],
    [{ people: "a b" }, "takes identifiers"],
    [{ people: "Sms", sms: "SMS" }, 'to both "people" and "sms"'],
    [{ "acls.ownerPerson": "owner" }, "a second member named owner"],
  ])("refuses %j", async (names, message) => {
    const failure = await failureOf(loadDatabase(project({ "s.sql": script }).path("s.sql"), { names }));
    expect(failure.message).toContain(message);
  });
});
