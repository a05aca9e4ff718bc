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
