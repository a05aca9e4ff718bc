import fs from "node:fs";
import { expect, test } from "vitest";
import { lines, project } from "../support/project.js";
import { compile, fixture, fixtureText, generate, modulesOf } from "./support.js";

test("entities: a class in a file each, with bases and constants", async () => {
  const folder = generate(project(), ["entities"], fixture("fleet.edmx"));
  const files = ["Address", "Car", "Depot", "Driver", "Fuel", "Position", "Truck", "Vehicle"].map(
    (name) => `${name}.ts`,
  );
  expect(fs.readdirSync(folder.path("db/entities"))).toEqual(files);
  expect(folder.read("db/entities/Vehicle.ts")).toContain(
    "/** Anything with wheels. */\nexport abstract class Vehicle {",
  );

  const { Car, Vehicle, Driver, Fuel } = await modulesOf(folder, "entities");
  expect(new Car()).toBeInstanceOf(Vehicle);
  expect([new Car().Drivers, new Driver().Name, Fuel.Electric]).toEqual([[], null, 6]);
  expect(Object.values(Car.propertyNames)).toEqual(["Id", "Plate", "Fuel", "Seats", "Depot", "Drivers"]);
  expect(Car.maxLengths).toEqual({ Plate: 8 });
});

test("entities: custom members and a shared interface survive a change of the model", async () => {
  const folder = project({
    "fleet.edmx": fixtureText("fleet.edmx"),
    "db/identified.ts": "export interface Identified { Id: number }",
    "db/custom/Vehicle.ts": lines(
      'import { Vehicle as Generated } from "../entities/Vehicle.js";',
      "export abstract class Vehicle extends Generated { get label() { return `[${this.Plate}]`; } }",
    ),
    "usage.ts":
      'import { Depot } from "./db/entities.js"; export const labels = new Depot().Vehicles.map(({ label }) => label);',
  });
  generate(folder, ["entities"], "fleet.edmx").write({
    "fleet.edmx": fixtureText("fleet.edmx").replaceAll("Truck", "Lorry"),
    "db/entities.ts.presharp": folder
      .read("db/entities.ts.presharp")
      .replace("= undefined", '= { name: "Identified", from: "../identified.js" }'),
  });
  compile(folder.generate());
  expect(folder.exists("db/entities/Truck.ts")).toBe(false);
  expect(folder.read("db/entities/Driver.ts")).toContain("class Driver implements Identified");
  const { Lorry } = await modulesOf(folder, "entities");
  expect(Object.assign(new Lorry(), { Plate: "L" }).label).toBe("[L]");
});

test("entities: a relation of a class to itself has its custom members", () => {
  const folder = project({
    "db/custom/User.ts":
      'import { User as Generated } from "../entities/User.js"; export class User extends Generated { rank = 1 }',
    "usage.ts": 'import { User } from "./db/entities.js"; export const rank = new User().manager?.rank;',
  });
  expect(generate(folder, ["entities"], fixture("shop.sqlite.sql")).read("db/entities.ts")).toContain(
    "./custom/User.js",
  );
});

test.each([true, false])("entities: each fits its source type, with exact optional types %s", (isExact) => {
  const plain = "Empties Brands Unions Cat Dog Puppy Holders Checked Open".split(" ");
  const folder = project({
    "src/exact.ts": fixtureText("types/exact.ts"),
    "tsconfig.json": JSON.stringify({ compilerOptions: { exactOptionalPropertyTypes: isExact } }),
    "usage.ts": lines(
      'import type * as source from "./src/exact.js";',
      'import * as made from "./db/entities.js";',
      ...plain.map((name) => `export const a${name}: source.${name} = new made.${name}();`),
      "export const page: source.Page<unknown> = new made.Page();",
      "export const unnamed: source.default = new made.Unnamed();",
      "// @ts-expect-error The brand is kept.",
      'new made.Brands().id = "plain";',
    ),
  }).install("zod");
  folder.exits(0, "add", "entities", "db", "--from", "src/exact.ts");
  compile(folder.generate(), { exactOptionalPropertyTypes: isExact, erasableSyntaxOnly: false });
  expect(folder.read("db/entities/Empties.ts")).toContain("  missing?: string;\n  missingOrNull?: string | null;");
  expect(folder.read("db/entities/Holders.ts")).toContain("  place?: Place;");
  expect(folder.read("db/entities/Unions.ts")).toContain("  pet!: Cat | Dog;");
});

test("the templates themselves pass --typecheck", () => {
  const folder = project({ "schema.sql": "create table notes (id integer primary key)" });
  for (const name of ["entities", "context", "tracking", "columns"]) folder.exits(0, "add", name);
  expect(folder.exits(0, "--typecheck")).toContain("4 templates");
});

test("columns: the writable properties of each type, inherited ones first", async () => {
  const { adminColumns, ...others } = await modulesOf(
    generate(project(), ["columns"], fixture("types/shapes.ts")),
    "columns",
  );
  const options = (...pairs) => pairs.map(([label, value]) => ({ label, value }));
  expect(adminColumns).toEqual([
    { key: "name", header: "Name", kind: "text", required: true, maxLength: 40, description: "Shown to others." },
    { key: "email", header: "Email", kind: "text" },
    { key: "age", header: "Age", kind: "number" },
    { key: "active", header: "Active", kind: "boolean", required: true },
    { key: "address", header: "Address", kind: "other" },
    {
      key: "theme",
      header: "Theme",
      kind: "choice",
      required: true,
      options: options(["Light", "light"], ["Dark", "dark"], ["Auto", "auto"]),
    },
    { key: "home page", header: "Home page", kind: "other" },
    {
      key: "right",
      header: "Right",
      kind: "choice",
      required: true,
      options: options(["Read", 1], ["Write", 2], ["Both", 3]),
    },
  ]);
  expect(others).not.toHaveProperty("documentColumns");
});
