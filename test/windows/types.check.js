import assert from "node:assert/strict";
import { check, lines, region } from "./support.js";

const tsconfig = JSON.stringify({ compilerOptions: { strict: true, paths: { "@/*": ["./src/*"] } } });

check("--typecheck finds errors in regions, includes and their imports, and no others", (project) => {
  project.write({
    "tsconfig.json": tsconfig,
    "presharp.config.json": '{ "libraries": ["src/library.ts"] }',
    "src/library.ts": "export const twice = (n: number): number => n * 2;",
    "src/sizes.ts": "export const sizes = [1];",
    "parts/own.ts": "export const own = 1;",
    "parts/_p.presharp": '<% import { own } from "./own"; const text: string = own %>',
    "src/a.ts": region(
      '<% import { sizes } from "@/sizes"; import { range } from "presharp/text" %>',
      '<%@ Include Path="..\\parts\\_p.presharp" %>',
      '<%= twice("2") %><%= sizes.length + range(1).length %>',
    ),
  });
  const { diagnostics } = JSON.parse(
    project.exits(2, "--typecheck", "--reporter", "json", { cwd: project.dir.toLowerCase() }),
  );
  assert.deepEqual(
    diagnostics.map(
      ({ location: { file, line, column }, message }) =>
        `${file}:${line}:${column} ${/TS\d+/.exec(message) ?? message}`,
    ),
    ["parts/_p.presharp:1:39 TS2322", "src/a.ts:4:14 TS2345"],
  );
});

check("loadTypes follows tsconfig paths, and its cache sees an edit", (project) => {
  project.write({
    "package.json": "{}",
    "tsconfig.json": tsconfig,
    "src/base.ts": "export interface Base { id: number }",
    "src/order.ts": lines(
      'import type { Base } from "@/base";',
      "export interface Order extends Base { note?: string }",
    ),
    "out.txt.presharp": `<% import { loadTypes } from "presharp/models" %><% const { entities } = await loadTypes("./src/order.ts") %><%= entities[0].properties.map(({ name }) => name).sort().join() %>`,
  });
  project.exits(0);
  assert.equal(project.read("out.txt"), "id,note");
  project.write({ "src/base.ts": "export interface Base { key: number }" }).exits(0);
  assert.equal(project.read("out.txt"), "key,note");
});
