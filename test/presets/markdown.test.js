import fs from "node:fs";
import { marked } from "marked";
import * as prettier from "prettier";
import { expect, test } from "vitest";
import { block, lines, project, region } from "../support/project.js";
import { generated, inMarkdown, outputsOf } from "./support.js";

const text = (...rows) => rows.join("\n");

test("toc gives GitHub's anchors, and passes over what is no heading", () => {
  const body = lines(
    "## Use `a<b>` & [more](https://example.com/x)",
    "#### Skips a level",
    "## Title",
    "## Title ##",
    "Привет, 世界!",
    "---",
    "### _Fish_ &amp; chips [x] 🎉",
    "````md\n```\n## Fenced\n```\n````",
    "\n    ## Indented\n",
    "<!--\n\n## Commented\n-->",
    '<h2 align="center">In <b>HTML</b></h2>\n',
    "# Appendix",
  );
  const page = (call) => `---\ntitle: x\n---\n\n# Title\n\n${inMarkdown(call)}${body}`;
  const folder = project({
    "all.md": page("toc()").replaceAll("\n", "\r\n"),
    "some.md": page("toc({ minDepth: 3, maxDepth: 3 })"),
    "made.md.presharp": "<%= PreSharp.presets.toc() %>\n\n## One\n",
    "later.md": `${inMarkdown("toc()")}\n<!-- PRESHARP_TEMPLATE\n## <%= "Made" %>\n-->\n`,
  }).generate();
  expect(generated(folder, "all.md")).toEqual([
    "- [Use `a<b>` & more](#use-ab--more)",
    "  - [Skips a level](#skips-a-level)",
    "- [Title](#title-1)",
    "- [Title](#title-2)",
    "- [Привет, 世界!](#привет-世界)",
    "  - [_Fish_ &amp; chips \\[x\\] 🎉](#fish--chips-x-)",
    "- [In HTML](#in-html)",
    "- [Appendix](#appendix)",
  ]);
  expect(generated(folder, "some.md")).toHaveLength(1);
  expect(folder.read("made.md")).toContain("- [One](#one)\n");
  expect(folder.read("later.md").match(/^- .*/gm)).toEqual(["- [Made](#made)"]);
});

test("embed shows a file, lines or a declaration", () => {
  const source = lines(
    'const é = "😀", other = 1;',
    "/** Doc. */",
    "export function f(a: 1): 1;",
    "export function f(a: any) {}",
    "@sealed",
    "export default class Stack {",
    "  /** Adds. */",
    "  push() {",
    "    return 1;",
    "  }",
    "}",
  );
  const files = { "a.mts": source.replaceAll("\n", "\r\n"), Dockerfile: "FROM x\n", "f.md": "````\nx\n````\n" };
  const symbols = ["f", "Stack.push", "default", "other"].map((name) => `embed("a.mts", { symbol: "${name}" })`);
  const rest = ['embed("a.mts", { lines: [8, 10], language: "js" })', 'embed("Dockerfile")', 'embed("f.md")'];
  const rows = source.split("\n");
  expect(outputsOf(files, ...symbols, ...rest)).toEqual([
    text("```ts", ...rows.slice(1, 4), "```"),
    text("```ts", "/** Adds. */", "push() {", "  return 1;", "}", "```"),
    text("```ts", ...rows.slice(4, 11), "```"),
    text("```ts", rows[0], "```"),
    text("```js", "push() {", "  return 1;", "}", "```"),
    text("```dockerfile", "FROM x", "```"),
    text("`````md", "````", "x", "````", "`````"),
  ]);
});

test("an embedded file is shown as generated, and its markers are inert", () => {
  const folder = project({
    "a.md": `${inMarkdown('embed("b.md")')}\nMine.\n`,
    "b.md": `${inMarkdown('embed("c.md")')}\n${inMarkdown('embed("d.ts")')}`,
    "c.md": `${inMarkdown("toc()")}\n## C\n`,
    "d.ts": region("<%= 1 + 1 %>") + block("stale"),
  });
  const before = folder.read("a.md");
  folder.generate("--seal");
  expect(generated(folder, "a.md").slice(1, -1).join("\n")).toBe(folder.read("b.md").trimEnd());
  expect(folder.read("a.md")).toMatch(/- \[C\]\(#c\)[^]*\n2\n/);
  folder.exits(0, "--clean", "a.md");
  expect(folder.read("a.md").replace(/^<!-- #.*\n/gm, "")).toBe(before);
});

test("a block that lost its fence and its end marker swallows nothing", () => {
  const call = inMarkdown('embed("a.txt")');
  const folder = project({ "a.md": `${call}\nMine.\n\n${call}`, "a.txt": "x" }).generate();
  folder.write({ "a.md": folder.read("a.md").replace(/```\n<!-- #endregion.*\n/, "") });
  expect(folder.run().output).toContain("PS1003");
  expect(folder.read("a.md")).toContain("Mine.");
});

test("exec finds installed commands, and passes each word as it is", () => {
  const script = `#!/usr/bin/env node\nconsole.error("noise"); console.log("\\x1b[1m" + process.argv.slice(2).join("|") + "\\x1b[0m\\r\\n" + require("path").basename(process.cwd()))`;
  const folder = project({
    "node_modules/.bin/say": script,
    "docs/a.md": inMarkdown('exec("say", ["a b", "$HOME", "*", ""], { language: "text" })'),
  });
  fs.chmodSync(folder.path("node_modules/.bin/say"), 0o755);
  expect(generated(folder.generate(), "docs/a.md")).toEqual(["```text", "a b|$HOME|*|", "docs", "```"]);
});

test("exec stops a command before its template's time is up", () => {
  const forever = "require('fs').writeFileSync('id', String(process.pid)); setInterval(() => {}, 1000)";
  const folder = project({ "a.md": inMarkdown(`exec("node", ["-e", "${forever}"])`) });
  expect(folder.run("--timeout", "3").output).toMatch(/PS3020.*did not end within/);
  expect(() => process.kill(Number(folder.read("id")), 0)).toThrow("ESRCH");
});

test("a table's text renders as itself, and Prettier leaves the table alone", async () => {
  const cells = [
    "a|b",
    "a\\|b",
    "*x* _y_ a_b __z__",
    "`c`",
    "<b>&amp; & 1 < 2",
    "[a](b) ![c]",
    "~~s~~",
    "$1 or $2",
    "C:\\",
    "日本語",
    "👩‍👩‍👧 e\u0301 ❤️",
  ];
  const rows = JSON.stringify(cells.map((cell) => ({ Text: cell })));
  const [table, ...others] = outputsOf(
    { "rows.json": rows },
    'table(PreSharp.readData("rows.json"))',
    'table([{ a: 1n, b: null }, { c: "x\\ny", a: false }])',
    'table([["Code"], ["`a|b`"]], { markdown: true })',
    "table([])",
    'table([["https://example.com/~a_b_"]])',
  );
  const entities = { amp: "&", lt: "<", gt: ">" };
  const rendered = [...marked.parse(table).matchAll(/<td>(.*)<\/td>/g)].map(([, html]) =>
    html.replace(/&(\w+);/g, (_all, name) => entities[name]),
  );
  expect(rendered).toEqual(cells);
  expect(await prettier.format(table, { parser: "markdown" })).toBe(`${table}\n`);
  expect(others).toEqual([
    text(
      "| a     | b   | c      |",
      "| ----- | --- | ------ |",
      "| 1     |     |        |",
      "| false |     | x<br>y |",
    ),
    text("| Code   |", "| ------ |", "| `a\\|b` |"),
    "",
    text("| https://example.com/~a_b_ |", "| ------------------------- |"),
  ]);
});

test("workspaces lists the packages of npm, Yarn and pnpm", () => {
  const packages = {
    "packages/b10/package.json": '{ "name": "@x/b", "description": "Has *stars*\\nand lines" }',
    "packages/b2/package.json": "{}",
    "packages/b2/node_modules/dep/package.json": "{}",
    "packages/old/package.json": '{ "name": "old" }',
    "apps/my app/package.json": '{ "name": "app" }',
  };
  const globs = ["./packages/**", "apps/*/", "!packages/old"];
  const roots = {
    npm: { "package.json": JSON.stringify({ workspaces: globs }) },
    yarn: { "package.json": JSON.stringify({ workspaces: { packages: globs } }) },
    pnpm: {
      "package.json": '{ "workspaces": ["no"] }',
      "pnpm-workspace.yaml": `packages:\n${globs.map((glob) => `  - "${glob}"\n`).join("")}`,
    },
  };
  const pages = {
    "README.md": inMarkdown("workspaces()"),
    "packages/b2/README.md": inMarkdown('workspaces({ exclude: ["@x/*", "packages/b2"] })'),
  };
  const folder = project();
  for (const [root, files] of Object.entries(roots)) {
    for (const [name, content] of Object.entries({ ...packages, ...files, ...pages }))
      folder.write({ [`${root}/${name}`]: content });
  }
  folder.generate();
  for (const root of Object.keys(roots)) {
    expect(generated(folder, `${root}/README.md`)).toEqual([
      "- [app](./apps/my%20app)",
      "- [packages/b2](./packages/b2)",
      "- [@x/b](./packages/b10) - Has \\*stars\\* and lines",
    ]);
    expect(generated(folder, `${root}/packages/b2/README.md`)).toEqual(["- [app](../../apps/my%20app)"]);
  }
});

test("api infers types in a file with CRLF, beside loadTypes on the same file and from the cache", () => {
  const folder = project({
    "package.json": "{}",
    "a.ts":
      'const face = "😀";\r\n\r\nexport const size = () => face.length;\r\nexport interface Box { wide: boolean }\r\n',
    "a.md": inMarkdown('api("a.ts", { symbol: "size" })'),
    "b.txt.presharp":
      '<% import { loadTypes } from "presharp/models" %><%= JSON.stringify(await loadTypes("a.ts")).includes("wide") %>',
  }).generate();
  expect(generated(folder, "a.md")).toContain("function size(): number;");
  expect(folder.read("b.txt")).toContain("true");
});

test("the presets type-check, and are stable beside Prettier", async () => {
  const calls = [
    "toc()",
    'api("a.ts")',
    'embed("b.md")',
    'embed("a.ts", { lines: [1] })',
    "table([{ a: 1 }])",
    'exec("node", ["-p", "1"])',
  ];
  const folder = project({
    ".prettierrc": '{ "singleQuote": true }',
    "a.md": calls.map(inMarkdown).join("\n"),
    "b.md": `${inMarkdown("toc()")}\n## B\n`,
    "a.ts": '/** Says. */\nexport const say = (word = "hi") => word;\n',
  }).install("prettier");
  folder.generate("--typecheck");
  expect(await prettier.check(folder.read("a.md"), { parser: "markdown", singleQuote: true })).toBe(true);
  folder.write({ "c.md": inMarkdown("toc({ maxDepth: 2 as unknown as string })") });
  expect(folder.run("--typecheck", "c.md").output).toContain("Type 'string' is not assignable to type 'number'");
});

test("a linter's block comment hides no doc comment, and a constructor's properties are members", () => {
  const source = [
    "/** Names a service. */",
    "/* eslint-disable-next-line */",
    "export class Token {",
    "  constructor(protected readonly size: number = 1, private key = 0, public name?: string, plain?: 1) {}",
    "}",
  ];
  const [embedded, api] = outputsOf({ "a.ts": text(...source) }, 'embed("a.ts", { symbol: "Token" })', 'api("a.ts")');
  expect(embedded).toBe(text("```ts", ...source, "```"));
  expect(api).toContain(
    text(");", "  protected readonly size: number;", "  name?: string;", "}", "```", "", "Names a service."),
  );
});
