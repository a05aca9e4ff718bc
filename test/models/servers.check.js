import { sql } from "kysely";
import { createRequire } from "node:module";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { project } from "../support/project.js";
import { createDatabase, servers } from "./engines.js";
import { failureOf, fixture, fixtureText, loadFrom, names } from "./support.js";

const require = createRequire(import.meta.url);

async function database(engine, script) {
  const created = await createDatabase(engine, script);
  onTestFinished(created.close);
  return created;
}

test("both servers are there", () => {
  expect(servers).toEqual(["postgres", "mysql"]);
});

test.each(servers)("a %s server is read anew in every run", async (engine) => {
  const { url, db } = await database(engine, "create table a (x int)");
  const template =
    '<% import { loadDatabase } from "presharp/models" %>' +
    '<%= (await loadDatabase({ env: "SERVER" })).entities.splice(0).length %>';
  const folder = project({ "package.json": "{}", "a.txt.presharp": template, "b.txt.presharp": template });
  const counts = () => {
    folder.exits(0, { env: { SERVER: url } });
    return ["a.txt", "b.txt"].map((name) => Number(folder.read(name)));
  };
  expect(counts()).toEqual([1, 1]);
  await sql`create table b (x int)`.execute(db);
  expect(counts()).toEqual([2, 2]);
});

test("PGlite gives the model that a server gives", async () => {
  const { url } = await database("postgres", fixtureText("shop.postgres.sql"));
  expect(await loadDatabase(fixture("shop.postgres.sql"), { dialect: "postgres" })).toEqual(await loadFrom(url));
});

test("PostgreSQL is read by schema, and by a user who may not write", async () => {
  const { url, db } = await database(
    "postgres",
    "create table a (x int); create schema audit; create table audit.b (x int)",
  );
  await sql`alter database ${sql.id(new URL(url).pathname.slice(1))} set default_transaction_read_only = on`.execute(
    db,
  );
  expect(names((await loadFrom(url)).entities)).toEqual(["a", "b"]);
  expect((await loadFrom(url, { schemas: "audit" })).tables).toMatchObject([{ name: "b", path: ["audit", "b"] }]);
});

describe.each(servers)("%s", (engine) => {
  test("the number of queries does not grow with the tables", async () => {
    const { prototype } = engine === "postgres" ? require("pg").Client : require("mysql2/promise").PromiseConnection;
    const counts = [];
    for (const size of [2, 40]) {
      const table = (_, index) =>
        `create table t${index} (id int primary key, up int, foreign key (up) references t0 (id));`;
      const { url } = await database(engine, Array.from({ length: size }, table).join(""));
      const query = vi.spyOn(prototype, "query");
      expect((await loadFrom(url)).entities).toHaveLength(size);
      counts.push(query.mock.calls.length);
      query.mockRestore();
    }
    expect(counts[0]).toBeGreaterThan(0);
    expect(counts[1]).toBe(counts[0]);
  });

  test("a wrong password, database or schema is a clear error", async () => {
    const { url } = await database(engine, "create table a (x int)");
    const { password } = new URL(url);
    const refused = await failureOf(loadFrom(url.replace(password, "wr0ng")));
    expect(refused).toMatchObject({
      code: "PS6003",
      message: expect.stringMatching(/authentication failed|Access denied/),
    });
    expect(JSON.stringify(refused)).not.toContain("wr0ng");
    expect((await failureOf(loadFrom(`${url}_gone`))).message).toMatch(/does not exist|Unknown database/);
    expect((await failureOf(loadFrom(url, { schemas: ["gone"] }))).message).toContain('no schema "gone"');
  });

  test("the password is in nothing that a run prints or writes", async () => {
    const { url } = await database(engine, "create table a (x int)");
    const folder = project({ ".env": `DATABASE_URL=${url}` });
    folder.exits(0, "add", "entities", "--from", "env:DATABASE_URL");
    const texts = [
      folder.exits(0, "--reporter", "json"),
      ...["presharp.lock", "entities/A.ts"].map((name) => folder.read(name)),
    ];
    expect(texts.join()).not.toContain(new URL(url).password);
  });
});
