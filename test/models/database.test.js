import { spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import sqlite from "node-sqlite3-wasm";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { lines, packageRoot, project, region } from "../support/project.js";
import { byName, failureOf, fixture, loadFrom, named, names } from "./support.js";

const load = (script, options) => loadDatabase(project({ "schema.sql": script }).path("schema.sql"), options);
const listing = (source) =>
  region(
    `<% import { loadDatabase } from "presharp/models" %>`,
    `<%= (await loadDatabase(${source})).entities.map((e) => e.name).join() %>`,
  );

const columnsOf = ({ entities }) => Object.fromEntries(entities.map((each) => [each.name, names(each.properties)]));

describe("SQLite's virtual tables", () => {
  const dumped = (name, sql) =>
    `INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','${name}','${name}',0,'${sql}');`;

  test("have the columns that their arguments name, also without their module", async () => {
    const model = await load(`
      create virtual table "a ""b""" using FTS4(title varchar(5, 1), "the ""body""", tokenize=porter, prefix="2,4");
      create virtual table bare using fts3;
      create virtual table if not exists old using rtree(id, low, high, +label text);
      alter table old rename to boxes;
      create virtual table gone using vec0(embedding float[4]);
      drop table gone;
      create table if not exists 'boxes_node'(nodeno integer primary key, data);
      create table boxes_notes(text);
      create table 'late_data'(id integer primary key, block blob);
      create virtual table late using fts5(body);`);
    expect(columnsOf(model)).toEqual({
      'a "b"': ["title", 'the "body"'],
      bare: ["content"],
      boxes: ["id", "low", "high", "label"],
      boxes_notes: ["text"],
      late: ["body"],
    });
    const types = named(model.entities, "boxes").properties.map(({ type }) => type);
    expect(types).toEqual(["number", "number", "number", "unknown"]);
  });

  test("are read from a dump and from a file, without the tables that hold their data", async () => {
    const script = lines(
      "PRAGMA writable_schema=ON;",
      dumped("notes", "CREATE VIRTUAL TABLE notes USING fts4(body, tokenize=''porter'')"),
      "CREATE TABLE IF NOT EXISTS 'notes_content'(docid INTEGER PRIMARY KEY, 'c0body');",
      "CREATE VIEW bodies AS SELECT body FROM notes;",
    );
    const file = project().path("app.db");
    const database = new sqlite.Database(file);
    database.exec(script);
    database.close();
    for (const model of [await load(script), await loadDatabase(file)]) {
      expect(columnsOf(model)).toEqual({ bodies: ["body"], notes: ["body"] });
    }
  });

  test("of an unknown module can be left out of a script", async () => {
    const script = "create table a(id); create virtual table near using vec0(embedding float[4]);";
    await expect(load(script)).rejects.toThrow('exclude: ["near"]');
    expect(columnsOf(await load(script, { exclude: "near" }))).toEqual({ a: ["id"] });
  });
});

describe("SQLite", () => {
  test("tables that are only in the write-ahead log are read, and no file is touched", async () => {
    const folder = project();
    const database = new sqlite.Database(folder.path("app.db"));
    onTestFinished(() => database.close());
    database.exec("pragma locking_mode = exclusive; pragma journal_mode = wal; create table recent (id integer)");
    const files = () => ["app.db", "app.db-wal"].map((name) => folder.bytes(name)).concat(fs.readdirSync(folder.dir));
    const before = files();
    expect(before[0].includes("recent")).toBe(false);
    expect(names((await loadDatabase(folder.path("app.db"))).entities)).toEqual(["recent"]);
    expect(files()).toEqual(before);
  });

  test("only the alias of the rowid is generated", async () => {
    const { entities } = await load(`create table a (id integer primary key); create table b (id int primary key);
      create table c (id integer primary key) without rowid; create table d (id integer primary key desc);`);
    expect(entities.map(({ properties: [id] }) => id.generated)).toEqual([true, false, false, false]);
  });

  test("a dump runs as it is saved, without its rows and its commands", async () => {
    const { entities } = await load(
      lines(
        ".mode csv",
        "begin; create table Parent (Id integer primary key autoincrement, [a;b] text default ';'); -- it's; fine",
        "create table sqlite_sequence(name, seq); insert into nowhere values (1);",
        "create table child (parent references PARENT, lost references missing);",
        "create trigger t after insert on child begin select case 1 when 1 then 2 end; select 1; end; commit",
      ),
    );
    expect(names(entities)).toEqual(["Parent", "child"]);
    expect(entities[1].relations).toMatchObject([{ name: "parentParent", target: "Parent", references: ["Id"] }]);
  });

  test("a relation never takes the name of a column", async () => {
    const { entities } = await load(`create table users (id integer primary key, parent_id references users);
      create table posts (title, author references users, "editedBy" references users);`);
    expect(entities.map(({ relations }) => names(relations))).toEqual([
      ["authorUser", "editedByUser"],
      ["parent", "authorPosts", "editedByPosts", "children"],
    ]);
  });

  test("the ends of a table's many-to-many relation to itself are named after their columns", async () => {
    const { entities } = await load(`create table users (id integer primary key);
      create table blocks (target_id references users, blocked_by references users);`);
    expect(names(entities[1].relations)).toEqual(["blockedByUsers", "targets"]);
  });

  test("scripts run in order", async () => {
    const folder = project({ "1.sql": "create table a (x)", "2.sql": "alter table a add y" });
    const { entities } = await loadDatabase([folder.path("1.sql"), folder.path("2.sql")]);
    expect(names(entities[0].properties)).toEqual(["x", "y"]);
  });

  test("a statement that fails is pointed at", async () => {
    expect(
      await failureOf(load("create table a (x);\n\n  create type t as enum ('a');", { dialect: "sqlite" })),
    ).toMatchObject({
      code: "PS6004",
      location: { line: 3, column: 3 },
      message: expect.stringContaining('{ dialect: "postgres" }'),
    });
  });

  test("a broken view is an error until it is excluded", async () => {
    const script = "create table a (x); create view broken as select * from gone";
    expect((await failureOf(load(script))).message).toContain('{ exclude: ["broken"] }');
    expect(names((await load(script, { exclude: "broken" })).entities)).toEqual(["a"]);
  });

  test("a damaged file is an error", async () => {
    const file = project({ "app.db": "not a database, but long enough to have a header".repeat(9) }).path("app.db");
    expect(await failureOf(loadDatabase(file))).toMatchObject({
      code: "PS6004",
      message: expect.stringContaining("damaged"),
    });
  });
});

test("a PostgreSQL script runs in PGlite", async () => {
  const model = await loadDatabase(fixture("features.postgres.sql"), { dialect: "postgres" });
  const entities = byName(model.entities);
  expect(names(model.entities)).toEqual(["daily", "audit.events", "events", "people"]);
  expect(entities.daily.view).toBe(true);
  expect(entities["audit.events"]).toMatchObject({
    schema: "audit",
    relations: [{ name: "person", target: "people" }],
  });
  expect(byName(entities.people.properties)).toMatchObject({
    id: { type: "string", generated: true, readonly: true },
    email: { type: "string", sourceType: "email", baseType: "character varying(80)", maxLength: 80, nullable: false },
    mood: { type: '"calm" | "it\'s bad"', enum: "mood", default: "'calm'::mood", comment: "Today; not always." },
    scores: { type: "number[]" },
    handle: { type: "string", sourceType: "citext" },
  });
  expect(named(model.functions, "people_since")).toMatchObject({
    parameters: [{ type: "Date", optional: true }],
    returns: "people[]",
  });
  expect(names(model.functions)).toEqual(["people_since"]);
});

describe("options", () => {
  const shop = (options) => loadDatabase(fixture("shop.sqlite.sql"), options);

  test("include and exclude leave no relation to what is gone", async () => {
    const { entities } = await shop({ include: ["ORDER*", /^tags$/], exclude: "order_lines" });
    expect(entities.map(({ name, relations }) => [name, relations])).toEqual([
      ["orders", []],
      ["tags", []],
    ]);
  });

  test("types override by source type, and by column first", async () => {
    const { entities } = await shop({ types: { varchar: "Text", "users.email": "Email" } });
    expect(named(entities, "users").properties.map(({ type }) => type)).toEqual([
      "number",
      "Text",
      "Email",
      "string",
      "number",
    ]);
  });

  test.each([
    [{ exlude: "a" }, 'Did you mean "exclude"?'],
    [{ include: "userz" }, 'Did you mean "users"?'],
    [{ include: [1] }, "takes names"],
    [{ types: { "users.mail": "string" } }, 'Did you mean "users.email"?'],
    [{ schemas: ["audit"] }, "SQLite has no schemas"],
    ["postgres", "must be an object"],
  ])("%j is refused", async (options, message) => {
    expect(await failureOf(shop(options))).toMatchObject({ code: "PS6001", message: expect.stringContaining(message) });
  });
});

describe("in a template", () => {
  test("paths start from its file, and what the same run writes is seen", () => {
    const folder = project({
      "src/a.txt": listing('"z.sql"'),
      "src/z.sql.presharp": "create table <%= 'made' %> (x);",
    });
    expect(folder.generate().read("src/a.txt")).toContain("\nmade\n");
    folder.write({ "src/z.sql.presharp": "create table changed (x);" });
    expect(folder.exits(1, "--check")).toContain("+changed");
  });

  test("a variable comes from the environment, else from the nearest .env", () => {
    const folder = project({
      ".env": 'DB="file:./a.sql"',
      "a.sql": "create table a (x)",
      "b.sql": "create table b (x)",
    });
    folder.write({ "src/list.txt": listing('{ env: "DB" }') });
    expect(folder.exits(0, "--stdout", "src/list.txt")).toContain("\na\n");
    expect(folder.exits(0, "--stdout", "src/list.txt", { env: { DB: "file:b.sql" } })).toContain("\nb\n");
  });

  test(".env is read as dotenv and dotenv-expand read it, runs nothing, and stays out of process.env", () => {
    const variables = lines(
      "  export PLAIN=file:$STEM.sql # a comment",
      "   ",
      "FALLBACK='file:${UNSET_ANYWHERE:-b}.sql'",
      "CHAIN=${FIRST}",
      "FIRST=file:${LATER}.sql",
      "LATER=$STEM",
      "STEM=a",
      "OUTER=file:$FROM_OUTSIDE.sql",
      "FROM_OUTSIDE=a",
      "COMMAND=file:$(touch ran)\\$b.sql",
    );
    const template = lines(
      '<% import { loadDatabase } from "presharp/models" %>',
      '<% import process from "node:process" %>',
      '<% for (const env of ["PLAIN", "FALLBACK", "CHAIN", "OUTER", "COMMAND"]) { -%>',
      "<%= (await loadDatabase({ env })).entities[0].name -%>",
      "<% } %> <%= typeof process.env.STEM %>",
    );
    const folder = project({
      ".env": `\uFEFF${variables.replaceAll("\n", "\r\n")}`,
      "a.sql": "create table a (x)",
      "b.sql": "create table b (x)",
      "$(touch ran)$b.sql": "create table c (x)",
      "out.txt.presharp": template,
    });
    expect(folder.exits(0, { env: { FROM_OUTSIDE: "b" } })).not.toMatch(/dotenv/i);
    expect(folder.read("out.txt").trim()).toBe("ababc undefined");
    expect(fs.existsSync(folder.path("ran"))).toBe(false);
  });

  test("a missing file or variable is reported at the call", () => {
    const output = project({ "a.txt": listing('"gone.db"'), "b.txt": listing('{ env: "NOT_SET_ANYWHERE" }') }).exits(2);
    expect(output).toMatch(/a\.txt:3:\d+: error PS6001: There is no file "gone\.db"/);
    expect(output).toMatch(/b\.txt:3:\d+: error PS6001: NOT_SET_ANYWHERE is not set/);
  });

  test("the project's own driver is used, and a missing one gets the install command", () => {
    const folder = project({
      "a.sql": "",
      "a.txt": listing('"a.sql", { dialect: "postgres" }'),
      "b.txt": listing('{ env: "DB" }'),
    });
    folder.write({
      "node_modules/pg/index.js": 'exports.Client = class { constructor() { throw new Error("own copy") } }',
    });
    // A copy of presharp that has its dependencies and none of its optional peers.
    for (const part of ["bin", "dist", "package.json"])
      fs.cpSync(`${packageRoot}/${part}`, folder.path(`node_modules/presharp/${part}`), { recursive: true });
    folder.install(...Object.keys(JSON.parse(folder.read("node_modules/presharp/package.json")).dependencies));
    const run = (url) =>
      spawnSync(process.execPath, ["node_modules/presharp/bin/presharp.js"], {
        cwd: folder.dir,
        encoding: "utf8",
        env: { DB: url },
      }).stderr;
    expect(run("postgres://127.0.0.1/app")).toContain("own copy");
    const output = run("mysql://127.0.0.1/app");
    expect(output).toMatch(/PS6002.*npm install --save-dev mysql2/);
    expect(output).toMatch(/PS6002.*npm install --save-dev @electric-sql\/pglite/);
  });
});

describe.each(["postgres", "mysql"])("a %s server that cannot be read", (scheme) => {
  async function listen(onSocket) {
    const server = net.createServer(onSocket).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    return { server, url: `${scheme}://ada:s3cr%40t@127.0.0.1:${server.address().port}/app` };
  }

  test("is named without the password, wherever the URL is written", async () => {
    const { server, url } = await listen();
    await once(server.close(), "close");
    const folder = project({
      ".env": `DB=${url}`,
      "a.txt": listing('{ env: "DB" }'),
      "b.txt": listing(`"${url}?password=s3cret"`),
    });
    folder.write({
      "_model.presharp": listing(`"${url}"`).replaceAll("// ", ""),
      "c.txt.presharp": '<%@ Include Path="_model.presharp" %>',
    });
    for (const reporter of ["pretty", "json", "github"]) {
      const output = folder.exits(2, "--reporter", reporter);
      expect(output).toMatch(/Cannot read \w+ at 127\.0\.0\.1:\d+\/app: connect ECONNREFUSED/);
      expect(output).not.toContain("s3cr");
    }
  });

  test("is given up on when it does not answer", async () => {
    const { url } = await listen((socket) => onTestFinished(() => void socket.destroy()));
    expect(await failureOf(loadFrom(url))).toMatchObject({
      code: "PS6003",
      message: expect.stringContaining("no answer in 5 seconds"),
    });
  });

  test("is not tried with a password that breaks the URL", async () => {
    const { message } = await failureOf(loadFrom(`${scheme}://ada:12/s3cret@127.0.0.1/app`));
    expect(message).toContain("write / as %2F");
    expect(message).not.toContain("s3cret");
  });
});
