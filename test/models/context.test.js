import { DummyDriver, Kysely, MssqlAdapter, MssqlQueryCompiler, sql } from "kysely";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { project } from "../support/project.js";
import { engines } from "./engines.js";
import { fixture, fixtureText, generate, generateFromDatabase, modulesOf } from "./support.js";

const USAGE = `
import type { Kysely } from "kysely";
import { createContext, type Database } from "./db/context.js";
import { createFakeContext } from "./db/fake-context.js";

export async function use(db: Kysely<Database>): Promise<string> {
  const context = createContext(db);
  const user = await context.users.add({ name: "Ada" });
  // @ts-expect-error A name is required.
  await context.users.add({});
  // @ts-expect-error The database computes it.
  await context.products.update({ id: 1 }, { doubled: 2 });
  // @ts-expect-error The key has two parts.
  await context.orderLines.find({ order_id: 1 });
  // @ts-expect-error A view is only read.
  await context.userNames.add({ name: "Ada" });
  // @ts-expect-error A name is text.
  createFakeContext({ rows: { users: [{ name: 1 }] } });
  return (await db.selectFrom("users").select("name").where("id", "=", user.id).executeTakeFirstOrThrow()).name;
}`;

describe.each(engines)("generated from %s", (engine) => {
  let database, generated;
  beforeAll(async () => {
    database = await generateFromDatabase(engine, fixtureText(`shop.${engine}.sql`), ["context"], {
      "usage.ts": USAGE,
    });
    generated = await modulesOf(database.project, "context", "fake-context");
  });
  afterAll(() => database?.close());
  beforeEach(async () => {
    await sql`update users set manager_id = null`.execute(database.db);
    for (const table of ["logs", "orders", "product_tags", "products", "tags", "users"])
      await database.db.deleteFrom(table).execute();
  });

  describe.each(["Kysely", "the fake"])("a context on %s", (kind) => {
    let context, ada;
    beforeEach(async () => {
      context = kind === "Kysely" ? generated.createContext(database.db) : generated.createFakeContext();
      ada = await context.users.add({ name: "Ada", email: "ada@example.com" });
    });

    test("adds rows with generated keys and defaults", async () => {
      expect(ada).toEqual({
        id: expect.any(Number),
        name: "Ada",
        email: "ada@example.com",
        role: "member",
        manager_id: null,
      });
      expect((await context.users.add({ name: "Bo", email: undefined })).id).toBeGreaterThan(ada.id);
      const created_at = engine === "sqlite" ? expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:/) : expect.any(Date);
      expect(await context.products.add({ title: "Pen", created_by: ada.id })).toMatchObject({
        cents: 100,
        created_at,
      });
    });

    test("finds and lists", async () => {
      const bo = await context.users.add({ name: "Bo", manager_id: ada.id });
      expect(await context.users.find({ id: bo.id })).toEqual(bo);
      expect(await context.users.find({ id: -1 })).toBeUndefined();
      expect(await context.users.list()).toEqual([ada, bo]);
      expect(await context.users.list({ email: null })).toEqual([bo]);
      expect(await context.users.list({ name: "Bo", manager_id: bo.id })).toEqual([]);
    });

    test("updates and removes", async () => {
      expect(await context.users.update(ada, { name: "Ida", email: null })).toEqual({
        ...ada,
        name: "Ida",
        email: null,
      });
      expect(await context.users.update(ada, { name: "Ida" })).toMatchObject({ name: "Ida" });
      expect(await context.users.update(ada, {})).toMatchObject({ name: "Ida" });
      expect(await context.users.update({ id: -1 }, { name: "Nobody" })).toBeUndefined();
      expect([await context.users.remove(ada), await context.users.remove(ada)]).toEqual([true, false]);
    });

    test("refuses a missing key or an unknown column, and touches no row", async () => {
      await expect(context.users.remove({})).rejects.toThrow("users.id is needed");
      await expect(context.users.list({ name: undefined })).rejects.toThrow("users.name is needed");
      await expect(context.users.update(ada, { nmae: "x" })).rejects.toThrow("no column nmae");
      expect(await context.users.list()).toEqual([ada]);
    });

    test("keeps to not null, unique keys and foreign keys", async () => {
      await context.orders.add({ user_id: ada.id });
      await expect(context.users.add({})).rejects.toThrow(/name/);
      await expect(context.users.add({ name: "Bo", email: ada.email })).rejects.toThrow(/email/);
      await expect(context.users.add({ id: ada.id, name: "Bo" })).rejects.toThrow(/unique|duplicate|already/i);
      await expect(context.orders.add({ user_id: -1 })).rejects.toThrow(/foreign key|refers/i);
      await expect(context.users.remove(ada)).rejects.toThrow(/foreign key|refers/i);
      await expect(context.users.update(ada, { id: -1 })).rejects.toThrow(/foreign key|refers/i);
      expect(await context.users.list()).toEqual([ada]);
    });

    test("cascades and sets null over composite keys", async () => {
      const bo = await context.users.add({ name: "Bo" });
      const pen = await context.products.add({ title: "Pen", created_by: ada.id, modified_by: bo.id });
      const order = await context.orders.add({ user_id: ada.id });
      const line = await context.orderLines.add({ order_id: order.id, position: 1, product_id: pen.id });
      await context.lineNotes.add({ order_id: order.id, position: 1 });
      expect(await context.orderLines.find(line)).toMatchObject({ quantity: 1 });
      await context.orders.remove(order);
      await context.users.remove(bo);
      expect(await context.lineNotes.list()).toEqual([]);
      expect(await context.products.find(pen)).toMatchObject({ modified_by: null });
    });

    test("stores bytes, JSON and SQL as values, and hands out copies", async () => {
      const settings = engine === "sqlite" ? "[1]" : [1, { a: "b" }];
      const values = { user_id: ada.id, bio: "'); drop table users; --", avatar: Buffer.from([0, 255]), settings };
      (await context.profiles.add(values)).avatar.fill(7);
      const found = await context.profiles.find(values);
      expect({ ...found, avatar: Buffer.from(found.avatar) }).toEqual(values);
      expect(await context.users.list({ id: ada.id, name: { id: 1 } })).toEqual([]);
    });

    test("adds to a table that has no key", async () => {
      await context.logs.add({ message: "started" });
      expect(await context.logs.list()).toEqual([{ message: "started" }]);
    });

    test("commits or undoes a transaction", async () => {
      const failing = context.transaction(async (inner) => {
        await inner.transaction((nested) => nested.tags.add({ label: "lost" }));
        await inner.users.remove(ada);
        throw new Error("stop");
      });
      await expect(failing).rejects.toThrow("stop");
      const kept = await context.transaction((inner) => inner.tags.add({ label: "kept" }));
      expect([await context.tags.list(), await context.users.list()]).toEqual([[kept], [ada]]);
    });
  });

  test("the fake starts from rows in any order, views included", async () => {
    const rows = { orders: [{ user_id: 7 }], users: [{ id: 7, name: "Ada" }], userNames: [{ id: 7, name: "Ada" }] };
    const fake = generated.createFakeContext({ rows });
    expect(await fake.userNames.list()).toEqual(rows.userNames);
    expect(await fake.users.add({ name: "Bo" })).toMatchObject({ id: 8 });
    expect(() => generated.createFakeContext({ rows: { orders: [{ user_id: 7 }] } })).toThrow("refers to no row");
  });

  if (engine === "sqlite") return;
  test("routines are called", async () => {
    const { routines, users, transaction } = generated.createContext(database.db);
    const ada = await users.add({ name: "Ada" });
    await users.add({ name: "Bo" });
    await routines.writeLog("it's done");
    expect(await routines.addTax(100)).toBe(125);
    expect(await routines.addTax(null)).toBeNull();
    expect(await routines.usersNamed("A")).toEqual([ada]);
    expect(await routines.countLogs(10)).toEqual({ total: 11, newest: "it's done" });
    expect(await transaction((inner) => inner.routines.countLogs(0))).toMatchObject({ total: 1 });
    if (engine !== "postgres") return;
    expect(await routines.usersNamed("", 1)).toEqual([ada]);
    expect([await routines.describe(1), await routines.describe2("1")]).toEqual(["a number", "a text"]);
    expect(await routines.total([1, 2, 3])).toBe(6);
  });
});

test.runIf(engines.includes("postgres"))("intervals and lists of JSON are read back as they were written", async () => {
  const script = "create table spans (id int primary key, one interval day to second, many interval[], notes jsonb[])";
  const database = await generateFromDatabase("postgres", script, ["context", "columns"]);
  onTestFinished(database.close);
  const { spans } = (await modulesOf(database.project, "context")).createContext(database.db);
  const values = {
    id: 1,
    one: { days: -2, hours: 3, seconds: 4, milliseconds: 5.5 },
    many: [{ years: 1, months: 2 }, {}, null],
    notes: [{ a: 1 }, [1], "text", null],
  };
  const row = await spans.add(values);
  expect(row).toEqual(values);
  expect(await spans.update(row, row)).toEqual(values);
});

test.runIf(engines.includes("mysql"))("an invisible column is read", async () => {
  const script = "create table notes (id int auto_increment invisible primary key, body text)";
  const database = await generateFromDatabase("mysql", script, ["context"]);
  onTestFinished(database.close);
  const { notes } = (await modulesOf(database.project, "context")).createContext(database.db);
  expect(await notes.add({ body: "a" })).toEqual({ id: 1, body: "a" });
});

test("an EDMX gives SQL Server's statements, and its routines have stand-ins in the fake", async () => {
  const generated = await modulesOf(generate(project(), ["context"], fixture("fleet.edmx")), "context", "fake-context");
  const statements = [];
  const dialect = {
    createAdapter: () => new MssqlAdapter(),
    createDriver: () => new DummyDriver(),
    createQueryCompiler: () => new MssqlQueryCompiler(),
  };
  const context = generated.createContext(new Kysely({ dialect, log: ({ query }) => statements.push(query.sql) }));
  await context.routines.retire("ABC");
  await context.routines.plates();
  await context.drivers.add({ Id: 1 });
  expect(statements.slice(0, 3)).toEqual([
    'exec "fleet"."usp_retire" @1',
    'select * from "Plates"()',
    'insert into "Drivers" ("Id") output inserted.* values (@1)',
  ]);

  const { routines } = generated.createFakeContext({ routines: { plates: async () => ["ABC"] } });
  expect(await routines.plates()).toEqual(["ABC"]);
  await expect(routines.retire("ABC")).rejects.toThrow("Give it a stand-in");
});
