import { describe, expect, test } from "vitest";
import { biome, handWritten, prettier } from "./support/formatters.js";
import { block, lines, region } from "./support/project.js";

const indented = (indent, text) => text.replace(/^(?=.)/gm, indent);
const html = (...rows) => lines("<!-- PRESHARP_TEMPLATE", ...rows, "-->");
const css = (...rows) => lines("/* PRESHARP_TEMPLATE", ...rows, "*/");
const hashed = (...rows) => lines("# PRESHARP_TEMPLATE", ...rows.map((row) => `# ${row}`));
const each = (row) => ["<% for (const n of [1, 2]) { %>", row, "<% } %>"];
const constants = region(...each("export const   v<%= n %>='<%= n %>'"));

/** Regions in all kinds of places. What is hand-written is not formatted either. */
const PLACES = {
  "only.ts": constants,
  "top.ts": `import {a} from 'a'\n${constants}\n\n\nexport  default a\n${region("let  b", "", "", "")}`,
  "no-final-line-end.ts": constants.trimEnd(),
  "empty.ts": `let a\n${region("<% %>")}class A {\n${region("")}}\nconst o = {\n${region()}}\nconst l = [\n${region()}]\n`,
  "class.ts": `class A {\n    first=1\n${indented("    ", region("", ...each("get v<%= n %>(){return <%= n %>}"), ""))}}\n`,
  "object.ts": `export const o = {\n${region(...each("'k<%= n %>':{n:<%= n %>},"))}}\n`,
  "array.ts": `export const l = [\n  0,\n${indented("  ", region(...each("<%= n %>,")))}]\n`,
  "enum.ts": `enum E {\nZ,\n${region(...each("M<%= n %>=<%= n %>,"))}}\ninterface I {\n${region(...each("m<%= n %>():void"))}last:1}\n`,
  "union.ts": `type U =\n  | 'first'\n${indented("  ", region(...each("|   'm<%= n %>'")))}  | 'last'\n`,
  "switch.ts": `function f(x){\nswitch(x){\n${region(...each("case <%= n %>: return '<%= n %>'"))}default:return\n}\n}\n`,
  "arguments.ts": `call(\n${region(...each("'a<%= n %>'  ,"))})\n`,
  "literal.ts": region("if(a){t=`a", "  b`}"),
  "gutter.ts": `class A {\n/**  PRESHARP_TEMPLATE\n* a=1;b=2\n*/\n}\nclass B {\n${css("  c=1", "  d  =  2")}}\n`,
  "library.ts": `function f(writer, x){\n// PRESHARP_TEMPLATE_LIBRARY\n// It's "<%= x %>"\n}\n`,
  "list.tsx": `const l = <ul>\n{/* PRESHARP_TEMPLATE\n${lines(...each("<li   id='<%= n %>'>item</li>"))}*/}\n</ul>\n`,
  "style.css": `${css(...each(".m<%= n %>{margin:<%= n %>PX}"))}:root{\n${css(...each("--v<%= n %>:<%= n %>;"))}}\n`,
  "data.jsonc": `{\n${region(...each('"k<%= n %>":[1,2],'))}"last":0}\n`,
  "config.yaml": `top:\n    first:   1\n${indented("    ", hashed(...each("k<%= n %>:   {a:   '<%= n %>'}")))}    last: 2\n`,
  "table.md": `# Title\n\n${html("|a|b|", "|-|-|", ...each("|<%= n %>|long text|"))}\nAfter  *this*.\n`,
  "lists.md": `${html(...each("* item <%= n %>"))}\ntext\n\n${html("> quote")}\n${html("Title", "=====")}\n${html("<% %>")}`,
  "nested.md": `- outer\n\n${indented("  ", html(...each("* inner  <%= n %>")))}\n- last\n`,
  "fence.md": html("```js", "let   a", "```"),
};
const NAMES = Object.keys(PLACES);
const readAll = (folder) => Object.fromEntries(NAMES.map((name) => [name, folder.read(name)]));

describe.each([prettier, biome])("$name", (tool) => {
  test.each([[[]], [["--seal"]]])("agrees with presharp %j when it runs first", (flags) => {
    const folder = tool.project(PLACES);
    tool.write(folder, ...NAMES);
    const before = readAll(folder);
    expect(folder.exits(0, ...flags)).not.toContain("warning");
    tool.check(folder, ...NAMES);
    folder.exits(0, "--check");
    for (const name of NAMES) expect(handWritten(folder.read(name)), name).toBe(before[name]);
  });

  test.each([[[]], [["--seal"]]])("agrees with presharp %j when it runs last", (flags) => {
    const folder = tool.project(PLACES);
    expect(folder.exits(0, ...flags)).not.toContain("warning");
    folder.exits(0, "--check");
    for (const name of NAMES) expect(handWritten(folder.read(name)), name).toBe(PLACES[name]);
    tool.write(folder, ...NAMES);
    folder.exits(0, "--check");
  });

  test("keeps line ends, a byte-order mark and an encoding", () => {
    const expected = constants + block('export const v1 = "1";', 'export const v2 = "2";');
    const crlf = (text) => `\uFEFFlet  a\n${text}`.replaceAll("\n", "\r\n");
    const wide = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
    const latin = (text) => Buffer.from(`// caf\xE9\n${text}`, "latin1");
    const folder = tool
      .project({ "a.ts": crlf(constants), "b.ts": wide(constants), "c.ts": latin(constants) })
      .generate();
    expect(folder.read("a.ts")).toBe(crlf(expected));
    expect(folder.bytes("b.ts")).toEqual(wide(expected));
    expect(folder.bytes("c.ts")).toEqual(latin(expected));
  });

  test("regenerates a file with a syntax error, unformatted and with a warning", () => {
    const folder = tool.project({ "a.ts": `${region("let  a")}let b = = 1;\n` });
    expect(folder.exits(0)).toMatch(/^a\.ts:3:9: warning PS7004: .* cannot parse this file/m);
    expect(folder.read("a.ts")).toBe(`${region("let  a")}${block("let  a")}let b = = 1;\n`);
  });

  test("names the template, line and column of output that it rejects, and nothing is written", () => {
    const text = `${region("let a")}\nfunction f() {\n${indented("  ", region("let b", "let c = = 1"))}}\n${region("let d")}`;
    const folder = tool.project({ "a.ts": text, "b.ts": constants });
    const output = folder.exits(2);
    expect(output).toContain(`a.ts:5:3: error PS7003: ${tool.name} rejects line 2, column 9 of the output`);
    expect(output).toContain("    2 | let c = = 1\n      |         ^\n");
    expect(folder.read("a.ts")).toBe(text);
    expect(folder.read("b.ts")).toContain('v1 = "1";');
  });

  test("blames the template that leaves a brace open, also where the old block held a conflict", () => {
    const conflict = block("<<<<<<< ours", "let a;", "=======", ">>>>>>> theirs");
    const folder = tool.project({ "a.ts": `${region("let a")}${conflict}${region("if (a) {")}${region("let b")}` });
    expect(folder.exits(2)).toMatch(/^a\.ts:9:1: error PS7003/m);
  });

  test("may reformat a sealed block, which a hand may not", () => {
    const folder = tool.project({ "a.ts": constants });
    folder.exits(0, "--seal", "--format", "none");
    tool.write(folder, "a.ts");
    folder.generate();
    folder.write({ "a.ts": folder.read("a.ts").replace('"2"', '"3"') });
    expect(folder.exits(2)).toContain("PS1008");
  });
});

test("prettier-ignore holds in and around a block", () => {
  const folder = prettier.project({
    "a.ts": region("// prettier-ignore", "let   a;", "let   b"),
    "b.ts": `// prettier-ignore\nconst m = [\n${region("1,   0,")}];\n`,
  });
  expect(folder.exits(0)).not.toContain("warning");
  expect(folder.read("a.ts")).toContain(block("// prettier-ignore", "let   a;", "let b;"));
  expect(folder.read("b.ts")).toContain(block("1,   0,"));
  prettier.check(folder, ".");
});

test("a formatter that moves a marker gets a warning, and loses no byte", () => {
  const text = `const a =\n${region("1   +")}2;\nconst b = a.\n${region("c")};\n`;
  const folder = prettier.project({ "a.ts": text });
  expect(folder.exits(0)).toContain("warning PS7004: Prettier moves this region's markers");
  expect(handWritten(folder.read("a.ts"))).toBe(text);
  folder.exits(0, "--check");
});

test("a plugin that moves hand-written lines into a block gets a warning", () => {
  const plugin = `import { parsers as own } from "prettier/plugins/babel";
    const sortImports = (text) => {
      const sorted = [...new Set(text.match(/^import.*/gm))].sort();
      return text.replace(/^import.*\\n/gm, () => (sorted.length > 0 ? sorted.shift() + "\\n" : ""));
    };
    export const parsers = { babel: { ...own.babel, preprocess: sortImports } };`;
  const text = `import "z";\n${region('import "a";')}`;
  const folder = prettier.project({ "a.js": text, ".prettierrc": "plugins: [./sort.mjs]", "sort.mjs": plugin });
  expect(folder.exits(0)).toContain("a.js:2:1: warning PS7004");
  expect(folder.read("a.js")).toBe(text + block('import "a";'));
});

test("a literal of several lines keeps its value where the formatter would indent the region", () => {
  const folder = prettier.project({ "a.ts": `namespace N {\n${region("let   t=`a", "b`")}}\n` });
  expect(folder.exits(0)).not.toContain("warning");
  expect(folder.read("a.ts")).toContain("  let t = `a\nb`;\n");
});
