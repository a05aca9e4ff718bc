import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, packageRoot, project } from "../support/project.js";
import { until } from "../support/until.js";
import { generated, inScript } from "./support.js";

const EMPTY = "export {};\n";
const modules = (...names) => Object.fromEntries(names.map((name) => [name, EMPTY]));
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
const stars = (...specifiers) => specifiers.map((each) => `export * from "${each}";`);

function passes(folder, tool, ...args) {
  const options = { cwd: folder.dir, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [path.join(packageRoot, "node_modules", tool), ...args],
    options,
  );
  expect(status, stdout + stderr).toBe(0);
}

const LIBRARY = {
  "package.json": '{ "type": "module" }',
  "add.ts": lines(
    "export function add(a: string): string;",
    "export function add(a: any) { return a; }",
    "export const { x, y: [z] } = { x: 1, y: [2] };",
  ),
  "date-picker.tsx": lines("export default function DatePicker() {}", "export interface Props {}"),
  "use-thing.ts": lines("export default () => 1;"),
  "Button.ts": lines("export class Button {}", "export default Button;"),
  "shape.ts": lines("export default interface Shape {}", "export namespace Kinds { export type A = 1 }"),
  "both.ts": lines(
    "export const Both = 1;",
    "export type Both = 1;",
    "type Local = 1;",
    "export { type Local as Alias };",
  ),
  "esm.mts": "export enum Color { Red }\n",
  "sub/index.ts": lines(
    'export * from "./deep.js";',
    'export * as all from "./deep.js";',
    'export { add } from "../add.js";',
  ),
  "sub/deep.ts": lines("export type Deep = 1;", "export const deep = 1;"),
};

test("the paths and the names satisfy tsc under each kind of tsconfig", () => {
  const bundler = { module: "esnext", moduleResolution: "bundler" };
  const kinds = {
    node: [{ module: "NodeNext" }, ["./add.js", "./date-picker.js", "./esm.mjs", "./sub/index.js"]],
    preserve: [{ module: "node16", jsx: "preserve" }, ["./date-picker.jsx"]],
    bundler: [bundler, ["./add", "./date-picker", "./esm.mjs", "./sub"]],
    source: [
      { ...bundler, allowImportingTsExtensions: true },
      ["./add.ts", "./date-picker.tsx", "./esm.mts", "./sub/index.ts"],
    ],
  };
  const common = {
    compilerOptions: { module: "preserve", jsx: "react", verbatimModuleSyntax: true, noEmit: true, types: [] },
  };
  const folder = project({ "common.json": JSON.stringify(common) });
  for (const [kind, [compilerOptions]] of Object.entries(kinds)) {
    folder.write({
      [`${kind}/own.json`]: JSON.stringify({ compilerOptions }),
      [`${kind}/tsconfig.json`]: '// Later wins.\n{ "extends": ["../common.json", "./own.json"] }',
      ...under(`${kind}/star`, { ...LIBRARY, "index.ts": inScript("barrel()") }),
      ...under(`${kind}/named`, { ...LIBRARY, "index.ts": inScript('barrel({ style: "named" })') }),
    });
  }
  folder.generate();
  for (const [kind, [, specifiers]] of Object.entries(kinds)) {
    expect(generated(folder, `${kind}/star/index.ts`)).toEqual(expect.arrayContaining(stars(...specifiers)));
    passes(folder, "typescript/bin/tsc", "--project", kind);
  }
  expect(generated(folder, "bundler/named/index.ts")).toEqual([
    'export { add, x, z } from "./add";',
    'export { Button } from "./Button";',
    'export { type Alias, Both } from "./both";',
    'export { default as DatePicker, type Props } from "./date-picker";',
    'export { Color } from "./esm.mjs";',
    'export type { default as Shape, Kinds } from "./shape";',
    'export { all, type Deep, deep } from "./sub";',
    'export { default as useThing } from "./use-thing";',
  ]);
});

test("Biome finds nothing to reorder", () => {
  const word = (signs) => fc.string({ unit: fc.constantFrom(...signs), minLength: 1, maxLength: 4 });
  const sample = (signs) => fc.sample(word(signs), { numRuns: 150, seed: 1 });
  // One spelling of each, for file systems that ignore case.
  const stems = new Map(sample("aAbBzZé0129._-$+@()[] ").map((stem) => [stem.toLowerCase(), `m${stem}`]));
  const names = [...new Set(sample("aAbBzZé0129_$").filter((name) => !/^\d/.test(name)))];
  const folder = project({
    ...modules(
      "up.ts",
      "a/b/index.ts",
      "a/near.ts",
      ...[...stems.values()].map((stem) => `a/b/${stem}.ts`),
      "a/b/ma/index.ts",
    ),
    "a/b/index.ts": inScript('barrel({ include: ["*", "*/index.ts", "../*.ts", "../../*.ts"] })'),
    "named/index.ts": inScript('barrel({ style: "named" })'),
    "named/many.ts": lines(
      "export default 1;",
      ...names.map((name, index) => `export ${index % 3 ? "const" : "type"} ${name} = 1;`),
    ),
    "presharp.config.json": '{ "format": "none" }',
    "biome.json": '{ "formatter": { "enabled": false }, "linter": { "enabled": false } }',
  }).generate();
  expect(generated(folder, "a/b/index.ts")).toHaveLength(stems.size + 3);
  passes(folder, "@biomejs/biome/bin/biome", "check", "a/b/index.ts", "named/index.ts");
});

test("what is taken and what is skipped", () => {
  const skipped = [
    "a.test.ts",
    "a.spec.tsx",
    "a.stories.tsx",
    "a.d.ts",
    "a.d.css.ts",
    "a.css",
    "g.presharp.ts",
    "__tests__/index.ts",
    "b/other.ts",
    "b/c/index.ts",
    "a.js",
    "tool.js",
  ];
  const files = modules("a.ts", "b.ts", "b/index.ts", "typed.js", "typed.d.ts", ...skipped);
  const folder = project({
    "ts/tsconfig.json": "{}",
    ...under("ts/all", { ...files, "index.ts": inScript("barrel()") }),
    ...under("ts/some", {
      ...files,
      "all.ts": inScript('barrel({ include: "./**/*.ts", exclude: ["./a.ts", "b/c/"], extension: "js" })'),
    }),
    ...under("ts/whole", { ...modules("a.ts"), "main.ts.presharp": "<%= PreSharp.presets.barrel() %>" }),
    ...under("ts/spaces", {
      ...modules("my-math.ts", "class/index.ts"),
      "index.ts": inScript('barrel({ style: "namespace" })'),
    }),
    ...under("ts/ui", {
      "again.ts": 'export { zod } from "./index";',
      "my-card.vue": "<template />",
      "zod.ts": lines('export * from "zod";', "export default 1;"),
      "index.ts": inScript('barrel({ style: "named", include: "*" })'),
    }),
    ...under("js", { ...modules("a.js", "b.jsx", "c/index.mjs"), "index.js": inScript("barrel()") }),
    ...under("vite", {
      "tsconfig.json": '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      "tsconfig.app.json": '{ "include": ["src"], "compilerOptions": { "allowImportingTsExtensions": true } }',
      "src/made.ts.presharp": EMPTY,
      "src/index.ts": inScript("barrel()"),
    }),
  }).generate();
  expect(generated(folder, "ts/all/index.ts")).toEqual(stars("./a", "./b", "./b/index", "./typed"));
  expect(generated(folder, "ts/some/all.ts")).toEqual(stars("./b/index.js", "./b/other.js", "./b.js"));
  expect(folder.read("ts/whole/main.ts").match(/export.*/g)).toEqual(stars("./a"));
  expect(generated(folder, "ts/spaces/index.ts")).toEqual([
    'export * as class_ from "./class";',
    'export * as myMath from "./my-math";',
  ]);
  expect(generated(folder, "ts/ui/index.ts")).toEqual([
    'export { default as MyCard } from "./my-card.vue";',
    'export * from "./zod";',
    'export { default as zod } from "./zod";',
  ]);
  expect(generated(folder, "js/index.js")).toEqual(stars("./a.js", "./b.jsx", "./c/index.mjs"));
  expect(generated(folder, "vite/src/index.ts")).toEqual(stars("./made.ts"));
});

test("watch mode follows modules, tsconfigs, packages and a command's script", async () => {
  const folder = project({
    "src/index.ts": inScript("barrel()"),
    "src/a.ts": EMPTY,
    "package.json": '{ "workspaces": ["packages/*"] }',
    "list.md.presharp": '<%= PreSharp.presets.workspaces() %> <%= PreSharp.presets.exec("node", ["say.cjs"]) %>',
    "say.cjs": "console.log('first')",
  });
  folder.start("--watch");
  const becomes = (...specifiers) =>
    until(() => expect(generated(folder, "src/index.ts")).toEqual(stars(...specifiers)));
  await becomes("./a");
  folder.write(modules("src/new/index.ts"));
  await becomes("./a", "./new");
  fs.rmSync(folder.path("src/a.ts"));
  await becomes("./new");
  folder.write({ "tsconfig.json": '{ "compilerOptions": { "module": "nodenext" } }' });
  await becomes("./new/index.js");
  folder.write({ "packages/x/package.json": '{ "name": "x" }' });
  await until(() => expect(folder.read("list.md")).toContain("[x](./packages/x) first"));
  folder.write({ "say.cjs": "console.log('second')" });
  await until(() => expect(folder.read("list.md")).toContain("second"));
});
