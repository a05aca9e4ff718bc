import fs from "node:fs";
import sqlite from "node-sqlite3-wasm";
import { describe, expect, test } from "vitest";
import { lines, project, region } from "../support/project.js";
import { until } from "../support/until.js";
import { fixtureText } from "./support.js";

const CACHE = "node_modules/.cache/presharp/models";
const IMPORT = '<% import { loadDatabase, loadEdmx, loadTypes } from "presharp/models" %>';
const SHOW = '.entities.flatMap((e) => e.properties.map((p) => `${e.name}.${p.name}:${p.type}`)).join(" ")';
const showing = (call) => `${IMPORT}<%= (await ${call})${SHOW} %>`;

const app = (files) => project({ "package.json": "{}", "presharp.config.json": '{ "format": "none" }', ...files });
const entriesOf = (folder) => fs.readdirSync(folder.path(CACHE)).map((name) => folder.path(`${CACHE}/${name}`));
/** An entry that is made again is a new file. */
const stampsOf = (folder) => entriesOf(folder).map((file) => fs.statSync(file).mtimeMs);

function outputOf(folder, changes = {}) {
  folder.write(changes).exits(0);
  return folder.read("out.txt").trim();
}

describe("within a run", () => {
  test("a template's changes to data or a model reach no other call", () => {
    const template = lines(
      IMPORT,
      "<% const spoil = (value) => { for (const key of Object.keys(value)) { %>",
      '<%   if (value[key] && typeof value[key] === "object") spoil(value[key]); value[key] = "spoilt" } } %>',
      "<% for (const round of [1, 2]) for (const value of [",
      '  ...["d.json", "d.yaml", "d.toml", "d.csv", "d.xml"].map((name) => PreSharp.readData(name)),',
      '  await loadTypes("shapes.ts"), await loadDatabase("s.sql"), await loadEdmx("m.edmx")]) { %>',
      "<%= JSON.stringify(value) %>",
      "<% spoil(value) } %>",
    );
    const folder = app({
      "d.json": '{ "a": [{ "__proto__": 1 }] }',
      "d.yaml": "a: [{ b: 1 }]",
      "d.toml": "[[a]]\nb = 1",
      "d.csv": "a,b\n1,2",
      "d.xml": '<a b="1"><c/></a>',
      "shapes.ts": "export interface A { id: number }",
      "s.sql": "create table a (id integer primary key)",
      "m.edmx": fixtureText("fleet.edmx"),
      "a.txt.presharp": template,
      "b.txt.presharp": template,
    }).generate();
    const rows = folder.read("a.txt").trim().split("\n");
    expect(rows[0]).toBe('{"a":[{"__proto__":1}]}');
    expect(rows.slice(8)).toEqual(rows.slice(0, 8));
    expect(folder.read("b.txt")).toBe(folder.read("a.txt"));
    expect(folder.read("b.txt")).not.toContain("spoilt");
  });

  test("every reader sees what the run writes, whether it loaded the file first or not", () => {
    const reader = [
      showing('loadTypes("shapes.ts")'),
      `<%= (await loadDatabase("z.sql"))${SHOW} %> <%= PreSharp.readData("z.yaml").type %>`,
    ].join(" ");
    const writers = (type, column) => ({
      "z.ts": region(`export type Id = ${type};`),
      "z.sql.presharp": `create table t (${column} text)`,
      "z.yaml.presharp": `type: ${type}`,
    });
    const folder = app({
      "shapes.ts": 'import type { Id } from "./z.js";\nexport interface A { id: Id }',
      "a.txt.presharp": reader,
      "out.txt.presharp": reader,
    });
    expect(outputOf(folder, writers("number", "x"))).toBe("A.id:number t.x:string number");
    expect(outputOf(folder, writers("string", "y"))).toBe("A.id:string t.y:string string");
    expect(folder.read("a.txt")).toBe(folder.read("out.txt"));
  });

  test("options apply to each call, and so does a type that does not resolve", () => {
    const folder = app({
      "good.ts": "export interface A { id: number }\nexport interface B { id: string }",
      "bad.ts": "export interface C { id: number }\nexport interface D { id: Missing }",
      "s.sql": "create table a (n numeric); create table b (n numeric)",
      "a.txt.presharp": showing('loadTypes("good.ts", { include: "A" })'),
      "b.txt.presharp": showing('loadTypes("good.ts", { include: /B/ })'),
      "c.txt.presharp": showing('loadTypes("bad.ts", { include: "C" })'),
      "d.txt.presharp": showing('loadTypes("bad.ts")'),
      "e.txt.presharp": showing('loadDatabase("s.sql", { exclude: "b", types: { numeric: "string" } })'),
      "g.txt.presharp": showing('loadDatabase("s.sql", { include: /a/ })'),
      "h.txt.presharp": showing('loadDatabase("s.sql", { include: /b/ })'),
      "f.txt.presharp": showing('loadDatabase("s.sql")'),
    });
    expect(folder.exits(2)).toContain("Cannot resolve the type Missing");
    expect([..."abcefgh"].map((name) => folder.read(`${name}.txt`).trim())).toEqual([
      "A.id:number",
      "B.id:string",
      "C.id:number",
      "a.n:string",
      "a.n:number b.n:number",
      "a.n:number",
      "b.n:number",
    ]);
  });
});

describe("between runs", () => {
  test("loadTypes follows all that the compiler looked at", () => {
    const tsconfig = (target) => JSON.stringify({ compilerOptions: { paths: { "@id": [target] } } });
    const folder = app({
      "tsconfig.json": '{ "extends": "./base.json" }',
      "base.json": tsconfig("./lib/id"),
      "lib/id/index.ts": "export type Id = number;",
      "lib/other.ts": "export type Id = bigint;",
      "types/globals.d.ts": "interface Extra {}",
      "node_modules/dep/index.d.ts": "export type Dep = number;",
      "lib/shapes.ts": lines(
        'import type { Id } from "@id";',
        'import type { Dep } from "dep";',
        "export interface A extends Extra { id: Id; dep: Dep }",
      ),
      "out.txt.presharp": showing('loadTypes("lib/shapes.ts")'),
    });
    expect(outputOf(folder)).toBe("A.id:number A.dep:number");
    folder.exits(0, "--check");
    const stamps = stampsOf(folder);
    folder.exits(0, "--check");
    expect(stampsOf(folder)).toEqual(stamps);
    expect(stamps).toHaveLength(1);

    for (const [changes, expected] of [
      [{ "lib/id/index.ts": "export type Id = string;" }, "A.id:string"],
      [{ "lib/id.ts": "export type Id = boolean;" }, "A.id:boolean"],
      [{ "base.json": tsconfig("./lib/other") }, "A.id:bigint"],
      [{ "node_modules/dep/index.d.ts": "export type Dep = string;" }, "A.dep:string"],
      [{ "lib/node_modules/dep/index.d.ts": "export type Dep = boolean;" }, "A.dep:boolean"],
      [{ "types/more.d.ts": "interface Extra { more: number }" }, "A.more:number"],
      [{ "node_modules/@types/x/index.d.ts": "interface Extra { x: number }" }, "A.x:number"],
      [{ "lib/tsconfig.json": tsconfig("./id"), "lib/g.d.ts": "interface Extra {}" }, "A.id:boolean"],
    ]) {
      expect(outputOf(folder, changes), Object.keys(changes)[0]).toContain(expected);
    }
  });

  test("a PostgreSQL script runs again only for another text, other schemas or another PGlite", () => {
    const call = (more) => showing(`loadDatabase("s.sql", { dialect: "postgres", ${more} })`);
    const folder = app({ "s.sql": "create table a (n int); create schema s; create table s.b (n text)" });
    expect(outputOf(folder.install("@electric-sql/pglite"), { "out.txt.presharp": call("") })).toContain("a.n:number");

    // With a PGlite that cannot start, only the cache can answer.
    const driver = "node_modules/@electric-sql/pglite";
    const { version } = JSON.parse(folder.read(`${driver}/package.json`));
    const manifest = (release) => ({ [`${driver}/package.json`]: JSON.stringify({ name: "x", version: release }) });
    fs.unlinkSync(folder.path(driver));
    folder.write({ ...manifest(version), [`${driver}/index.js`]: 'throw new Error("started")' }).exits(0, "--check");
    expect(folder.write({ "out.txt.presharp": call('schemas: "s"') }).exits(2)).toContain("started");
    expect(folder.write({ "out.txt.presharp": call(""), ...manifest("99.0.0") }).exits(2)).toContain("started");
    expect(folder.write({ ...manifest(version), "s.sql": "create table c ()" }).exits(2)).toContain("started");
  });

  test("watch mode follows the inputs of a model that came from the cache", async () => {
    const folder = app({
      "id.ts": "export type Id = number;",
      "shapes.ts": 'import type { Id } from "./id.js";\nexport interface A { id: Id }',
      "a.txt.presharp": showing('loadTypes("shapes.ts")'),
      "b.txt.presharp": showing('loadTypes("shapes.ts")'),
    }).generate();
    const child = folder.start("--watch");
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
    await until(() => expect(printed).toContain("up to date"));
    folder.write({ "id.ts": "export type Id = string;" });
    await until(() => expect(folder.read("a.txt") + folder.read("b.txt")).toMatch(/^(A.id:string\s*){2}$/));
  });

  const scripted = () =>
    app({ "m/1.sql": "create table a (x text)", "out.txt.presharp": showing('loadDatabase(PreSharp.glob("m/*"))') });

  test("scripts are followed by content, in order", () => {
    const folder = scripted();
    expect(outputOf(folder)).toBe("a.x:string");
    expect(outputOf(folder, { "m/2.sql": "alter table a add y int" })).toBe("a.x:string a.y:number");
    expect(outputOf(folder, { "m/1.sql": "create table a (z text)" })).toBe("a.z:string a.y:number");
  });

  test("a SQLite file is read in every run", () => {
    const folder = app({ "out.txt.presharp": showing('loadDatabase("app.db")') });
    for (const [sql, expected] of [
      ["create table a (x text)", "a.x:string"],
      ["alter table a add y int", "a.x:string a.y:number"],
    ]) {
      const database = new sqlite.Database(folder.path("app.db"));
      database.exec(sql);
      database.close();
      expect(outputOf(folder)).toBe(expected);
    }
    expect(folder.exists(CACHE)).toBe(false);
  });

  test("a damaged or unwritable cache is ignored", () => {
    const folder = scripted().generate();
    const [entry] = entriesOf(folder);
    const intact = fs.readFileSync(entry);
    const altered = Buffer.from(intact.toString("latin1").replaceAll("string", "number"), "latin1");
    expect(altered.equals(intact)).toBe(false);
    for (const damaged of [altered, intact.subarray(0, 40), ""]) {
      fs.writeFileSync(entry, damaged);
      folder.exits(0, "--check");
      expect(fs.statSync(entry).size).toBe(intact.length);
    }
    fs.rmSync(folder.path(CACHE), { recursive: true });
    folder.write({ [CACHE]: "a file in the folder's place" }).exits(0, "--check");
  });

  test("the oldest entries make room", () => {
    const folder = scripted();
    for (let n = 0; n < 250; n++) fs.utimesSync(folder.write({ [`${CACHE}/${n}`]: "" }).path(`${CACHE}/${n}`), n, n);
    folder.exits(0);
    expect(entriesOf(folder)).toHaveLength(200);
    expect([50, 51].map((n) => folder.exists(`${CACHE}/${n}`))).toEqual([false, true]);
  });

  test("a folder that is no package gets no node_modules", () => {
    const folder = scripted();
    fs.rmSync(folder.path("package.json"));
    expect(outputOf(folder)).toBe("a.x:string");
    expect(folder.exists("node_modules")).toBe(false);
  });
});

test("two calls that differ only in their names get their own", () => {
  const call = (name) => `JSON.stringify(await loadDatabase("a.sql", { names: { people: "${name}" } }))`;
  const folder = app({
    "a.sql": "create table people (id integer primary key);",
    "a.txt.presharp": `${IMPORT}<%= [${call("Human")}, ${call("Member")}].map((each) => /Human|Member/.exec(each)).join() %>`,
  });
  expect(folder.generate().read("a.txt")).toBe("Human,Member");
});
