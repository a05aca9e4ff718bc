import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { lines, packageRoot, Project, project } from "../support/project.js";
import { codeBlocks, readPage, withoutOutput } from "./pages.js";

const TSCONFIG = JSON.stringify({
  compilerOptions: {
    strict: true,
    noUncheckedIndexedAccess: true,
    verbatimModuleSyntax: true,
    module: "nodenext",
    jsx: "preserve",
    types: [],
    noEmit: true,
  },
  // --typecheck checks generators, and presharp is not installed here.
  exclude: ["**/*.presharp.ts"],
});

function expectToCompile(folder) {
  const tsc = path.join(packageRoot, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc], { cwd: folder.dir, encoding: "utf8" });
  expect(status, stdout).toBe(0);
}

const mapFiles = (files, change) => Object.fromEntries(Object.entries(files).map((entry) => change(...entry)));
const under = (folder, files) => mapFiles(files, (file, text) => [`${folder}/${file}`, text]);
const filesOf = (blocks) => Object.fromEntries(blocks.map(({ file, text }) => [file, text]));
const typed = (blocks) =>
  mapFiles(filesOf(blocks.filter(({ isResult }) => !isResult)), (file, text) => [file, withoutOutput(text)]);

test("the tutorial, step by step", () => {
  const folder = project({
    "package.json": '{ "type": "module", "scripts": { "build": "tsc" } }\n',
    "tsconfig.json": TSCONFIG,
  });
  const statuses = [];
  const presharp = (command) => {
    const result = folder.run(...command.split(" ").slice(2));
    statuses.push(result.status);
    return result.stderr + result.stdout;
  };

  for (const { language, text, file, isResult } of codeBlocks("docs/tutorial.md")) {
    if (isResult) expect(folder.read(file)).toBe(text);
    else if (file) folder.write({ [file]: text });
    // scripts/check-packed.js runs the README's install commands.
    else if (language === "sh") expect(readPage("README.md")).toContain(text);
    else if (language === "yaml") presharp(/run: (.*)/.exec(text)[1]);
    else {
      const commands = text.match(/(?<=^\$ ).*/gm);
      const session = commands.map((command) => `$ ${command}\n${presharp(command)}`).join("");
      expect(session.replace(/ +$/gm, "")).toBe(text);
    }
  }
  expect(statuses).toEqual([0, 0, 2, 1, 0, 0, 0, 0]);
  expectToCompile(folder);
});

const PAGE = "export default null;\n";

/** What the cookbook's templates read and the page does not print. */
const NOT_SHOWN = {
  "src/pages/page.tsx": PAGE,
  "src/pages/(shop)/cart/page.tsx": PAGE,
  "src/pages/users/[id]/page.tsx": PAGE,
  "src/icons/arrow-left.svg": "<svg viewBox='0 0 8 8'><path d='M6 0 2 4l4 4'/></svg>\n",
  "src/icons/dot.svg": "<svg viewBox='0 0 8 8'><circle cx='4' cy='4' r='2'/></svg>\n",
  "src/cart/index.ts": PAGE,
  "src/users/index.ts": PAGE,
  "packages/api/package.json": '{ "name": "@shop/api" }',
  "packages/web/package.json": '{ "name": "@shop/web" }',
  "cli.js": 'console.log("Usage: shop [--port <number>]");',
};

const TEXT = 'a "b" \\ `${c}` */ %>\n</script>';

const AWKWARD = {
  "src/pages/it's ${1}/[...rest]/page.tsx": PAGE,
  "src/icons/2 up.svg": TEXT,
  "src/icons/__proto__.svg": "<svg/>",
  "locales/en.json": JSON.stringify({ [TEXT]: "{größe} {größe} {first-name} {{0}} { }", list: ["a"], none: {} }),
  ".env.example": lines("# NOT=1", "export A=1", 'KEY="x', 'y=z"', "", "dotted.name=", "LAST=1 # note"),
  "migrations/002-odd.sql": `create table "order ""x""" ("unit price" real, class text not null);`,
  "errors.yaml": JSON.stringify({ "404 ../x": TEXT }),
  "src/uses.ts": lines(
    'import type { Env } from "./env.js";',
    'import type { Translate } from "./messages.js";',
    'import type { Route } from "./routes.js";',
    'import type { Rows } from "./rows.js";',
    "declare const t: Translate;",
    `t(${JSON.stringify(TEXT)}, { größe: "", "first-name": "", 0: "" });`,
    't("list.0");',
    "// @ts-expect-error",
    `t(${JSON.stringify(TEXT)});`,
    'export const route: Route = "/it\'s ${1}/[...rest]";',
    'export const env: Env = { A: "", KEY: "", "dotted.name": "", LAST: "" };',
    `export const row: Rows['order "x"'] = { "unit price": null, class: "" };`,
  ),
};

describe("the README, the cookbook and the syntax reference", () => {
  const readme = codeBlocks("README.md").filter(({ text }) => text.includes("PRESHARP_TEMPLATE"));
  const cookbook = codeBlocks("docs/cookbook.md");
  const reference = codeBlocks("docs/templates.md").filter(({ file }) => file);
  const folder = new Project();
  afterAll(() => folder.remove());

  beforeAll(() => {
    fs.cpSync(path.join(packageRoot, "examples/barrel"), folder.path("readme/examples/barrel"), { recursive: true });
    const shown = { ...NOT_SHOWN, ...typed(cookbook) };
    folder
      .write({ "package.json": '{ "type": "module" }', "tsconfig.json": TSCONFIG })
      .write(under("readme", typed(readme)))
      .write(under("reference", typed(reference)))
      .write(under("cookbook", shown))
      .write(under("awkward", { ...shown, ...AWKWARD }));
    expect(folder.exits(0, "--typecheck")).not.toContain("warning");
  });

  test("each example names its file", () => {
    expect(Math.min(readme.length, reference.length)).toBeGreaterThan(0);
    expect([...readme, ...cookbook].filter(({ file }) => !file)).toEqual([]);
  });

  const shownFiles = {
    ...under("readme", filesOf(readme)),
    ...under("cookbook", filesOf(cookbook)),
    ...under("reference", filesOf(reference)),
  };
  test.each(Object.entries(shownFiles))("%s comes out as shown", (file, text) => {
    expect(folder.read(file)).toBe(text);
  });

  test("all of it compiles, also from awkward input", () => expectToCompile(folder));

  test("text stays text", async () => {
    const { icons } = await import(folder.path("awkward/src/icons.ts"));
    expect(icons["2 up"]).toBe(TEXT);
    expect(Object.keys(icons)).toContain("__proto__");
    const { _404XError } = await import(folder.path("awkward/src/errors/_404XError.ts"));
    expect(new _404XError().message).toBe(TEXT);
  });
});
