import { expect, onTestFinished, test } from "vitest";
import { lines, project } from "../support/project.js";
import { createDatabase, engines } from "./engines.js";
import { compile, modulesOf } from "./support.js";

/** A project whose `context` template has those settings and options, generated and compiled. */
function contextWith(from, { settings = {}, options = {}, files = {}, env = {} }) {
  const folder = project(files).install("kysely", "@types/node", "@electric-sql/pglite");
  folder.exits(0, "add", "context", "db", "--from", from);
  let template = folder.read("db/context.ts.presharp");
  for (const [name, value] of Object.entries(settings))
    template = template.replace(new RegExp(`(?<=^const ${name}\\b.* = ).*`, "m"), `${JSON.stringify(value)};`);
  const model = folder
    .read("db/_model.presharp")
    .replace(/(?<=await \w+\([^,\n]*)[,)].*/, `, ${JSON.stringify(options)});`);
  folder.write({ "db/context.ts.presharp": template, "db/_model.presharp": model }).exits(0, { env });
  return compile(folder);
}

async function onDatabase(engine, script, choices) {
  const database = await createDatabase(engine, script);
  onTestFinished(database.close);
  const folder = contextWith("env:DATABASE_URL", { ...choices, env: { DATABASE_URL: database.url } });
  return { db: database.db, ...(await modulesOf(folder, "context", "fake-context", "usage")) };
}

const USAGE = lines(
  'import type { Insertable, Selectable, Updateable } from "kysely";',
  'import type { Context, Database } from "./context.js";',
  'export type Parts = [Insertable<Database["parts"]>, Selectable<Database["parts"]>, Updateable<Database["parts"]>];',
  'export type Added = Parameters<Context["parts"]["add"]>[0];',
);

/** For each column: its type, a value of another type than is read, and what is read. */
const WIDE = {
  sqlite: { big: ["bigint", "7n", 7] },
  postgres: {
    big: ["bigint", "7n", "7"],
    price: ["numeric(8,2)", "9.5", "9.50"],
    seen: ["timestamptz", '"2020-01-01T00:00:00Z"', new Date("2020-01-01T00:00:00Z")],
    bytes: ["bytea", "new Uint8Array([1])", Buffer.from([1])],
    bigs: ["bigint[]", "[1, 2n]", ["1", "2"]],
    moods: ["mood[]", '["up", "down"]', "{up,down}"],
    span: ["interval", '"2 days"', { days: 2 }],
    spot: ["point", '"(1,2)"', { x: 1, y: 2 }],
    extra: ["jsonb", "{ a: 1 }", { a: 1 }],
  },
  mysql: {
    big: ["bigint", "7n", 7],
    price: ["decimal(8,2)", "9.5", "9.50"],
    seen: ["datetime", '"2020-01-01 00:00:00"', new Date(2020, 0, 1)],
    sold: ["boolean", "true", 1],
    flag: ["bit", "true", Buffer.from([1])],
  },
};
const IN_THE_FAKE = ["big", "price", "seen", "sold", "extra"];

test.each(engines)("%s takes all that the types let be written", async (engine) => {
  const columns = Object.entries(WIDE[engine]);
  const script = `${engine === "postgres" ? "create type mood as enum ('up', 'down');" : ""}
    create table parts (id int primary key, ${columns.map(([name, [type]]) => `${name} ${type} not null`)})`;
  const values = `{ id: 1, ${columns.map(([name, [, value]]) => `${name}: ${value}`)} }`;
  const usage = `${USAGE}export const values: Parts[0] & Parts[2] & Added = ${values};
    // @ts-expect-error What is read is narrower.
    export const read: Parts[1] = values;`;
  const made = await onDatabase(engine, script, { files: { "db/usage.ts": usage } });
  const read = (names) =>
    Object.fromEntries(columns.filter(([name]) => names?.includes(name) ?? true).map(([name, all]) => [name, all[2]]));

  const { parts } = made.createContext(made.db);
  await made.db
    .insertInto("parts")
    .values({ ...made.values, id: 2 })
    .execute();
  await parts.add(made.values);
  expect(await parts.list()).toEqual([1, 2].map((id) => ({ id, ...read() })));
  const fake = made.createFakeContext().parts;
  expect(await fake.add(made.values)).toMatchObject(read(IN_THE_FAKE));
  expect(await fake.update({ id: 1 }, made.values)).toMatchObject(read(IN_THE_FAKE));
});

test.each(engines)("camel case reaches every column of %s", async (engine) => {
  const script = `create table "order_lines" ("line_id" int primary key, "address_1" text, "AlbumId" int, "USER_NAME" text, "made_at" int);
    create table "Notes" ("id" int primary key, "line_id" int references "order_lines" ("line_id"), "madeAt" int)`;
  const usage = `import type { Insertable } from "kysely"; import type { Database } from "./context.js";
    export const line: Insertable<Database["orderLines"]> = { lineId: 1, address1: "a", albumId: 2, userName: "u", made_at: 3 };
    export const note: Insertable<Database["notes"]> = { id: 1, lineId: 1, madeAt: 4 };`;
  const made = await onDatabase(engine, engine === "mysql" ? script.replaceAll('"', "`") : script, {
    settings: { usesCamelCase: true },
    files: { "db/usage.ts": usage },
  });
  const db = made.db.withPlugin(made.camelCasePlugin);
  for (const context of [made.createContext(db), made.createFakeContext()]) {
    expect(await context.orderLines.add(made.line)).toEqual(made.line);
    expect(await context.notes.add(made.note)).toEqual(made.note);
    await expect(context.notes.add({ id: 2, lineId: 9 })).rejects.toThrow(/foreign key|refers/i);
  }
  expect(await db.selectFrom("orderLines").select("address1 as firstLine").execute()).toEqual([{ firstLine: "a" }]);
});

test("types are overridden, imported and filtered", () => {
  const script = `create schema shop; create table scratch (id int);
    create table shop.parts (id bigserial primary key, price numeric not null, day date not null, code text not null,
      settings jsonb not null, extra jsonb not null, owner bigint not null)`;
  const folder = contextWith("s.sql", {
    options: {
      exclude: "scr*",
      types: { numeric: "number", date: "string", "parts.settings": "Settings", "parts.owner": "OwnerId" },
    },
    settings: {
      defaultSchemas: ["shop"],
      imports: ['import type { OwnerId, Settings } from "../mine.js";'],
      writeTypes: { "parts.code": { update: "never" } },
    },
    files: {
      "s.sql": script,
      "mine.ts": "export interface Settings { dark: boolean }\nexport type OwnerId = string & { owner: true };",
      "db/usage.ts": `${USAGE}// @ts-expect-error A set writes the JSON itself.
        export const settings: Added["settings"] = "{}";
        // @ts-expect-error It is required.
        export const extra: Pick<Parts[0], "extra"> = {};`,
    },
  });
  expect(/interface Database {\n(.*?)\n}/s.exec(folder.read("db/context.ts"))[1].split(/\n */)).toEqual([
    "  parts: {",
    "id: kysely.ColumnType<string, string | number | bigint | undefined, string | number | bigint>;",
    "price: kysely.ColumnType<number, string | number | bigint, string | number | bigint>;",
    "day: kysely.ColumnType<string, Date | string, Date | string>;",
    "code: kysely.ColumnType<string, string, never>;",
    "settings: kysely.ColumnType<Settings, Settings | string, Settings | string>;",
    "extra: kysely.ColumnType<unknown, object | string | number | boolean, object | string | number | boolean>;",
    "owner: OwnerId;",
    "};",
  ]);
});
