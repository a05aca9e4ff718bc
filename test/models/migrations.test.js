import { describe, expect, test } from "vitest";
import { dialectOf } from "../../src/models/database/dialect.js";
import { loadDatabase } from "../../src/models/index.js";
import { lines, project } from "../support/project.js";
import { until } from "../support/until.js";
import { failureOf, names } from "./support.js";

const CREATE = "create table t (id int);";
const DROP = "drop table t;";
const add = (column) => `alter table t add ${column} text;`;
const outline = ({ entities }) => entities.map(({ name, properties }) => `${name}(${names(properties)})`).join(" ");
const journal = (...tags) => JSON.stringify({ dialect: "sqlite", entries: tags.map((tag) => ({ tag })) });

describe("a folder runs as its tool runs it", () => {
  test.each(
    Object.entries({
      Prisma: {
        "migrations/0_init/migration.sql": CREATE,
        "migrations/10_a/migration.sql": add("a"),
        "migrations/10_a/down.sql": DROP,
        "migrations/9_b/migration.sql": add("b"),
        "sql/query.sql": "not a migration",
      },
      Drizzle: {
        "meta/_journal.json": journal("0000_x", "0002_calm_down", "0001_y"),
        "0000_x.sql": lines("-- Current sql file was generated after introspecting the database", "/*", CREATE, "*/"),
        "0002_calm_down.sql": lines("alter table t add a text--> statement-breakpoint", "create index i on t (a)"),
        "0001_y.sql": add("b"),
        "0001_abandoned.sql": DROP,
      },
      Flyway: {
        "V1__old.sql": "replaced by the baseline",
        "B1.0__all.sql": CREATE,
        "later/V1_10__a.sql": "alter table t rename x to a;",
        "V1.9__x.sql": "alter table ${flyway:defaultSchema}.t add x;",
        "U1.9__x.sql": DROP,
        "R__b.sql": add("b"),
      },
      goose: {
        "9_t.sql": lines("-- +goose Up", CREATE, "-- +goose Down", DROP),
        "10_a.sql": lines("-- +goose down", DROP, "-- +goose up", add("a"), add("b")),
        "11_rows.go": 'tx.Exec("update t set a = 1")',
        "schema.sql": CREATE,
      },
      dbmate: {
        "20200101120000_t.sql": lines("-- migrate:up transaction:false", CREATE, "-- migrate:down", DROP),
        "20200102_a.sql": lines("-- migrate:up", "alter table t add a", "-- migrate:down", "-- migrate:up", add("b")),
      },
      "sql-migrate": {
        "2-t.sql": `-- +migrate Up\r\n${CREATE}\r\n-- +migrate Down\r\n${DROP}`,
        "10-a.sql": lines("-- +migrate Up notransaction", add("a")),
        "last.sql": lines(
          "-- +migrate Up",
          "-- +migrate StatementBegin",
          "drop view if exists v",
          "-- +migrate StatementEnd",
          add("b"),
        ),
      },
      "golang-migrate": { "2_t.up.sql": CREATE, "2_t.down.pgsql": DROP, "10_a.up.pgsql": add("a") + add("b") },
      Diesel: {
        "20200101000000_t/up.sql": CREATE,
        "20200101000000_t/down.sql": DROP,
        "2020-02-01-000000_a/up.sql": add("a") + add("b"),
      },
      "no tool": {
        "1-t-up.sql": CREATE,
        "1-t-down.sql": DROP,
        "2.sql": lines("-- Up", add("a"), "-- Down", DROP),
        "3.sql": lines("-- down", add("b"), "---- create above / drop below ----", DROP),
      },
    }),
  )("%s", async (_, files) => {
    expect(outline(await loadDatabase(project(files).dir))).toBe("t(id,a,b)");
  });

  test.each([
    [{ "a.txt": "" }, "must be .sql files"],
    [{ "mysql/1/up.sql": "", "sqlite/1/up.sql": "" }, "one of its folders: mysql, sqlite"],
    [{ "a/V1__x.sql": "", "b/V1.0__x.sql": "" }, "the same version"],
    [{ "meta/_journal.json": "{", "1.sql": "" }, "Drizzle's journal"],
    [{ "meta/_journal.json": journal("gone"), "1.sql": "" }, "gone.sql"],
    [{ "1.sql": CREATE, "2_more.go": 'tx.Exec("CREATE TABLE u (id int)")' }, "changes tables in code"],
  ])("%j is refused", async (files, message) => {
    expect((await failureOf(loadDatabase(project(files).dir))).message).toContain(message);
  });
});

test("what goes down is not run from a list either", async () => {
  const files = { "1.down.sql": DROP, "1.up.sql": CREATE, "2.sql": lines("-- +goose Down", DROP), "U1__t.sql": DROP };
  const folder = project(files);
  expect(outline(await loadDatabase(Object.keys(files).map((name) => folder.path(name))))).toBe("t(id)");
  expect((await failureOf(loadDatabase(folder.path("1.down.sql")))).message).toContain("is never run");
});

test("--from takes a folder, a new migration makes the check stale, and a bad one is pointed at", () => {
  const folder = project({ "package.json": "{}", "m (1)/1.sql": "create table parts (id serial);" });
  expect(folder.exits(2, "add", "entities", "--from", "m (1)", "--dialect", "oracle")).toContain("Use one of sqlite");
  expect(folder.exits(2, "add", "entities", "--dialect", "sqlite")).toContain("--dialect is for SQL");
  folder.exits(0, "add", "entities", "db", "--from", "m (1)", "--dialect", "sqlite3");
  expect(folder.read("db/_model.presharp")).toContain('loadDatabase("../m (1)", { dialect: "sqlite" })');
  folder.exits(0);
  folder.write({ "m (1)/2.sql": "alter table parts add note text;" });
  expect(folder.exits(1, "--check")).toContain("note");
  folder.write({ "m (1)/3.sql": lines("-- +goose Down", "é", "-- +goose Up", "  alter table gone add x;") });
  expect(folder.exits(2)).toMatch(/3\.sql:4:3: error PS6004/);
});

test("a new migration wakes watch mode", async () => {
  const template =
    '<% import { loadDatabase } from "presharp/models" %><%= (await loadDatabase("m")).entities.length %>';
  const folder = project({ "m/1_t/up.sql": CREATE, "count.txt.presharp": template }).generate();
  let printed = "";
  const child = folder.start("--watch");
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
  await until(() => expect(printed).toContain("up to date"));
  folder.write({ "m/2_u/up.sql": "create table u (id int);" });
  await until(() => expect(folder.read("count.txt").trim()).toBe("2"));
});

describe("the dialect", () => {
  test.each([
    ["sqlite", "create table t (id int primary key, done boolean, at timestamp, name varchar(9))"],
    ["sqlite", "create table t (serial text, jsonb text default 'a::b'); alter table t add column uuid; -- $$ serial"],
    ["sqlite", 'create table "t" ("id" text primary key, "extra" JSONB, "at" DATETIME)'],
    ["sqlite", "create table t (id integer primary key, token uuid, n integer unsigned, body longtext)"],
    ["sqlite", "create table `t` (`id` text); create table [u] ([name] nvarchar(9))"],
    ["sqlite", "create table t (id integer primary key autoincrement, at timestamptz)"],
    ["sqlite", "alter table type add search_path; update t set comment = 'a'; select 1 as identity, max(a) engine"],
    ["postgres", "create table t (id serial primary key)"],
    ["postgres", 'create table "t" ("id" integer primary key, "tags" text[])'],
    ["postgres", "create table t (id uuid primary key)"],
    ["postgres", "create table t (at timestamp(3) with time zone)"],
    ["postgres", "create table t (at timestamp default now())"],
    ["postgres", "create table t (a int); alter table t add constraint k primary key (a)"],
    ["postgres", "create function f() returns int as $x$ pragma; `a` autoincrement $x$ language sql"],
    ["postgres", "copy t (a) from stdin;\n`a` auto_increment, it's\n\\.\n"],
    ["mysql", "create table t (id int auto_increment primary key)"],
    ["mysql", "create table `t` (`id` int) engine=InnoDB"],
    ["mysql", "create table t (mood enum('a', 'b'))"],
    ["mysql", "create table `t` (a int); alter table `t` add constraint `k` primary key (a)"],
    ["sqlserver", "create table t (id int identity(1, 1))"],
    ["sqlserver", "create table [dbo].[t] ([id] int)"],
    ["sqlserver", "create table t (id int)\nGO\n"],
    ["sqlserver", "create table t (body nvarchar(max))"],
  ])("is %s for %s", (dialect, text) => {
    expect(dialectOf([{ file: project().path("schema.sql"), text }])).toBe(dialect);
  });

  test.each([
    ["mysql", "m/1_a/migration.sql", { "m/migration_lock.toml": 'provider = "mysql"' }],
    ["postgres", "m/0000_a.sql", { "m/meta/_journal.json": '{ "dialect": "postgresql" }' }],
    ["postgres", "supabase/migrations/1_a.sql", {}],
    ["postgres", "migrations/postgresql/1_a/up.sql", {}],
    ["sqlserver", "sql/V1__a.sql", { "flyway.conf": "# jdbc:mysql:\nflyway.url=jdbc:sqlserver://db" }],
    ["postgres", "m/1-a.sql", { "dbconfig.yml": "development:\n  dialect: postgres" }],
    ["sqlite", "m/1-a.sql", { "dbconfig.yml": "a:\n  dialect: postgres\nb:\n  dialect: mysql" }],
    ["sqlite", "postgres/schema.sql", {}],
  ])("is %s for %s beside %j", (dialect, file, files) => {
    expect(dialectOf([{ file: project(files).path(file), text: CREATE }])).toBe(dialect);
  });
});

describe("statements on rows", () => {
  const load = (...statements) => loadDatabase(project({ "1.sql": lines(CREATE, ...statements) }).dir);

  test("leave a SQLite schema as it is, unless they change the catalogue", async () => {
    const model = await load(
      "with twice as (values (1), (1)) insert into t select * from twice;",
      "delete from t; create unique index i on t (id);",
      "select diesel_manage_updated_at('t');",
      "begin; create table u (id int); savepoint s; drop table u; rollback to s; commit;",
      "begin; drop table t; rollback;",
      "update sqlite_master set sql = replace(sql, 'id int', 'id int, more text') where name = 'u';",
    );
    expect(outline(model)).toBe("t(id) u(id,more)");
  });

  test.each(["insert into t values (1)", "insert into t values (1;", "update t set id = 'a;", "begin"])(
    "do not swallow the table after %j",
    async (statement) => {
      expect(await failureOf(load(statement, "create table u (id int);"))).toMatchObject({ location: { line: 2 } });
    },
  );
});
