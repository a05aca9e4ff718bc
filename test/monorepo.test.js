import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { project } from "./support/project.js";

/** An app that has the package `@m/lib` by a link, as pnpm lays it out. */
function workspace(manifest, files) {
  const folder = project({ "lib/package.json": JSON.stringify({ name: "@m/lib", ...manifest }), ...files });
  return link(folder, "app/node_modules/@m/lib", "lib");
}

function link(folder, name, target) {
  fs.mkdirSync(path.dirname(folder.path(name)), { recursive: true });
  fs.symlinkSync(folder.path(target), folder.path(name), "junction");
  return folder;
}

const printing = (specifier) => `<% import { value } from "${specifier}" %><%= value %>`;

test.each([
  ["app", "@m/lib", { main: "src/made.ts" }],
  ["app", "@m/lib", { exports: "./src/made.ts" }],
  ["app", "@m/lib/src/made", {}],
  ["app", "@m/lib/made", { exports: { "./made": { types: "./made.d.ts", import: "./src/made.ts" } } }],
  ["app", "@m/lib/gen/made", { exports: { "./*": "./other/*.ts", "./gen/*": "./src/*.ts" } }],
  ["lib", "@m/lib/made", { exports: { "./made": "./src/made.ts" } }],
  ["lib", "#made", { imports: { "#*": "./src/*.js" } }],
])("%s imports %s of %j before the file exists", (importer, specifier, manifest) => {
  const folder = workspace(manifest, {
    "lib/src/made.ts.presharp": "export const value: number = <%= 6 * 7 %>;",
    [`${importer}/a.txt.presharp`]: printing(specifier),
  });
  expect(folder.exits(1, "--check")).toContain("+42");
  expect(folder.generate().read(`${importer}/a.txt`)).toBe("42");
});

test("customConditions choose among the exports, also of a file that is yet to be made", () => {
  const folder = workspace(
    { exports: { source: "./made.ts", default: "./dist/made.js" } },
    {
      "lib/made.ts.presharp": 'export const value = "source";',
      "app/tsconfig.json": '{ "compilerOptions": { "customConditions": ["source"] } }',
      "app/a.txt.presharp": printing("@m/lib"),
    },
  );
  expect(folder.generate().read("app/a.txt")).toBe("source");
});

test("an include from another package imports that package's dependencies and aliases", () => {
  const folder = project({
    "lib/tsconfig.json": '{ "compilerOptions": { "paths": { "~/*": ["./src/*"] } } }',
    "lib/src/unit.ts": 'export const unit = "px";',
    "lib/node_modules/dep/index.js": "exports.value = 3;",
    "lib/node_modules/dep/index.d.ts": "export const value: number;",
    "lib/_part.presharp": `${printing("dep")}<% import { unit } from "~/unit" %><%= unit %>`,
    "app/a.txt.presharp": '<%@ Include Path="../lib/_part.presharp" %>',
  });
  expect(folder.generate().read("app/a.txt")).toBe("3px");
  folder.exits(0, "--typecheck");
});

test("a glob that starts behind a link lists the files that the run makes and deletes", () => {
  const folder = project({
    "real/made.ts.presharp": "",
    "a.txt.presharp": '[<%= PreSharp.glob("linked/*.ts").join() %>]',
  });
  expect(link(folder, "linked", "real").generate().read("a.txt")).toBe("[linked/made.ts]");
  fs.rmSync(folder.path("real/made.ts.presharp"));
  expect(folder.generate().read("a.txt")).toBe("[]");
});
