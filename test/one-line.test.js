import { describe, expect, test } from "vitest";
import { block, lines, project } from "./support/project.js";

const STYLES = [
  ["a.ts", "//"],
  ["b.ts", "/*", " */"],
  ["c.ts", "/**", " */"],
  ["a.css", "/*", "*/"],
  ["a.mdx", "{/*", " */}"],
  ["a.md", "<!--", " -->"],
  ["a.j2", "{#", " #}"],
  ["a.py", "#"],
  ["a.sql", "--"],
  ["a.ini", ";"],
  ["a.tex", "%"],
  ["a.vb", "'"],
  ["a.bat", "::"],
  ["b.bat", "@REM"],
  ["a.rst", ".."],
];
const inEachStyle = (template) =>
  Object.fromEntries(
    STYLES.map(([file, opener, closer = ""]) => [
      file,
      `\n  ${opener}  PRESHARP_TEMPLATE ${template}${closer} \r\nend\r\n`,
    ]),
  );
const placesIn = (folder) =>
  JSON.parse(folder.run("--reporter", "json").stdout).diagnostics.map(({ location: { file, line, column } }) => [
    file,
    line,
    column,
  ]);

describe("a template on the marker's line", () => {
  test("runs in every comment style", () => {
    const files = inEachStyle("<%= 6 * 7 %>");
    const folder = project(files);
    folder.exits(0);
    for (const file of Object.keys(files)) expect(folder.read(file), file).toMatch(/Generated.*\r\n+(\r\n)?  42\r\n/);
    folder.exits(0, "--check");
  });

  test.each([
    ["a name that is not defined", '<%= "😀" + nope %>', "nope"],
    ["a syntax error", "<%= 1 + ) %>", ")"],
    ["a tag that is not closed", "x = <%= 1", "<%"],
  ])("has %s at its column", (_, template, fault) => {
    const files = inEachStyle(template);
    const expected = Object.entries(files).map(([file, text]) => [file, 2, text.indexOf(fault)]);
    expect(placesIn(project(files)).sort()).toEqual(expected.sort());
  });

  test("may be long, may begin with code, and may go on below", () => {
    const long = "x".repeat(300);
    const files = {
      "long.ts": [lines(`// PRESHARP_TEMPLATE <%= "${long}" %>`), long],
      "code.ts": [lines("// PRESHARP_TEMPLATE export const n = <%= 1 %>;"), "export const n = 1;"],
      "loop.ts": [lines("// PRESHARP_TEMPLATE <% for (const n of [1]) { %>", "// n<%= n %>", "// <% } %>"), "n1"],
      "gutter.ts": [lines("/** PRESHARP_TEMPLATE <% const n = 1 %>", " * n<%= n %>", " */"), "n1"],
      "wrapped.ts": [lines("/* PRESHARP_TEMPLATE <%= Math.max(", "  1, 2,", ") %> */"), "2"],
    };
    const folder = project(Object.fromEntries(Object.entries(files).map(([file, [text]]) => [file, text])));
    folder.exits(0);
    for (const [file, [text, output]] of Object.entries(files)) expect(folder.read(file)).toBe(text + block(output));
  });

  test("ends at the next marker, and is no more live in a fence than any other", () => {
    const [first, second] = ["// PRESHARP_TEMPLATE <%= 1 %>\n", "// PRESHARP_TEMPLATE <%= 2 %>\n"];
    const fenced = lines("```md", "<!-- PRESHARP_TEMPLATE <%= 1 %> -->", "```");
    const folder = project({ "a.ts": first + second, "a.md": fenced });
    folder.exits(0);
    expect(folder.read("a.ts")).toBe(first + block("1") + second + block("2"));
    expect(folder.read("a.md")).toBe(fenced);
  });

  test("is refused where its comment closes early, and errors below keep their place", () => {
    const folder = project({
      "a.ts": '/* PRESHARP_TEMPLATE <%= PreSharp.glob("**/a") %> */\n',
      "b.ts": "/* PRESHARP_TEMPLATE <%= 1 %> */ const a = 1;\n",
      "c.ts": lines("/* PRESHARP_TEMPLATE <%= [", "    nope] %> */"),
    });
    expect(placesIn(folder)).toEqual([
      ["a.ts", 1, 42],
      ["b.ts", 1, 31],
      ["c.ts", 2, 5],
    ]);
  });
});
