import { sql } from "kysely";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import net from "node:net";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { packageRoot, project } from "../support/project.js";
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

test.each(servers)("the oldest driver that the manual names gives the same model of a %s server", async (engine) => {
  const { url } = await database(engine, fixtureText(`shop.${engine}.sql`));
  const name = engine === "postgres" ? "pg" : "mysql2";
  const oldest = path.join(packageRoot, "test/older-tools/node_modules", name);
  const manual = fs.readFileSync(path.join(packageRoot, "docs/models.md"), "utf8");
  expect(manual).toContain(`\`${name}\` ${require(`${oldest}/package.json`).version.replace(/\.0$/, "")}`);
  const folder = project({
    // Types follow the driver, and only a later mysql2 parses MariaDB's JSON.
    "a.json.presharp": `<% import { loadDatabase } from "presharp/models" %>
      <%= JSON.stringify(await loadDatabase({ env: "SERVER" }), (_, each) => each?.sourceType === "json" ? each.name : each) %>`,
  });
  folder.exits(0, { env: { SERVER: url } });
  fs.mkdirSync(folder.path("node_modules"), { recursive: true });
  fs.symlinkSync(oldest, folder.path(`node_modules/${name}`));
  folder.exits(0, "--check", { env: { SERVER: url } });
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

describe.each(servers)("TLS to %s", (engine) => {
  const certificates = process.env.PRESHARP_TEST_CERTIFICATES;
  const [ca, otherCa] = [`${certificates}/ca.pem`, `${certificates}/other-ca.pem`];
  let created;
  beforeAll(async () => void (created = await createDatabase(engine, "create table seen_on_the_wire (x int)")));
  afterAll(() => created.close());

  /** Makes the server's first answer say that it has no TLS. */
  function withoutTls(greeting) {
    greeting[greeting.indexOf(0, 5) + 15] &= ~0x08;
    return greeting;
  }

  /** Loads through a relay on loopback, and tells what the wire showed, or why the load failed. */
  async function outcomeOf(query, { host = "127.0.0.1", offersTls = true } = {}) {
    const url = new URL(created.url);
    const { port } = url;
    const traffic = [];
    const relay = net.createServer((client) => {
      const server = net.connect(port, "127.0.0.1");
      for (const socket of [client, server]) {
        socket.on("error", () => {}).on("close", () => [client, server].forEach((each) => each.end()));
      }
      client.on("data", (bytes) => {
        if (!offersTls && engine === "postgres" && bytes.toString("hex") === "0000000804d2162f") client.write("N");
        else server.write(bytes);
      });
      server.on("data", (bytes) => {
        client.write(!offersTls && engine === "mysql" && server.bytesRead === bytes.length ? withoutTls(bytes) : bytes);
        traffic.push(bytes);
      });
    });
    await once(relay.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void relay.close());
    url.host = `${host}:${relay.address().port}`;
    try {
      expect(names((await loadFrom(`${url}?${query}`)).entities)).toEqual(["seen_on_the_wire"]);
    } catch (thrown) {
      if (!thrown.diagnostic) throw thrown;
      return thrown.message;
    }
    return Buffer.concat(traffic).includes("seen_on_the_wire") ? "plain" : "encrypted";
  }

  test.each(["", "sslmode=disable", "ssl-mode=DISABLED", "ssl=false", `useSSL=false&sslrootcert=gone.pem`])(
    "%j is plain",
    async (query) => expect(await outcomeOf(query)).toBe("plain"),
  );

  test.each([
    "ssl-mode=REQUIRED",
    "sslmode=require",
    "sslMode=REQUIRED",
    "ssl_mode=required",
    "ssl=require",
    "sslaccept=accept_invalid_certs",
    "sslmode=no-verify",
    "tls=skip-verify",
    "useSSL=true",
    'ssl={"rejectUnauthorized":false}',
    "ssl=true&sslmode=require",
    "sslmode=disable&requireSSL=true",
  ])("%s encrypts, or fails", async (query) => {
    expect(await outcomeOf(query)).toBe("encrypted");
    expect(await outcomeOf(query, { offersTls: false })).toMatch(/does not support/);
  });

  test.each(["sslmode=prefer", "ssl-mode=PREFERRED"])("%s encrypts where it can", async (query) => {
    expect(await outcomeOf(query)).toBe("encrypted");
    expect(await outcomeOf(query, { offersTls: false })).toBe("plain");
  });

  test.each([
    ["ssl-mode=VERIFY_CA&ssl-ca=", false],
    ["sslmode=verify-ca&sslrootcert=", false],
    ["sslmode=require&sslrootcert=", false],
    ["ssl-mode=VERIFY_IDENTITY&ssl-ca=", true],
    ["sslmode=verify-full&sslrootcert=", true],
    ["sslmode=require&sslaccept=strict&sslcert=", true],
    ["sslmode=require&channel_binding=require&sslrootcert=", true],
    ["ssl=true&sslca=", true],
    ['ssl={"rejectUnauthorized":true}&ssl-ca=', false],
    ["sslrootcert=", true],
  ])("%s verifies the certificate, and its host: %s", async (query, checksHost) => {
    expect(await outcomeOf(query + ca)).toBe("encrypted");
    expect(await outcomeOf(query + otherCa)).toMatch(/certificate/);
    expect(await outcomeOf(query + ca, { host: "localhost" })).toMatch(checksHost ? /does not match/ : /^encrypted$/);
  });

  test.each([
    ...["ssl=true", "ssl=1", "sslaccept=strict", "sslmode=verify-full", "ssl-mode=VERIFY_CA", "sslrootcert=system"].map(
      (query) => [query, /certificate/],
    ),
    ["sslmode=requierd", /value that is not known/],
    ["ssl=", /value that is not known/],
    ["ssl[rejectUnauthorized]=true", /is not supported/],
    ["sslmode=verify-full&sslrootcert=gone.pem", /Cannot read the TLS file "gone.pem"/],
  ])("%s fails", async (query, message) => expect(await outcomeOf(query)).toMatch(message));

  test("other parameters do not change what is read, and print nothing", () => {
    const query = "rowsAsArray=true&nestTables=true&debug=true&binary=true&connection_limit=1&sslmode=verify-full";
    const folder = project({ ".env": `DB=${created.url}?${query}&sslrootcert=ca.pem`, "ca.pem": fs.readFileSync(ca) });
    folder.exits(0, "add", "entities", "db", "--from", "env:DB");
    expect(folder.exits(0)).not.toMatch(/invalid|warning|packet/i);
    expect(folder.read("db/entities/SeenOnTheWire.ts")).toContain("x");
  });

  if (engine === "postgres") {
    test("PGSSLMODE and dbname count", async () => {
      const { pathname } = new URL(created.url);
      const byParameter = await loadFrom(created.url.replace(pathname, `/postgres?dbname=${pathname.slice(1)}`));
      expect(names(byParameter.entities)).toEqual(["seen_on_the_wire"]);
      vi.stubEnv("PGSSLMODE", "require");
      expect(await outcomeOf("")).toBe("encrypted");
    });
  } else {
    test("a client's certificate is sent", async () => {
      await sql`create user certified@'127.0.0.1' identified by 'pw' require x509`.execute(created.db);
      await sql`grant select on *.* to certified@'127.0.0.1'`.execute(created.db);
      const query = `user=certified&password=pw&ssl-ca=${ca}`;
      expect(await outcomeOf(query)).toMatch(/Access denied/);
      const own = `ssl-cert=${certificates}/client.pem&ssl-key=${certificates}/client.key`;
      expect(await outcomeOf(`${query}&${own}`)).toBe("encrypted");
      expect(await outcomeOf(`${query}&sslidentity=${certificates}/client.p12&sslpassword=pw`)).toBe("encrypted");
    });
  }
});
