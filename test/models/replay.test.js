// MySQL and SQL Server scripts, read with no server. mysql-scripts.check.js compares the former with MariaDB.
import { describe, expect, test } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { project } from "../support/project.js";
import { byName, failureOf, fixture, generate, named } from "./support.js";

const load = (dialect, sql, options) => loadDatabase(project({ "s.sql": sql }).path("s.sql"), { dialect, ...options });

/** Such as `t(id int, note text? = 'x') key id unique a+b a>other`. */
function outline({ tables }) {
  const column = ({ name, sourceType, nullable, default: value }) =>
    `${name} ${sourceType}${nullable ? "?" : ""}${value === undefined ? "" : ` = ${value}`}`;
  const table = ({ path, columns, keys, uniqueKeys, foreignKeys }) => [
    `${path.join(".")}(${columns.map(column).join(", ")})`,
    ...(keys.length > 0 ? [`key ${keys.join("+")}`] : []),
    ...uniqueKeys.map((key) => `unique ${key.join("+")}`),
    ...foreignKeys.map(
      (key) => `${key.columns}>${key.table}.${key.references}${key.onDelete ? ` ${key.onDelete}` : ""}`,
    ),
  ];
  return tables.map((item) => table(item).join(" ")).join("; ");
}

describe("MySQL", () => {
  test("a history has the effect of each statement", async () => {
    const tables = outline(await loadDatabase(fixture("mysql/history.sql"), { dialect: "mysql" })).split("; ");
    expect(tables).toContain(
      "animals(b int(11)?, id int(11), born date = '2000-01-01', owner int(11)?, tag char(4)?, old bigint(20), c mediumtext?, vet varchar(3)?) " +
        "key id+born unique old+tag owner>people.number cascade vet>people.name",
    );
    expect(tables).toContain(
      "named(number int(11) = 0, name varchar(20)?, mail varchar(99)?, label char(4)?, old bigint(20)?)",
    );
  });

  test("guards, prepared statements and called procedures run", async () => {
    const model = await loadDatabase(fixture("mysql/programs.sql"), { dialect: "mysql" });
    expect(outline(model)).toBe(
      "items(id int(11), code varchar(50), spare int(11)?, fresh int(11)?) key id; " +
        "notes(item int(11)?, n1 int(11)?, n2 int(11)?); versions(number int(11)?)",
    );
    expect(model.functions.map(({ name }) => name)).toEqual(["add_once", "never_called", "twice"]);
  });

  test.each([
    [
      "a body without DELIMITER",
      "create procedure p() begin create table t (a int); end; call p(); alter table t add b bit",
      "t(a int(11)?, b bit(1)?)",
    ],
    [
      "a database that is taken for granted",
      "create table t (a int); alter table app.t add b int; use app; alter table t drop a",
      "t(b int(11)?)",
    ],
    [
      "two databases",
      "create database x; create database y; create table y.u (a int); use x; create table t (a int)",
      "t(a int(11)?); y.u(a int(11)?)",
    ],
    [
      "a name in another case",
      "create table Users (a int); alter table users add b int; drop table if exists users",
      "Users(a int(11)?, b int(11)?)",
    ],
    [
      "a query whose text is partly unknown",
      "create table t (a int); set @n = rand(); execute immediate concat('select setval(s, ', @n, ')')",
      "t(a int(11)?)",
    ],
    [
      "calls in a view",
      "create table t (a int); create view v as select max(a) m, sum(a) s, concat(a, 'x') c, a + 1 n from t",
      "t(a int(11)?); v(m int(11)?, s decimal?, c text?, n ?)",
    ],
    ["an index on an expression", "create table t (a int, unique (a, (a + 1)))", "t(a int(11)?)"],
    [
      "an unknown condition that changes only rows",
      "create table t (a int); if rand() > 0.5 then delete from t; end if",
      "t(a int(11)?)",
    ],
  ])("%s", async (_, sql, expected) => {
    expect(outline(await load("mysql", sql))).toBe(expected);
  });

  test.each([
    ["alter table t frobnicate a", "frobnicate is not understood"],
    ["alter table t add b int sideways", "sideways is not understood"],
    ["alter table t add b varchr(2)", "varchr is not understood"],
    ["alter table t drop b", 'has no column "b"'],
    ["alter table t add A int", 'already has a column "A"'],
    ["alter table u add b int", 'no table or view "u"'],
    ["create table t (b int)", "already exists"],
    ["insert into t values (1) create table u (a int)", "semicolon is missing"],
    ["insert into t values ('a); create table u (a int)", "never closed"],
    ["if @@version > '8' then drop table t; end if", "only a server can decide"],
    ["set @s = concat('drop table ', user()); prepare s from @s; execute s", "what SQL it runs"],
    ["insert into t select 1; if exists (select * from t) then drop table t; end if", "only a server can decide"],
    ["call missing()", 'no procedure "missing"'],
    ["create procedure p() call p(); call p()", "nest too deeply"],
    ["source more.sql", "cannot include"],
  ])("%s is an error at its line", async (sql, message) => {
    const failure = await failureOf(load("mysql", `create table t (a int);\n${sql};\n`));
    expect(failure).toMatchObject({ code: "PS6004", message: expect.stringContaining(message), location: { line: 2 } });
  });

  test("a view that cannot be followed is an error until it is left out", async () => {
    const sql = "create table t (a int);\ncreate view v as select * from mysql.user";
    expect((await failureOf(load("mysql", sql))).message).toMatch(/Cannot read "v".*s\.sql:2/);
    expect(outline(await load("mysql", sql, { exclude: "v" }))).toBe("t(a int(11)?)");
  });
});

describe("SQL Server", () => {
  test("a script from Management Studio", async () => {
    const model = await loadDatabase(fixture("shop.sqlserver.sql"), { dialect: "sqlserver" });
    expect(outline(model).split("; ")).toEqual([
      "Customers(Id int, Name nvarchar(40) = 'It''s', Phone varchar(12), Notes nvarchar(max)?, Active bit = 1, Version rowversion) key Id unique Name",
      "sales.Order Lines(Id bigint, CustomerId int?, Price decimal(9,2), Placed datetime2(3) = sysutcdatetime(), Cents int?, Double ?) key Id CustomerId>Customers.Id set null",
      "Totals(Customer nvarchar(40), Price decimal(9,2)?, Lines int?, Total decimal?)",
    ]);
    const customers = named(model.entities, "Customers");
    expect(customers).toMatchObject({ comment: "Who buys", relations: [{ name: "orderLines", many: true }] });
    expect(byName(customers.properties)).toMatchObject({
      Id: { type: "number", generated: true, readonly: true },
      Name: { type: "string", maxLength: 40, comment: "As on the card" },
      Active: { type: "boolean" },
      Version: { type: "Buffer", generated: true, concurrencyToken: true },
    });
    expect(byName(named(model.entities, "Order Lines").properties)).toMatchObject({
      Id: { type: "string" },
      Price: { type: "number", precision: 9, scale: 2 },
      Double: { type: "unknown", readonly: true },
    });
    expect(model.functions).toMatchObject([
      { name: "LinesOf", result: { many: true, columns: [{ name: "Id" }, { name: "Price" }] } },
      {
        name: "Purge",
        kind: "procedure",
        parameters: [
          { name: "Before", type: "Date" },
          { name: "Count", mode: "inout" },
        ],
      },
      { name: "Twice", returns: "number" },
    ]);
    expect(
      outline(await loadDatabase(fixture("shop.sqlserver.sql"), { dialect: "sqlserver", schemas: "sales" })),
    ).toMatch(/^sales[^;]*$/);
  });

  test("the ready templates compile", () => {
    generate(project(), ["entities", "context"], fixture("shop.sqlserver.sql"));
  });

  const START = "create table t (id int constraint pk primary key, a int not null default 1)\nGO\n";
  const [SAME, WITH_B] = ["t(id int, a int = 1) key id", "t(id int, a int = 1, b int?) key id"];

  test.each([
    [
      "no semicolons",
      "alter table t add b int, c int update t set b = 1 insert t select 1, 2 alter table t drop column if exists c, d",
      WITH_B,
    ],
    ["ALTER COLUMN allows null again", "alter table t alter column a varchar", "t(id int, a varchar(1)? = 1) key id"],
    [
      "sp_rename",
      "create table u (x int references t (id))\nexec sp_rename 'dbo.t.[id]', 'n', 'COLUMN' exec sp_rename @newname = 'v', @objname = 't'",
      "u(x int?) x>v.n; v(n int, a int = 1) key n",
    ],
    [
      "a constraint under its new name",
      "exec sp_rename 'dbo.pk', 'k' alter table t drop constraint k",
      "t(id int, a int = 1)",
    ],
    ["a name that the server made up", "alter table t drop constraint DF__t__a__3B75D760", "t(id int, a int) key id"],
    ["TRANSFER", "create schema s\nGO\nalter schema s transfer dbo.t", `s.${SAME}`],
    [
      "unique indexes",
      "create unique index i on t (a) where a is not null create unique index j on t (a, id) where a > 0 create unique index k on t (id, a) drop index t.k",
      `${SAME} unique a`,
    ],
    [
      "guards",
      "if object_id('dbo.t', 'U') is null create table t (x int) else if col_length('t', 'b') is null begin alter table t add b int end",
      WITH_B,
    ],
    [
      "a guard on a column's type",
      "if exists (select * from sys.columns c join sys.types y on y.user_type_id = c.user_type_id where c.name = 'A' and y.name = 'int') alter table t add b int",
      WITH_B,
    ],
    [
      "a guard on seeded rows",
      "insert into t (id) values (7) if not exists (select * from [t] where [id] = 7) drop table t if not exists (select * from dbo.t where id = 8) alter table t add b int",
      WITH_B,
    ],
    [
      "a default dropped by its looked-up name",
      "declare @n sysname select @n = d.name from sys.default_constraints d join sys.columns c on c.column_id = d.parent_column_id and c.object_id = d.parent_object_id where c.name = N'a' if @n is not null exec(N'alter table t drop constraint [' + @n + '];')",
      "t(id int, a int) key id",
    ],
    [
      "SQL that is gathered from rows",
      "declare @s nvarchar(max) = N'' select @s += 'alter table t drop constraint ' + quotename(name) + ';' from sys.objects where type_desc like '%CONSTRAINT' and object_name(parent_object_id) = 't' exec sp_executesql @s",
      "t(id int, a int)",
    ],
    [
      "a cursor",
      "declare @n sysname declare c cursor for select name from sys.tables open c fetch next from c into @n while @@fetch_status = 0 begin exec('alter table ' + @n + ' add b int') fetch next from c into @n end close c",
      WITH_B,
    ],
    [
      "a procedure runs only when called",
      "create proc p @n sysname = 'b' as exec('alter table t add ' + @n + ' int')\nGO\ncreate proc q as drop table t\nGO\nexec p",
      WITH_B,
    ],
    [
      "a transaction that rethrows",
      "begin try begin tran; alter table t add b int; commit tran; end try begin catch if @@trancount > 0 begin rollback tran; end; throw end catch",
      WITH_B,
    ],
    [
      "an error that is caught",
      "begin try drop table u drop table t end try begin catch alter table t add b int end catch",
      WITH_B,
    ],
    ["RETURN and GOTO", "goto later drop table t later: alter table t add b int return drop table t", WITH_B],
    [
      "a precondition",
      "if serverproperty('Edition') = 'x' begin raiserror('no', 16, 1) return end alter table t add b int",
      WITH_B,
    ],
    [
      "a row statement whose text is partly unknown",
      "declare @s varchar(99) = 'update t set a = ' + str(rand()) exec(@s)",
      SAME,
    ],
    ["NOEXEC", "set noexec on\nGO\ndrop table t\nGO\nset noexec off", SAME],
    [
      "temporary tables and grants",
      "select * into #x from t create table #y (a int) grant create table, alter to someone",
      SAME,
    ],
    ["SELECT INTO", "with c as (select a from t) select a as z into u from c", `${SAME}; u(z int)`],
    [
      "a tool's end of statement",
      "-- +goose StatementBegin\ncreate proc p as select 1\n-- +goose StatementEnd\nalter table t add b int",
      WITH_B,
    ],
    ["sqlcmd variables", ':setvar Name "b"\nalter table t add [$(Name)] int', WITH_B],
    [
      "a view keeps its columns until it is refreshed",
      "create view v as select * from t\nGO\ncreate view w as select * from t\nGO\nalter table t add b int exec sp_refreshview 'w'",
      `${WITH_B}; v(id int, a int); w(id int, a int, b int?)`,
    ],
  ])("%s", async (_, sql, expected) => {
    expect(outline(await load("sqlserver", START + sql))).toBe(expected);
  });

  test.each([
    ["alter table t add b int sideways", "sideways is not understood"],
    ["alter table t add b intt", 'no type "intt"'],
    ["alter table t drop constraint other", 'no constraint "other"'],
    ["exec sp_rename 't.b', 'c', 'COLUMN'", 'no column "b"'],
    ["if serverproperty('Edition') = 'x' alter table t add b int", "only a server can decide"],
    ["if rand() > 0.5 return alter table t add b int", "only a server can decide"],
    ["declare @s varchar(9) = host_name() exec(@s)", "what SQL it runs"],
    ["exec('alter table t drop column b')", 'in the SQL that it runs, the table "t" has no column "b"'],
    ["exec sp_MSforeachtable 'drop table ?'", "only a server can tell"],
    ["exec('delete t; ' + host_name())", "what SQL it runs"],
    ["declare @n sysname = 'x' + host_name() exec sp_rename 't', @n", "what it names"],
    ["create schema s create table u (a int)", "part of CREATE SCHEMA"],
    ["begin tran drop table t rollback", "undoes changes"],
    ["begin try drop table u end try begin catch throw end catch", 'no table or view "u"'],
    ["if object_id('t') is not null throw 50000, 'no', 1", "raises an error"],
    [":r more.sql", "cannot include"],
  ])("%s is an error at its line", async (sql, message) => {
    const failure = await failureOf(load("sqlserver", `${START}${sql}\n`));
    expect(failure).toMatchObject({ code: "PS6004", message: expect.stringContaining(message), location: { line: 3 } });
  });
});
