import { describe, expect, test } from "vitest";
import { loadTypes } from "../../src/models/index.js";
import { lines, project, region } from "../support/project.js";
import { byName, compile, failureOf, fixture, named, names } from "./support.js";

const model = await loadTypes(fixture("types/shapes.ts"));
const { User, Admin, UserPatch, FrozenAddress, Document, Order } = byName(model.entities);
const typesOf = ({ properties }) => Object.fromEntries(properties.map(({ name, type }) => [name, type]));
const load = (files, options) => loadTypes(project(files).path("a.ts"), options);

test("exported object types are entities, in declared order", () => {
  expect(names(model.entities)).toEqual(["User", "Admin", "UserPatch", "FrozenAddress", "Document", "Order"]);
  expect(names(model.complexTypes)).toEqual(["Address"]);
});

test("a base in the model is named, and any other is merged in", () => {
  expect(Admin).toMatchObject({ base: "User", keys: ["id"], properties: [{ name: "right" }] });
  expect(User.base).toBeUndefined();
  expect(User.properties[0]).toMatchObject({ name: "createdAt", readonly: true, comment: "When the row was made." });
});

test("optional, null, readonly and doc comments", () => {
  expect(User.comment).toBe("Someone who can sign in.");
  expect(byName(User.properties)).toMatchObject({
    id: { type: "string", sourceType: "UserId", readonly: true, nullable: false },
    name: { comment: "Shown to others.", maxLength: 40, readonly: false },
    email: { type: "string", optional: true, nullable: true },
    age: { type: "number", sourceType: "number", nullable: true },
    active: { type: "boolean" },
  });
});

test("mapped types and intersections resolve", () => {
  expect(UserPatch.properties).toMatchObject([
    { name: "name", optional: true },
    { name: "age", optional: true },
  ]);
  expect(FrozenAddress.properties.map(({ name, readonly }) => [name, readonly])).toEqual([
    ["city", true],
    ["zip", true],
    ["country", false],
  ]);
});

test("a class shows its public fields and accessors", () => {
  expect(Document).toMatchObject({ abstract: true, keys: ["number"] });
  expect(Document.properties).toMatchObject([
    { name: "number", generated: true },
    { name: "title", readonly: true },
  ]);
  expect(names(User.properties)).not.toContain("greet");
});

test("enums and literal unions keep their written order", () => {
  expect(model.enums.map(({ name, members }) => [name, ...members.map(({ value }) => value)])).toEqual([
    ["Status", "new", "paid", "cancelled"],
    ["Size", "small", "medium", "large"],
    ["Right", 1, 2, 3],
    ["Currency", "EUR", "SEK"],
  ]);
  expect(named(User.properties, "theme").values).toEqual(["light", "dark", "auto"]);
});

test("a type needs no name but those of the model and the globals", () => {
  expect(typesOf(Order)).toEqual({
    status: "Status",
    size: "Size",
    total: "number",
    currency: "Currency",
    buyer: "User",
    history: "{ items: Status[]; next?: unknown }",
    tags: "readonly string[]",
    place: "[number, number, string?]",
    extra: "{ [key: string]: string | boolean }",
    byDay: "Map<string, User[]>",
    bytes: "Uint8Array",
    onPaid: "(by: User, note?: string) => void",
    placedAt: "Date",
  });
});

test("a package's class is imported in place, and two types of one name stay apart", async () => {
  const { entities } = await load({
    "a.ts": `import type { Big } from "big"; import type { Part as Other } from "./b.js";
      interface Part { a: 1 } export default class Sum { big!: Big[]; own!: Part; other!: Other }
      export { Renamed as Passed } from "./b.js";`,
    "b.ts":
      "export interface Part { b: 2 } export interface Renamed { nest: Nest<1> } interface Nest<T> { next: Nest<T[]> }",
    "node_modules/big/index.d.ts": "export declare class Big { digits: number[] }",
  });
  expect(names(entities)).toEqual(["Sum", "Passed"]);
  expect(typesOf(entities[0])).toEqual({ big: 'import("big").Big[]', own: "Part", other: "Part2" });
});

test("what cannot be spelled out is unknown", async () => {
  const { entities } = await load({
    "a.ts": `type Tree = number | Tree[];
      export interface A<T, Id extends string> { tree: Tree; value: T; id: Id; maker: new () => Date }`,
  });
  expect(typesOf(entities[0])).toEqual({
    tree: "number | unknown[]",
    value: "unknown",
    id: "string",
    maker: "unknown",
  });
});

test("null is seen whatever the tsconfig says, also in a referenced project", async () => {
  const { entities } = await load({
    "tsconfig.json": '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    "tsconfig.app.json":
      '{ "compilerOptions": { "strict": false, "composite": true, "paths": { "#b": ["./b.ts"] } }, "include": ["*.ts"] }',
    "a.ts": 'import type { B } from "#b"; export interface A { b: B }',
    "b.ts": "export type B = string | null;",
  });
  expect(entities[0].properties).toMatchObject([{ type: "string", nullable: true }]);
});

test.each([
  { module: "commonjs", moduleResolution: "node", target: "es5", importsNotUsedAsValues: "error" },
  { module: "amd", esModuleInterop: false },
])("an old tsconfig is followed: %j", async (options) => {
  const compilerOptions = { ...options, baseUrl: "../src", paths: { "@/*": ["gone/*", "lib/*"] } };
  const { entities } = await load({
    "tsconfig.json": '{ "extends": "./config/base.json" }',
    "config/base.json": JSON.stringify({ compilerOptions }),
    "a.ts": `import { B } from "lib/b"; import { C } from "@/c"; import { D } from "dep/dist/d"; import { E } from "dep";
      export interface A { b: B; c: C; d: D; e: E; at: Date[] }`,
    "src/lib/b/index.ts": "export type B = number;",
    "src/lib/c.d.ts": "export type C = string;",
    "node_modules/dep/package.json": '{ "exports": { ".": "./dist/e.js" } }',
    "node_modules/dep/dist/d.d.ts": "export type D = boolean;",
    "node_modules/dep/dist/e.d.ts": "export type E = bigint;",
  });
  expect(typesOf(entities[0])).toEqual({ b: "number", c: "string", d: "boolean", e: "bigint", at: "Date[]" });
});

test("the ready templates compile on it, where they cannot import it", () => {
  const generated = project().install("kysely", "@types/node");
  for (const name of ["entities", "context", "tracking", "columns"])
    generated.exits(0, "add", name, "db", "--from", fixture("types/shapes.ts"));
  const template = generated.read("db/entities.ts.presharp").replace("importsSource = true", "importsSource = false");
  compile(generated.write({ "db/entities.ts.presharp": template }).generate());
  expect(generated.read("db/entities/Order.ts")).toContain("export class Order extends Document {");
});

test("from a large file, a selection reads only what it needs", async () => {
  const wide = Array.from({ length: 5001 }, (_, index) => `m${index}: 1`).join("; ");
  const folder = project({
    "a.ts": `interface Hidden { h: 1 } export interface Wide { all: { ${wide} }; hidden: Hidden }
      export interface Base { id: number } export interface B { b: 1 } export interface A extends Base { b: B }`,
  });
  const select = (options) => loadTypes(folder.path("a.ts"), options);
  expect(await select({ include: "A" })).toMatchObject({
    entities: [{ name: "A", keys: ["id"], properties: [{ name: "id" }, { name: "b", type: "B" }] }],
    complexTypes: [{ name: "B" }],
  });
  expect((await select({ exclude: "Wide" })).complexTypes).toEqual([]);
  expect(names((await select({ include: "Hidden" })).complexTypes)).toEqual(["Hidden"]);
});

describe("a type that does not resolve", () => {
  test.each([
    ["export interface A {\n  b: Missing[] }", "Cannot resolve the type Missing"],
    ["import { B } from './gone.js';\nexport interface A extends B {}", "Cannot resolve the type B"],
    ["export type A = Partial<B>;\ntype B = Pick<Missing, 'x'>;", "Cannot resolve the type Missing"],
    ["export class A {\n  constructor(public b: Missing) {} }", "Cannot resolve the type Missing"],
    ["\nexport * from './gone.js';", "Cannot find './gone.js'"],
    ["export interface A {\n  b: ; }", "does not parse"],
  ])("%j", async (text, message) => {
    const failure = await failureOf(load({ "a.ts": text }));
    expect(failure).toMatchObject({ code: "PS6006", location: { line: 2 }, message: expect.stringContaining(message) });
  });

  test("does not matter where it is not reflected", async () => {
    const text = `import "./style.css"; import { B } from "gone"; export interface Left { b: B }
      export class A implements B { x = 1; private b!: B; run(b: B): B { return b } }`;
    expect((await load({ "a.ts": text }, { exclude: "Left" })).entities).toMatchObject([
      { properties: [{ name: "x" }] },
    ]);
  });
});

describe("in a region", () => {
  const keysOf = (file) =>
    region(
      `<% import { loadTypes } from "presharp/models" %>`,
      `<% const [user] = (await loadTypes(${file}, { include: "User" })).entities %>`,
      `export type Key = <%= user.properties.map((p) => JSON.stringify(p.name)).join(" | ") %>;`,
    );

  test("it reflects on its own file, even where that needs what the region declares", () => {
    const folder = project({
      "a.ts": lines("export interface User { name: string; sortBy: Key }") + keysOf("PreSharp.file"),
    });
    expect(folder.exits(0)).not.toContain("warning");
    expect(folder.generate().read("a.ts")).toContain('export type Key = "name" | "sortBy";');
  });

  test("it sees a file that the same run makes, and follows changes to it", () => {
    const folder = project({
      "a.ts": keysOf('"user.ts"'),
      "user.ts": 'import type { Base } from "./made/base.js"; export interface User extends Base { name: string }',
      "z.presharp": '<% PreSharp.setOutput("made/base.ts") %>export interface Base { id: 1 }',
    });
    expect(folder.generate().read("a.ts")).toContain('"id" | "name"');
    folder.write({ "z.presharp": folder.read("z.presharp").replace("id", "code") });
    expect(folder.exits(1, "--check")).toContain('+export type Key = "code" | "name"');
  });
});
