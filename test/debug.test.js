import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { SourceMapConsumer } from "source-map";
import { describe, expect, test } from "vitest";
import { debug } from "./support/debugger.js";
import { block, lines, packageRoot, project, region } from "./support/project.js";

const KEPT = "node_modules/.cache/presharp/debug";

const files = {
  "a.ts": lines(
    "export const before = 1;",
    "",
    "// PRESHARP_TEMPLATE",
    "// <% const sizes: number[] = [1, 2] %>",
    '// <% import { twice } from "./helper.js" %>',
    "// <% for (const n of sizes) { %>",
    "// // Text.",
    "// <%-- A comment. --%>",
    "// // More text,",
    "// // and more.",
    "// export const v<%= n %> = <%= twice(n) %>;",
    '// <%@ Include Path="_part.presharp" %>',
    "// <% } %>",
    "",
    "export const between = 1;",
    "// PRESHARP_TEMPLATE",
    "// <% const all = [3]",
    "//      .filter((n) => n > 0)",
    "//      .map((n) => {",
    "//        return n",
    "//      }) %>",
    "// // <%= all.join() %>",
  ),
  "_part.presharp": lines("<% const next: number = n + 1 %>", "// <%= next %>"),
  "helper.ts": lines(
    "interface Unused {",
    "  n: number;",
    "}",
    "export function twice(n: number): number {",
    "  const text = `${[2].map((each) => {",
    "    return each * n;",
    "  })}`;",
    "  return Number(text);",
    "}",
    "export const last = 1;",
  ),
};

describe.each([
  ["through the source map", "mapped"],
  ["on the file's URL before it is loaded", "byUrl"],
])("a breakpoint set %s", (_name, how) => {
  test.each([
    ["a line of values", "a.ts:11", [1, 2]],
    ["a line of text", "a.ts:10", [1, 2]],
    ["a callback in a later region", "a.ts:20", [3]],
    ["a TypeScript helper", "helper.ts:8", [1, 2]],
    ["code inside a template literal", "helper.ts:6", [1, 2]],
  ])("stops on %s, where variables can be read", async (_what, place, values) => {
    const { status, stops } = await debug(project(files), { [how]: [place], watch: "n" });
    expect(stops).toEqual(values.map((value) => `${place} ${value}`));
    expect(status).toBe(0);
  });

  test("stops in template files and generators, under CRLF and with any name", async () => {
    const app = project({
      "my é.txt.presharp": "<% const n = await 1 %>\r\n\t<%= n %>\r\n",
      "g.presharp.ts": lines(
        region('<%@ EntryPoint Statement="main(2)" %>') + "function main(n: number) {",
        '  PreSharp.setOutput("g.txt");',
        region("<%= n %>") + "}",
      ),
    });
    const { stops } = await debug(app, {
      args: ["--debug"],
      [how]: ["my é.txt.presharp:2", "g.presharp.ts:6"],
      watch: "n",
    });
    expect(stops.sort()).toEqual(["g.presharp.ts:6 2", "my é.txt.presharp:2 1"]);
  });

  test("stops on the first statement, and not in what is included or imported ahead of it", async () => {
    const app = project({
      "a.ts":
        region('<%@ Include Path="_b.presharp" %>', "<%= n %>") +
        region("<%= range(1).length %>", '<% import { range } from "presharp/text" %>'),
      "_b.presharp": "<% const n = 1 %>",
    });
    expect((await debug(app, { [how]: ["a.ts:3", "a.ts:5"], watch: "n" })).stops).toEqual(["a.ts:3 1", "a.ts:5"]);
  });

  test("does not stop outside the templates", async () => {
    expect((await debug(project(files), { [how]: ["a.ts:2", "a.ts:15"] })).stops).toEqual([]);
  });
});

describe("under a debugger", () => {
  test("a breakpoint in an include stops in the includer's scope", async () => {
    const { stops } = await debug(project(files), { mapped: ["_part.presharp:2"], watch: "[n, next].join()" });
    expect(stops).toEqual(["_part.presharp:2 1,2", "_part.presharp:2 2,3"]);
  });

  test("an include that would push lines down leaves breakpoints to the source map", async () => {
    const app = project({
      "a.presharp": lines('<%@ Include Path="_b.presharp" %>', "<%= text %>", "last"),
      "_b.presharp": lines("<% const text = `1", "2", "3` %>"),
    });
    expect((await debug(app, { mapped: ["a.presharp:2"], byUrl: ["a.presharp:3"] })).stops).toEqual(["a.presharp:2"]);
    expect(app.read("a")).toBe("1\n2\n3\nlast\n");
  });

  test("a debugger statement stops, and the timeout does not fire meanwhile", async () => {
    const app = project({ "a.ts": region("<% await 0 %>", "<% debugger %>", "const a = 1;") });
    const { status, stops } = await debug(app, { args: ["--timeout", "0.2"], onStop: () => setTimeout(1000) });
    expect([status, stops]).toEqual([0, ["a.ts:3"]]);
    expect(app.read("a.ts")).toContain(block("const a = 1;"));
  });

  test("errors keep their places", async () => {
    const app = project({
      "a.ts":
        lines("export function fail(): never {", "  throw new Error('no');", "}") +
        region('<% import { fail } from "./a.js" %>', "<%= 1 %> <%= fail() %>"),
    });
    const diagnostics = app.run().stderr;
    expect(diagnostics).toContain("a.ts:2:9: error");
    expect((await debug(app)).stderr).toContain(diagnostics);
  });

  test("code that is sensitive to line ends means the same", async () => {
    const template = lines(
      "<% function* numbers() { yield (",
      "  1.5",
      "  .toFixed(1)); return (",
      "  2) }",
      "const read = (",
      "  value: unknown,",
      "): string => String.raw`a",
      "${value}` // A comment.",
      "class A { a = 1",
      "  b = /  +/.source",
      "  static",
      "  c = 3 }",
      "const pick = () => { return (",
      "  new A()",
      "  ?.b) } %>",
      "<%= read([",
      "  ...numbers()]) + pick() + A.c %>",
    );
    const app = project({ "a.presharp": template });
    expect((await debug(app)).status).toBe(0);
    expect(app.read("a")).toBe("a\n1.5  +3\n");
  });

  test("the examples and the ready templates give what they give without one", async () => {
    const app = project({ "ready/schema.sql": "create table album (id integer primary key, title text);" });
    fs.cpSync(path.join(packageRoot, "examples"), app.path("examples"), { recursive: true });
    fs.cpSync(path.join(packageRoot, "templates"), app.path("ready"), { recursive: true });
    app.exits(0);
    const { status, stderr } = await debug(app, { args: ["--check"] });
    expect(status, stderr).toBe(0);
  });
});

describe("--debug", () => {
  const keptIn = (app) => fs.readdirSync(app.path(KEPT)).map((name) => name.replace(/\.\w{8}\./, "."));

  test("keeps a script and a map for each template and helper, and says where", () => {
    const app = project(files);
    expect(app.exits(0, "--debug")).toContain(`Compiled templates are in ${KEPT}`);
    expect(keptIn(app)).toEqual(["a.ts.16", "a.ts.3", "helper.ts"].flatMap((name) => [`${name}.js`, `${name}.js.map`]));
  });

  test("keeps nothing of earlier commands", () => {
    const app = project(files);
    app.exits(0, "--debug");
    app.write({ "a.ts": region("<%= await 1 %>") }).exits(0, "--debug");
    expect(keptIn(app)).toEqual(["a.ts.1.js", "a.ts.1.js.map"]);
  });

  test("maps each variable to where it stands in the text that was compiled", async () => {
    const app = project(files);
    app.exits(0, "--debug");
    const sources = new Set();
    for (const name of fs.readdirSync(app.path(KEPT)).filter((each) => each.endsWith(".js"))) {
      const rows = app.read(`${KEPT}/${name}`).split("\n");
      const mapName = decodeURIComponent(rows.at(-2).replace("//# sourceMappingURL=", ""));
      const map = await new SourceMapConsumer(app.read(`${KEPT}/${mapName}`));
      for (const [index, row] of rows.entries()) {
        for (const { 0: word, index: column } of row.matchAll(/(?<!\\)\b(n|sizes|next|all|each)\b(?!")/g)) {
          const origin = map.originalPositionFor({ line: index + 1, column });
          const text = map.sourceContentFor(origin.source).split("\n")[origin.line - 1];
          expect(text.slice(origin.column, origin.column + word.length), row).toBe(word);
          sources.add(origin.source);
        }
      }
    }
    expect(sources).toEqual(new Set(Object.keys(files).map((name) => pathToFileURL(app.path(name)).href)));
  });

  test("says so when it cannot write", () => {
    expect(project({ ...files, node_modules: "" }).exits(2, "--debug")).toContain("PS4002: --debug cannot write");
  });
});
