import { expect, test } from "vitest";
import { project } from "./support/project.js";

const both = (gap, colon = ": ") => `"prebuild"${colon}"presharp",${gap}"presharp:check"${colon}"presharp --check"`;

test.each([
  [
    "tabs, CRLF and a byte-order mark",
    '\uFEFF{\r\n\t"files": ["a",  "b"],\r\n\t"scripts": {\r\n\t\t"build": "tsc"\r\n\t}\r\n}',
    `\uFEFF{\r\n\t"files": ["a",  "b"],\r\n\t"scripts": {\r\n\t\t"build": "tsc",\r\n\t\t${both("\r\n\t\t")}\r\n\t}\r\n}`,
  ],
  [
    "no scripts",
    '{\n    "name": "\\u00e9"\n}\n',
    `{\n    "name": "\\u00e9",\n    "scripts": {\n        ${both("\n        ")}\n    }\n}\n`,
  ],
  ["empty scripts", '{\n  "scripts": {}\n}\n', `{\n  "scripts": {\n    ${both("\n    ")}\n  }\n}\n`],
  ["nothing", "{}\n", `{\n  "scripts": {\n    ${both("\n    ")}\n  }\n}\n`],
  ["one line", '{"name":"a"}', `{"name":"a","scripts":{${both("", ":")}}}`],
  [
    "a prebuild script and a check of its own",
    '{ "scripts": { "prebuild": "rm -r presharp-out", "ci": "tsc && npx presharp src --check" } }',
    '{ "scripts": { "prebuild": "rm -r presharp-out && presharp", "ci": "tsc && npx presharp src --check" } }',
  ],
])("init adds to a package.json with %s, and only once", (_, before, after) => {
  const folder = project({ "package.json": before });
  folder.exits(0, "init");
  expect(folder.read("package.json")).toBe(after);
  expect(folder.exits(0, "init")).toMatch(/Nothing changed/);
  expect(folder.read("package.json")).toBe(after);
});

test.each([
  ["no package.json", {}, /PS5001.*npm init/],
  ["a broken one", { "package.json": "{\n  name\n}" }, /package\.json:2:3: error PS3010/],
  ["scripts that are no object", { "package.json": '{ "scripts": [] }' }, /error PS5003/],
])("init refuses %s", (_, files, message) => {
  expect(project(files).exits(2, "init")).toMatch(message);
});

const BUILD = { scripts: { build: "tsc" } };
const IN_BUILD = { build: "presharp && tsc" };
const IN_PREBUILD = { build: "tsc", prebuild: "presharp" };

test.each([
  ["Yarn 4", { packageManager: "yarn@4.1.0" }, {}, IN_BUILD],
  ["Yarn 1", { packageManager: "yarn@1.22.22" }, {}, IN_PREBUILD],
  ["a Yarn 3 lock", {}, { "yarn.lock": "__metadata:\n  version: 6\n" }, IN_BUILD],
  ["a pnpm 8 lock", {}, { "pnpm-lock.yaml": "lockfileVersion: '6.0'\n" }, IN_BUILD],
  ["a pnpm 9 lock", {}, { "pnpm-lock.yaml": "lockfileVersion: '9.0'\n" }, IN_PREBUILD],
  [
    "pnpm 8 with pre scripts",
    { packageManager: "pnpm@8.1.0" },
    { ".npmrc": "enable-pre-post-scripts=true\n" },
    IN_PREBUILD,
  ],
  [
    "pnpm 10 without",
    { packageManager: "pnpm@10.1.0" },
    { "pnpm-workspace.yaml": "enablePrePostScripts: false\n" },
    IN_BUILD,
  ],
])("init hooks the build of a workspace under %s, and only once", (_, top, files, expected) => {
  const folder = project({ ...files, "package.json": JSON.stringify(top), "app/package.json": JSON.stringify(BUILD) });
  folder.exits(0, "init", { cwd: folder.path("app") });
  expect(folder.exits(0, "init", { cwd: folder.path("app") })).toMatch(/Nothing changed/);
  const { scripts } = JSON.parse(folder.read("app/package.json"));
  expect(scripts).toEqual({ ...expected, "presharp:check": "presharp --check" });
});

test.each([
  [{ prebuild: "presharp", build: "tsc && vite build" }, "presharp && tsc && vite build"],
  [{ build: "tsc || true" }, "presharp && (tsc || true)"],
  [{}, "presharp"],
])("under Yarn 4, the build of %j stops when presharp fails", (scripts, expected) => {
  const folder = project({ "package.json": JSON.stringify({ scripts }), ".yarnrc.yml": "" });
  folder.exits(0, "init");
  expect(JSON.parse(folder.read("package.json")).scripts.build).toBe(expected);
});

test("init says when no build script would run its prebuild", () => {
  expect(project({ "package.json": "{}" }).exits(0, "init")).toContain('no "build" script');
  expect(project({ "package.json": JSON.stringify(BUILD) }).exits(0, "init")).not.toContain('no "build" script');
});
