import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { project } from "./support/project.js";

const plugin = (name) => createRequire(import.meta.url)(`../dist/${name}.js`)();

// Each stand-in has only what that version gives a plugin before the check.
test.each([
  [
    "esbuild 0.14.22 or later, and this project has 0.14.3",
    () => plugin("esbuild").setup({ esbuild: { version: "0.14.3" } }),
  ],
  ["esbuild 0.14.22 or later, and this project has an older one", () => plugin("esbuild").setup({})],
  [
    "Rollup 1.32 or later, and this project has 1.4.0",
    () => plugin("rollup").options.call({ meta: { rollupVersion: "1.4.0" } }, {}),
  ],
  ["webpack 4 or later", () => plugin("webpack").apply({})],
  ["Vite 2.9 or later", () => plugin("vite").configureServer({ config: { server: {} }, ws: {} })],
])("a plugin says that presharp needs %s", async (needs, start) => {
  await expect(async () => start()).rejects.toThrow(`PS5005: presharp needs ${needs}`);
});

test("a database driver that is too old is refused before it is loaded", () => {
  const driver = (name, version, entry) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, version }),
    [`node_modules/${name}/${entry}`]: 'throw new Error("loaded");',
  });
  const loads = (source) => `<% import { loadDatabase } from "presharp/models"; await loadDatabase(${source}) %>`;
  const folder = project({
    ...driver("pg", "7.18.2", "index.js"),
    ...driver("mysql2", "1.7.0", "promise.js"),
    ...driver("@electric-sql/pglite", "0.1.5", "index.js"),
    "schema.sql": "",
    "a.presharp": loads('{ env: "A" }'),
    "b.presharp": loads('{ env: "B" }'),
    "c.presharp": loads('"schema.sql", { dialect: "postgres" }'),
  });
  const output = folder.exits(2, { env: { A: "postgres://127.0.0.1/app", B: "mysql://127.0.0.1/app" } });
  expect(output).toMatch(
    /a\.presharp:1:\d+: error PS5005: presharp needs pg 8\.0\.3 or later, and this project has 7\.18\.2/,
  );
  expect(output).toContain("PS5005: presharp needs mysql2 2.0.0 or later");
  expect(output).toContain("PS5005: presharp needs @electric-sql/pglite 0.2.0 or later");
});
