import { expect, test } from "vitest";
import { project } from "./support/project.js";

const schema = { "schema.sql": "create table notes (id integer primary key, body text);" };

test("a template works at once, in the working directory by default", () => {
  const folder = project(schema);
  expect(folder.exits(0, "add", "entities")).toContain("Next: name your model in _model.presharp, then run presharp.");
  expect(folder.generate().read("entities/Note.ts")).toContain("export class Note {");
});

test.each([
  ["data/app.db", 'loadDatabase("../../data/app.db")'],
  ["src/db/it's $&.edmx", `loadEdmx("it's $&.edmx")`],
  ["src/shapes.ts", 'loadTypes("../shapes.ts")'],
  ["env:DATABASE_URL", 'loadDatabase({ env: "DATABASE_URL" })'],
])("--from %s", (source, call) => {
  const folder = project(source.startsWith("env:") ? {} : { [source]: "" });
  folder.exits(0, "add", "columns", "src/db", "--from", source);
  expect(folder.read("src/db/_model.presharp")).toContain(`const model = await ${call};`);
});

test("an edited template is replaced only with --force, and the model is kept", () => {
  const folder = project(schema);
  folder.exits(0, "add", "context", "--from", "env:DB");
  const shipped = folder.read("context.ts.presharp");
  expect(folder.exits(0, "add", "context")).toContain("current context.ts.presharp");

  folder.write({ "context.ts.presharp": "mine", "runtime/tables.ts": "mine" });
  expect(folder.exits(2, "add", "context")).toMatch(/PS4007: context\.ts\.presharp exists and differs.*--force/);
  expect(folder.read("context.ts.presharp")).toBe("mine");
  expect(folder.exits(0, "add", "tracking")).toContain("kept yours runtime/tables.ts");
  expect(folder.read("runtime/tables.ts")).toBe("mine");

  expect(folder.exits(0, "add", "context", "--force")).toContain("replaced runtime/tables.ts");
  expect(folder.read("context.ts.presharp")).toBe(shipped);
  expect(folder.read("_model.presharp")).toContain('{ env: "DB" }');
});

test("another model for the same folder needs --force, and nothing is written without it", () => {
  const folder = project(schema);
  folder.exits(0, "add", "entities", "--from", "env:DB");
  expect(folder.exits(2, "add", "columns", "--from", "env:OTHER")).toContain("_model.presharp exists and differs");
  expect(folder.exists("columns.ts.presharp")).toBe(false);
  folder.exits(0, "add", "columns", "--from", "env:OTHER", "--force");
  expect(folder.read("_model.presharp")).toContain('{ env: "OTHER" }');
});

test.each([
  [["entites"], 'Did you mean "entities"? The ready templates are entities, context, tracking, columns.'],
  [[], "Name a template. The ready templates are entities, context, tracking, columns."],
  [["entities", "--from", "gone.db"], 'There is no file "gone.db"'],
  [["entities", "--from", "postgres://ada:s3cret@127.0.0.1/app"], "--from env:DATABASE_URL"],
  [["entities", "schema.sql"], "cannot be written"],
])("add %j is refused", (words, message) => {
  const folder = project(schema);
  const output = folder.exits(2, "add", ...words);
  expect(output).toContain(message);
  expect(output).not.toContain("s3cret");
  expect(folder.exists("_model.presharp")).toBe(false);
});
