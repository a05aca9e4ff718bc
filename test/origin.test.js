import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { lines, project } from "./support/project.js";

/** The origin of the last line of `file` that holds `text`. */
function originIn(folder, file, text) {
  const line =
    folder
      .read(file)
      .split("\n")
      .findLastIndex((row) => row.includes(text)) + 1;
  return folder.exits(0, "--origin", `${file}:${line}`).trim();
}

describe("--origin", () => {
  test("leads from a block to text, tags, calls, includes and rendered templates", () => {
    const folder = project({
      "_included.presharp": lines("<%# note %>", "first", "  included <%= 1 %>"),
      "_rendered.presharp": lines("one", "rendered"),
      "a.ts": lines(
        "const own = 1;",
        "  // PRESHARP_TEMPLATE",
        "  // <% for (const n of [1, 2]) { %>",
        "  // item<%= n %>",
        "  // <% } %>",
        '  // <%= "value" + 1 + "\\nvalue" + 2 %>',
        '  // <% PreSharp.write("call" + "ed\\n") %>',
        '  // <%@ Include Path="_included.presharp" %>',
        '  //   <%= await PreSharp.render("_rendered.presharp") %>',
        "",
        "/* PRESHARP_TEMPLATE <%= 6 * 7 %> */",
      ).replaceAll("\n", "\r\n"),
    }).generate();
    const asked = ["item2", "value2", "called", "included 1", "rendered\r", "42", "#endregion"];
    expect(asked.map((text) => originIn(folder, "a.ts", text))).toEqual([
      "a.ts:4:6",
      "a.ts:6:6",
      "a.ts:7:18",
      "_included.presharp:3:3",
      "_rendered.presharp:2:1",
      "a.ts:23:22",
      "a.ts:23:1",
    ]);
    expect(originIn(folder, "a.ts", "own")).toBe("Line 1 of a.ts is hand-written.");
  });

  test("leads from whole files, library regions and JSON values, and writes nothing", () => {
    const folder = project({
      "gen/t.presharp": lines(
        "<% PreSharp.header(() => { %>",
        "header",
        '<% }); PreSharp.setOutput("../out/x.txt") %>',
        "body",
        '<% PreSharp.setJson("../p.json", "set", ["value"]) %>',
      ),
      "presharp.config.json": "{}",
      "p.json": lines("{", '  "own": 1', "}"),
      "lib.ts": lines("// PRESHARP_TEMPLATE_LIBRARY", "// <% for (const n of all) { %>", "// Hello", "// <% } %>"),
    }).generate();
    fs.rmSync(folder.path("node_modules"), { recursive: true, force: true });
    const listing = () => fs.readdirSync(folder.dir, { recursive: true }).sort();
    const before = listing();
    expect(originIn(folder, "out/x.txt", "header")).toBe("gen/t.presharp:2:1");
    expect(originIn(folder, "out/x.txt", "body")).toBe("gen/t.presharp:4:1");
    expect(originIn(folder, "p.json", "value")).toBe("gen/t.presharp:5:13");
    expect(originIn(folder, "p.json", "own")).toContain("hand-written");
    expect(originIn(folder, "lib.ts", "Hello")).toBe("lib.ts:3:4");
    expect(folder.exits(0, "--origin", "x.txt:2:1", { cwd: folder.path("out") })).toBe("../gen/t.presharp:4:1\n");
    expect(listing()).toEqual(before);
  });

  test("follows lines that Biome has sorted, wrapped and joined", () => {
    const folder = project({
      "biome.json": '{ "formatter": { "lineWidth": 40 } }',
      "x.ts.presharp": lines(
        "export * from './zebra'",
        "export { secondLongName, firstLongName } from './middle'",
        "export * from './apple'",
        "export const a = f(",
        "  1)",
        "export function wide(firstParameter: string, <%= 'second' %>: number) { return 1 }",
        "export function other() { return 1 }",
      ),
    });
    folder.install("@biomejs/biome");
    folder.generate();
    expect(folder.read("x.ts")).toMatch(/apple[^]*firstLong[^]*zebra/);
    const asked = ["zebra", "apple", "firstLongName", "export {", "f(1)", "second:", "return 1"];
    expect(asked.map((text) => originIn(folder, "x.ts", text).replace("x.ts.presharp:", ""))).toEqual([
      "1:1",
      "3:1",
      "2:26",
      "2:1",
      "4:1",
      "6:46",
      "7:27",
    ]);
  });

  test("refuses a line that was edited, and still traces its neighbours", () => {
    const folder = project({ "a.ts": lines("// PRESHARP_TEMPLATE", "// one", "// two") }).generate("--seal");
    folder.write({ "a.ts": folder.read("a.ts").replace("\ntwo", "\nedit\ntwo") });
    expect(folder.exits(2, "--origin", "a.ts:6")).toContain("a.ts:6:1: error PS5006");
    expect(folder.exits(0, "--origin", "a.ts:7")).toBe("a.ts:3:4\n");
  });

  test.each([
    [["a.ts"], "needs a file and a line"],
    [["a.ts:0"], "needs a file and a line"],
    [["a.ts:2"], "There is no line 2"],
    [["none.ts:1"], "There is no file"],
    [["a.ts:1", "--check"], "asks about one line"],
  ])("refuses %j", (words, message) => {
    expect(project({ "a.ts": "1\n" }).exits(2, "--origin", ...words)).toContain(message);
  });
});
