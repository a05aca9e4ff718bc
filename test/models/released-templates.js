// Users keep the templates that they copied. fixtures/models/released-templates holds those of 0.1.0, and in
// outputs.json the hash of each file that 0.1.0 made with them. Never edit or re-record either.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

export const FIXTURES = path.resolve(import.meta.dirname, "../../fixtures/models");
export const NAMES = ["entities", "context", "tracking", "columns"].map((name) => `${name}.ts.presharp`);

const at = (name) => JSON.stringify(path.join(FIXTURES, name));
const CALLS = {
  sqlite: `loadDatabase(${at("shop.sqlite.sql")})`,
  postgres: `loadDatabase(${at("features.postgres.sql")}, { dialect: "postgres" })`,
  edmx: `loadEdmx(${at("fleet.edmx")})`,
  typescript: `loadTypes(${at("types/shapes.ts")})`,
  selection: `loadTypes(${at("types/shapes.ts")}, { include: "Order" })`,
};

/** A folder for each source, with the templates of one folder and the `_shared.presharp` of another. */
export function filesWith(templates, shared) {
  const read = (folder, name) => fs.readFileSync(path.join(folder, name), "utf8");
  const files = Object.entries(CALLS).flatMap(([source, call]) => [
    ...NAMES.map((name) => [`${source}/${name}`, read(templates, name)]),
    [`${source}/_shared.presharp`, read(shared, "_shared.presharp")],
    [
      `${source}/_model.presharp`,
      `<%\nimport { loadDatabase, loadEdmx, loadTypes } from "presharp/models";\nconst model = await ${call};\n%>\n`,
    ],
  ]);
  return { "package.json": "{}", ...Object.fromEntries(files) };
}

export function hashesIn(root) {
  const names = Object.keys(CALLS).flatMap((source) =>
    fs
      .readdirSync(path.join(root, source), { recursive: true })
      .map((name) => `${source}/${name.replaceAll("\\", "/")}`),
  );
  const hashOf = (name) =>
    createHash("sha256")
      .update(fs.readFileSync(path.join(root, name)))
      .digest("hex")
      .slice(0, 12);
  return Object.fromEntries(
    names
      .filter((name) => name.endsWith(".ts"))
      .sort()
      .map((name) => [name, hashOf(name)]),
  );
}
