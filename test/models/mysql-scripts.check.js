// A MySQL script, read with no server, gives the model that MariaDB gives after running it.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { loadDatabase } from "../../src/models/index.js";
import { project } from "../support/project.js";
import { createDatabase } from "./engines.js";
import { fixture, fixtureText, loadFrom } from "./support.js";

/** Runs one of MariaDB's own programs on a database. Only they know DELIMITER. */
function client(program, url, options, input) {
  const { hostname, port, username, password, pathname } = new URL(url);
  const connection = ["-h", hostname, "-P", port, "-u", username, `-p${password}`, "--default-character-set=utf8mb4"];
  const args = ["--no-defaults", ...connection, ...options, pathname.slice(1)];
  const { status, stdout, stderr } = spawnSync(program, args, { input, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return stdout;
}

const scripts = fs.readdirSync(fixture("mysql")).map((name) => `mysql/${name}`);

test.each(scripts)("%s, and a dump of its result", async (name) => {
  const { url, close } = await createDatabase("mysql", "do 0");
  onTestFinished(close);
  client("mariadb", url, [], fixtureText(name).replaceAll("--> statement-breakpoint", ""));
  const expected = await loadFrom(url);
  expect(expected.entities.length).toBeGreaterThan(0);
  expect(await loadDatabase(fixture(name), { dialect: "mysql" })).toEqual(expected);

  const folder = project({ "dump.sql": client("mariadb-dump", url, ["--routines", "--databases"]) });
  expect(await loadDatabase(folder.path("dump.sql"), { dialect: "mysql" })).toEqual(expected);
});

test("the shop", async () => {
  const { url, close } = await createDatabase("mysql", fixtureText("shop.mysql.sql"));
  onTestFinished(close);
  expect(await loadDatabase(fixture("shop.mysql.sql"), { dialect: "mysql" })).toEqual(await loadFrom(url));
});
