import fs from "node:fs";
import path from "node:path";
import { grammars as hosts } from "tm-grammars";
import { describe, expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { blocksIn } from "../editors/vscode/src/blocks.ts";
import { findInstallation, hasServer } from "../editors/vscode/src/installation.ts";
import { readMarker } from "../src/regions/markers.ts";
import { lines, packageRoot, project, region } from "./support/project.js";

const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(packageRoot, ...parts), "utf8"));
const { contributes } = readJson("editors/vscode/package.json");

await oniguruma.loadWASM(fs.readFileSync(path.join(packageRoot, "node_modules/vscode-oniguruma/release/onig.wasm")));

/** Loads grammars from the manifest as VS Code does, where `injectTo` names a scope or its first parts. */
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  async loadGrammar(scope) {
    const own = contributes.grammars.find(({ scopeName }) => scopeName === scope);
    if (own) return readJson("editors/vscode", own.path);
    const host = hosts.find(({ scopeName }) => scopeName === scope);
    return host && readJson("node_modules/tm-grammars/grammars", `${host.name}.json`);
  },
  getInjections: (scope) =>
    contributes.grammars
      .filter(({ injectTo = [] }) => injectTo.some((target) => `${scope}.`.startsWith(`${target}.`)))
      .map(({ scopeName }) => scopeName),
});

/** A function that gives the scopes at the first occurrence of some text. */
async function highlight(language, rows) {
  const grammar = await registry.loadGrammar(hosts.find(({ name }) => name === language)?.scopeName ?? language);
  let state = textmate.INITIAL;
  const tokens = rows.map((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens;
  });
  return (text) => {
    const row = rows.findIndex((line) => line.includes(text));
    return tokens[row].find(({ endIndex }) => endIndex > rows[row].indexOf(text)).scopes.join(" ");
  };
}

const template = ["<% for (const item of", "  [41]) { %>", "", "plain <%= shown %>", "<% } %>"];
const lineForm = (leader, body) => ["PRESHARP_TEMPLATE", ...body].map((line) => `${leader} ${line}`.trimEnd());
const blockForm = (open, close, body, gutter = "") => [
  `${open} PRESHARP_TEMPLATE`,
  ...body.map((line) => gutter + line),
  close,
];
const indented = (rows) => rows.map((line) => line && `  ${line}`);

describe.each([
  ["typescript", "//", [], (body) => lineForm("//", body), ["let after = 1;"]],
  ["typescript", "// in a class", ["class A {"], (body) => indented(lineForm("//", body)), ["  after = 1;", "}"]],
  ["typescript", "// in an object", ["const a = {"], (body) => indented(lineForm("//", body)), ["  after: 1 };"]],
  ["typescript", "/*", [], (body) => blockForm("/*", "*/", body), ["let after = 1;"]],
  ["javascript", "/**", [], (body) => blockForm("/**", " */", body, " * "), ["let after = 1;"]],
  ["tsx", "{/*", ["const a = <ul>"], (body) => indented(blockForm("{/*", "*/}", body)), ["<li>after</li></ul>;"]],
  ["mdx", "{/*", ["# Title", ""], (body) => blockForm("{/*", "*/}", body), ["", "## after"]],
  ["vue", "//", ['<script lang="ts">'], (body) => lineForm("//", body), ["let after = 1;", "</script>"]],
  ["jsonc", "//", ["{"], (body) => indented(lineForm("//", body)), ['"after": 1 }']],
  ["css", "/*", [], (body) => blockForm("/*", "*/", body), [".after {}"]],
  ["sql", "--", [], (body) => lineForm("--", body), ["select 'after';"]],
  ["ini", ";", [], (body) => lineForm(";", body), ["after = 1"]],
  ["yaml", "#", ["a:", "  b: 1"], (body) => indented(lineForm("#", body)), ["  after: 1"]],
  ["toml", "#", [], (body) => lineForm("#", body), ["after = 1"]],
  ["shellscript", "#", [], (body) => lineForm("#", body), ["after=1"]],
  ["latex", "%", [], (body) => lineForm("%", body), ["\\after"]],
  ["vb", "'", [], (body) => lineForm("'", body), ["Dim after"]],
  ["bat", "REM", [], (body) => lineForm("REM", body), ["set after=1"]],
  ["bat", "::", [], (body) => lineForm("::", body), ["set after=1"]],
  ["rst", "..", [], (body) => lineForm("..", body), ["", "**after**"]],
  ["rst", ".. and indentation", [], (body) => blockForm("..", "", body, "   "), ["**after**"]],
  ["jinja", "{#", [], (body) => blockForm("{#", "#}", body), ["{{ after }}"]],
  ["html", "<!--", ["<ul>"], (body) => indented(blockForm("<!--", "-->", body)), ["<li id=after>"]],
  ["xml", "<!--", ["<a>"], (body) => indented(blockForm("<!--", "-->", body)), ["<after/>"]],
  ["markdown", "<!--", ["Text"], (body) => blockForm("<!--", "-->", body), ["", "## after"]],
])("a region in %s, written with %s", (language, _, before, written, after) => {
  const hostScopes = async () => (await highlight(language, [...before, ...after]))("after");

  test("has its tags highlighted, and leaves what follows alone", async () => {
    const at = await highlight(language, [...before, ...written(template), ...after]);
    expect(at("PRESHARP_TEMPLATE")).toMatch(/keyword.control.directive.presharp$/);
    expect(at("for")).toMatch(/meta.embedded.* keyword.control.ts$/);
    expect(at("41")).toMatch(/constant.numeric.ts$/);
    expect(at("plain")).toMatch(/comment.\w+.region.presharp$/);
    expect(at("<%=")).toMatch(/embedded.begin.presharp$/);
    expect(at("shown")).toMatch(/meta.value.presharp.* variable.other.ts$/);
    expect(at("after")).toBe(await hostScopes());
  });

  test("ends with its comment while a tag is still being typed", async () => {
    const at = await highlight(language, [...before, ...written(["<%= `open"]), ...after]);
    expect(at("open")).toMatch(/string.template.ts$/);
    expect(at("after")).toBe(await hostScopes());
  });

  test("may begin on the marker's line", async () => {
    const [marker, ...rest] = written(["  [41]) { %>", "<% } %>"]);
    const at = await highlight(language, [...before, `${marker} <% for (const item of`, ...rest, ...after]);
    expect(at("PRESHARP_TEMPLATE")).toMatch(/keyword.control.directive.presharp$/);
    expect(at("for")).toMatch(/meta.embedded.* keyword.control.ts$/);
    expect(at("41")).toMatch(/constant.numeric.ts$/);
    expect(at("after")).toBe(await hostScopes());
  });

  test.each(["<%= shown %>", "name = <%= shown %>;", "<%= shown + `open"])("may be the one line %s", async (text) => {
    const [marker, closer = ""] = written([]);
    const rest = closer === "" ? written([]).slice(1) : [];
    const at = await highlight(language, [...before, `${marker} ${text} ${closer.trim()}`, ...rest, ...after]);
    expect(at("shown")).toMatch(/meta.embedded.* variable.other.ts$/);
    expect(at("after")).toBe(await hostScopes());
  });
});

test("a wrapped one-line region has code up to its closer", async () => {
  const at = await highlight("markdown", ["<!-- PRESHARP_TEMPLATE <%= list(", "  41) %> -->", "", "after"]);
  expect(at("41")).toMatch(/meta.embedded.* constant.numeric.ts$/);
  expect(at("after")).not.toMatch(/presharp/);
});

test("the grammar and a run agree on which lines begin a template", async () => {
  const endings = [
    "<%= 1 %>",
    " <%= 1 %> and then some words",
    " export const a = <%= 1 %>",
    " import a from <%= 1 %>;",
    " two words <%= 1 %>",
    " a<%= 1 %>b c",
    " writes values with <%= 1 %>",
    " takes `<%= 1 %>`",
    " - like <%= 1 %>",
    " - <%= 1 %>",
    " (see <%= 1 %>)",
    ": <%= 1 %>",
    " a = <% 1 %>",
    "S <%= 1 %>",
  ];
  const rows = endings.map((ending) => `// PRESHARP_TEMPLATE${ending}`);
  const highlighted = [];
  for (const row of rows) if ((await highlight("typescript", [row]))("<%").includes("presharp")) highlighted.push(row);
  expect(highlighted).toHaveLength(7);
  expect(highlighted).toEqual(rows.filter((row) => readMarker(row)?.kind === "template"));
});

test("the generated block and the next region end a run of line comments", async () => {
  const at = await highlight("typescript", [
    ...lineForm("//", ["<% open"]),
    "// PRESHARP_TEMPLATE_LIBRARY_out",
    "// plain <%= shown %> <% open",
    "// PRESHARP_TEMPLATE third = <%= 3 %>",
    "// #region PreSharp Generated",
    "// <%= generated %>",
  ]);
  expect(at("plain")).toMatch(/region.presharp$/);
  expect(at("shown")).toMatch(/meta.value.presharp/);
  expect(at("third")).toMatch(/region.presharp$/);
  expect(at("generated")).not.toMatch(/presharp/);
});

test.each([
  ["an ordinary comment", "typescript", ["// <%= x %>"]],
  ["a marker with other text", "typescript", ["// PRESHARP_TEMPLATE is a marker", "// <%= x %>"]],
  ["a marker after code", "typescript", ["if (a) { // PRESHARP_TEMPLATE", "// <%= x %>"]],
  ["a template literal", "typescript", ["const a = `", ...lineForm("//", ["<%= x %>"])]],
  ["another comment", "typescript", ["/*", ...lineForm("//", ["<%= x %>"])]],
  ["a code fence", "markdown", ["```ts", ...lineForm("//", ["<%= x %>"])]],
])("%s holds no tags", async (_, language, rows) => {
  expect((await highlight(language, rows))("<%=")).not.toMatch(/presharp/);
});

describe("a .presharp file", () => {
  test.each([
    ['<%@ Import Namespace="./a" %>', "Import", "entity.name.tag.presharp"],
    ['<%@ Import Namespace="./a" %>', "Namespace", "entity.other.attribute-name.presharp"],
    ["<%@ Include Path='%>' %>", "%>", "string.quoted.presharp"],
    ["<%-- a %> b --%>", "b", "comment.block.tag.presharp"],
    ["<%# note %>", "note", "comment.block.tag.presharp"],
    ["<%% if", "<%%", "constant.character.escape.presharp"],
    ["<%- a -%>", "-%>", "punctuation.section.embedded.end.presharp"],
    ['<%= "%>" %>', "%>", "string.quoted.ts"],
    ["<%= `${{ a: 1 }.a}%>` %>", "%>", "string.template.ts"],
    ["<%= /[/]%>/.source %>", "%>", "string.regexp.ts"],
    ["<% /* %> */ %>", "%>", "comment.block.ts"],
    ["<% // it's %>", "%>", "punctuation.section.embedded.end.presharp"],
    ["<%= a / 2 %> / 3", "%>", "punctuation.section.embedded.end.presharp"],
    ["<% if (a % 2) { PreSharp.warn(a) %>", "warn", "entity.name.function.ts"],
  ])("%s", async (line, text, scope) => {
    const language = contributes.languages.find(({ extensions }) => extensions.includes(".presharp"));
    const { scopeName } = contributes.grammars.find((grammar) => grammar.language === language.id);
    const at = await highlight(scopeName, [`${line} after`]);
    expect(at(text).split(" ").at(-1)).toBe(scope);
    expect(at("after")).toBe(scopeName);
  });
});

test("the problem matcher reads each diagnostic of a real run, and nothing else", () => {
  const { pattern } = contributes.problemMatchers.find(({ name }) => name === "presharp");
  const output = project({
    "my src/a.ts": region('<% PreSharp.warn("careful: b.ts:7:7: error PS0000: x") %>'),
    "b.ts": region("", '<% PreSharp.fail("stop") %>'),
    "c.txt.presharp": '<%= PreSharp.readData("d.csv").length %>',
    "d.csv": lines("a,b", "1,2,3"),
  }).exits(2);
  const problems = output
    .split("\n")
    .map((line) => new RegExp(pattern.regexp).exec(line))
    .filter(Boolean)
    .map((match) => ["file", "line", "column", "severity", "code", "message"].map((field) => match[pattern[field]]));
  const [column, code] = [expect.stringMatching(/^\d+$/), expect.stringMatching(/^PS\d{4}$/)];
  expect(problems.sort()).toEqual([
    ["b.ts", "3", column, "error", code, "stop"],
    ["d.csv", "2", "5", "error", "PS3010", expect.stringContaining("no name in the header")],
    ["my src/a.ts", "2", column, "warning", code, "careful: b.ts:7:7: error PS0000: x"],
  ]);
});

test.each([
  ["presharp", "a.ts", { LINE_COMMENT: "//" }, "a.ts"],
  ["presharp", "a.yaml", { LINE_COMMENT: "#" }, "a.yaml"],
  ["presharp-block", "a.md", { BLOCK_COMMENT_START: "<!--", BLOCK_COMMENT_END: "-->" }, "a.md"],
  ["for", "a.txt.presharp", {}, "a.txt"],
])("the snippet %s runs as it is inserted in %s", (prefix, file, variables, output) => {
  const snippets = Object.values(readJson("editors/vscode", contributes.snippets[0].path));
  const values = { 0: "", ...variables };
  const inserted = lines(...snippets.find((snippet) => snippet.prefix === prefix).body)
    .replace(/\$\{(\d):(.*?)\}/g, (_, stop, placeholder) => (values[stop] = placeholder))
    .replace(/\$(\w+)/g, (_, name) => values[name]);
  expect(
    project({ [file]: inserted })
      .generate()
      .read(output),
  ).toContain(lines("text 1", "text 2", "text 3"));
});

test("the extension finds the blocks that a run wrote", () => {
  const files = project({
    "a.txt": lines("{# PRESHARP_TEMPLATE <%= 1 %> #}", "text", "REM PRESHARP_TEMPLATE", "REM a", "REM b"),
  }).generate("--seal");
  expect(blocksIn(files.read("a.txt").replaceAll("\n", "\r\n"))).toEqual([
    { start: 1, end: 3 },
    { start: 8, end: 11 },
  ]);
  expect(blocksIn(lines("// #endregion PreSharp Generated", "// #region PreSharp Generated"))).toEqual([]);
});

test("the extension takes the nearest presharp, and knows one that has no server", () => {
  const files = project({
    "packages/old/node_modules/presharp/package.json": '{ "version": "0.1.0" }',
    "packages/broken/node_modules/presharp/package.json": "{",
  });
  expect(findInstallation(files.path("packages/a/src"))).toBeUndefined();
  files.install("presharp");
  const [shared, old, broken] = ["a", "old", "broken"].map((name) =>
    findInstallation(files.path(`packages/${name}/src`)),
  );
  expect([shared.root, broken.root]).toEqual([packageRoot, packageRoot]);
  expect(old.root).toBe(files.path("packages/old/node_modules/presharp"));
  expect([shared, old, { version: "1.0.0" }, { version: "0.10.0" }].map(hasServer)).toEqual([true, false, true, true]);
});
