import { describe, expect, test } from "vitest";
import { block, lines, region } from "../support/project.js";
import { sharedEditor } from "./session.js";

const HELPERS = lines(
  "/**",
  " * Doubles a number.",
  " * @param n What to double.",
  " */",
  "export function twice(n: number, label?: string): number {",
  "  return n * 2;",
  "}",
  'export interface User { name: string; "e-mail": string; nick?: string }',
  'export const user: User = { name: "a", "e-mail": "b" };',
);
const IMPORT = '<% import { twice, user } from "./helpers" %>';
const MEMBERS = ["name", "e-mail", "nick?"];

// There is no tsconfig, and no node_modules.
const session = sharedEditor({
  "helpers.ts": HELPERS,
  "uses.ts": lines('import { twice } from "./helpers";', "export const four = twice(2);"),
  "closed.txt.presharp": '<%@ Import Namespace="./helpers" %><%= twice(3) %> twice',
  "data/sizes.json": "[1]",
  "parts/_row.presharp": lines('<% import { depth } from "./near" %><% const fromRow = depth %>', "<%= fromPage %>"),
  "parts/near.ts": "export const depth = 1;",
  "page.txt.presharp": lines("<% const fromPage = 1 %>", '<%@ Include Path="parts/_row.presharp" %>', "<%= fromRow %>"),
  "app/presharp.config.json": '{ "libraries": ["./library.ts"], "defines": { "mode": "a" } }',
  "app/library.ts": "export const fromLibrary = { size: 1 };",
});

describe("every kind of template has completion, hover and errors at their ranges", () => {
  const code = `${IMPORT}😀 é <%= "𝒳" + user.‸name + user.wrong %>`;
  const led = (leader) => lines(`${leader} PRESHARP_TEMPLATE`, `${leader} ${code}`);
  const between = (opener, closer) => lines(`${opener} PRESHARP_TEMPLATE`, code, closer);
  const kinds = [
    ...Object.entries({ ts: "//", sql: "--", ini: ";", tex: "%", vb: "'", cmd: "::", bat: "REM", py: "#" }).map(
      ([extension, leader]) => [leader, `a.${extension}`, led(leader)],
    ),
    ["..", "a.rst", lines(".. PRESHARP_TEMPLATE", `   ${code}`)],
    ["/*", "a.css", between("/*", "*/")],
    ["a gutter", "a.ts", lines("class A {", "\t/** PRESHARP_TEMPLATE", `\t * ${code}`, "\t */", "}")],
    ["{/*", "a.tsx", `const a = <p>\n${between("{/*", "*/}")}</p>;\n`],
    ["<!--", "a.md", `# 😀\n\n${between("<!--", "-->")}`],
    ["{#", "a.njk", between("{#", "#}")],
    ["one line of //", "a.ts", `  // PRESHARP_TEMPLATE ${code}\n`],
    ["one line of /*", "a.ts", `/* PRESHARP_TEMPLATE ${code} */\n`],
    ["one line of <!--", "a.md", `<!-- PRESHARP_TEMPLATE ${code} -->`],
    ["a second region", "a.ts", `${region("<%= 1 %>")}${block("1")}\n${region(code)}`],
    ["a template file", "a.txt.presharp", `😀\n${code}`],
    ["a partial", "_alone.presharp", code],
    ["a generator", "a.presharp.ts", `const plain = 1;\n${region(code)}`],
  ];

  test.each(kinds)("%s", async (_, name, marked) => {
    const { editor } = session;
    for (const text of [marked, marked.replaceAll("\n", "\r\n")]) {
      const placeOf = (word) => {
        const rows = text.replace("‸", "").split(word)[0].split("\n");
        return `${rows.length}:${rows.at(-1).length + 1} ${word}`;
      };
      expect(await editor.check(name, text)).toEqual([`${placeOf("wrong")}: TS2339`]);
      const cursor = editor.type(name, text);
      expect(await editor.labels(cursor)).toEqual(MEMBERS);
      const { contents, range } = await editor.ask("hover", cursor);
      expect(contents.value).toContain("(property) name: string");
      expect(editor.show(name, range)).toBe(placeOf("name"));
    }
  });
});

describe("completion", () => {
  const labels = (text, name = "a.ts") => session.editor.labels(session.editor.type(name, text));

  /** The line of the cursor, once that item is taken. */
  async function accepting(label, text, name = "a.ts") {
    const { editor } = session;
    const cursor = editor.type(name, text);
    const { textEdit } = (await editor.completions(cursor)).find((item) => item.label === label);
    editor.change(name, [{ range: textEdit.range, text: textEdit.newText }]);
    return editor.text(name).split("\n")[cursor.position.line];
  }

  test("works in a tag that is not closed yet", async () => {
    for (const rows of [
      ["<%= user.‸"],
      ["<%= user.‸", "more text <%= 1 %>"],
      ["<% for (const each of [user]) { %>", "<%= each.‸"],
      ["<% if (twice(user.‸"],
      ["<%= `${user.‸"],
    ]) {
      expect(await labels(region(IMPORT, ...rows)), rows.join()).toEqual(MEMBERS);
    }
    expect(await labels("<!-- PRESHARP_TEMPLATE <%= PreSharp.‸ -->", "a.md")).toContain("readData");
  });

  test("has the names of imports, directives, includes, libraries and PreSharp, and no hidden ones", async () => {
    const all = await labels(
      region(
        '<% import { quote } from "presharp/text" %><%@ Import Namespace="../helpers" %>',
        '<%@ Include Path="../parts/_row.presharp" %>',
        "<% if (true) { %><%= ‸",
      ),
      "app/a.ts",
    );
    expect(all).toEqual(expect.arrayContaining(["quote", "twice", "fromRow", "fromLibrary", "PreSharp", "JSON"]));
    expect(all.filter((name) => /^(__|document$|process$|params$)/.test(name))).toEqual([]);
    expect(await labels(region("<%= PreSharp.defines.‸ %>"), "app/a.ts")).toEqual(["mode"]);
    expect(await labels(region("<%= ‸ %>"))).not.toContain("fromLibrary");
  });

  test("gives an included file the names of its includer, though that is closed", async () => {
    const { editor } = session;
    expect(await editor.labels(editor.at("parts/_row.presharp", "<%= ‸fromPage"))).toContain("fromPage");
    expect(await editor.check("parts/_row.presharp")).toEqual([]);
    expect(await labels('<% import {} from "./‸" %>', "parts/_row.presharp")).toEqual(["near.ts"]);
  });

  test("follows a helper that is not saved, and one that is not on the disk", async () => {
    const { editor } = session;
    expect(await labels(region(IMPORT, "<%= user.‸ %>"))).toEqual(MEMBERS);
    editor.type("helpers.ts", HELPERS.replace("nick?", "age?"));
    expect(await labels(region(IMPORT, "<%= user.‸ %>"))).toContain("age?");
    editor.close("helpers.ts");
    expect(await labels(region(IMPORT, "<%= user.‸ %>"))).toEqual(MEMBERS);
    editor.type("fresh.ts", "export const novel = 1;");
    expect(await labels(region('<% import * as fresh from "./fresh" %><%= fresh.‸ %>'))).toEqual(["novel"]);
  });

  test("gives a file of any name the names of its includer", async () => {
    session.editor.type("host.presharp", '<% const outer = { inner: 1 } %><%@ Include Path="row.html" %>');
    expect(await labels("<td><%= outer.‸ %></td>", "row.html")).toEqual(["inner"]);
  });

  test("gives a library region the names of the code around it, whose errors are the editor's", async () => {
    const text = lines(
      "const wrong: string = 1;",
      "function greet(writer: { write(text: string): void }, who: { name: string }) {",
      "  // PRESHARP_TEMPLATE_LIBRARY",
      "  // Hello, <%= who.‸name + nope %>!",
      "}",
    );
    expect(await labels(text)).toEqual(["name"]);
    expect(await session.editor.check("a.ts", text)).toEqual(["4:28 nope: TS2304"]);
  });

  test("follows the file that the template stands in, when it imports that", async () => {
    for (const name of ["first", "second"]) {
      const text = `export const ${name} = 1;\n${region('<% import * as own from "./self" %><%= own.‸ %>')}`;
      expect(await labels(text, "self.ts")).toEqual([name]);
    }
  });

  test("replaces what was typed, and no more", async () => {
    expect(await accepting("name", region(IMPORT, "😀<%= user.na‸ %>"))).toBe("// 😀<%= user.name %>");
    expect(await accepting("e-mail", region(IMPORT, "<%= user.e‸ %>"))).toBe('// <%= user["e-mail"] %>');
    expect(await accepting("e-mail", region(IMPORT, '<%= user["e-‸"] %>'))).toBe('// <%= user["e-mail"] %>');
    expect(await accepting("Map", "// PRESHARP_TEMPLATE <% new ‸\n")).toBe("// PRESHARP_TEMPLATE <% new Map");
    expect(await accepting("Include", region("<%@ inc‸"))).toBe("// <%@ Include");
    expect(await accepting("_row.presharp", region('<%@ Include Path="parts/_‸" %>'))).toContain(
      '"parts/_row.presharp"',
    );
  });

  test("knows directives and paths", async () => {
    expect(await labels(region("<%@ ‸ %>"))).toEqual([
      "Import",
      "Assembly",
      "Include",
      "Input",
      "Output",
      "EntryPoint",
    ]);
    expect(await labels(region("<%@ Import ‸"))).toEqual(["Namespace"]);
    expect(await labels(region('<%@ Import Namespace="./parts/‸'))).toEqual(["near.ts"]);
    expect(await labels(region("<%@ Input Path='da‸' %>"))).toContain("data");
    expect(await labels(region('<%= PreSharp.readData("data/‸") %>'))).toEqual(["sizes.json"]);
    expect(await labels(region('<% import {} from "./‸" %>'))).toContain("helpers");
    expect(await labels(region('<% import {} from "presharp/‸" %>'))).toContain("presharp/text");
    const generator = `function main() {}\n${region('<%@ EntryPoint Statement="ma‸" %>')}`;
    expect(await labels(generator, "a.presharp.ts")).toContain("main");
  });

  test("tells an item's type and comment when asked", async () => {
    const { editor } = session;
    const items = await editor.completions(editor.type("a.ts", region(IMPORT, "<%= tw‸ %>")));
    const chosen = items.find(({ label }) => label === "twice");
    const { detail, documentation } = await editor.connection.sendRequest("completionItem/resolve", chosen);
    expect(detail).toBe("function twice(n: number, label?: string): number");
    expect(documentation.value).toContain("Doubles a number.");
  });
});

test("signatures follow the cursor, also in a call that is not closed", async () => {
  const { editor } = session;
  const help = (row) => editor.ask("signatureHelp", editor.type("a.ts", region(IMPORT, row)));
  for (const [row, parameter] of [
    ["<%= twice(‸) %>", 0],
    ["<%= twice(1, ‸ %>", 1],
    ["<% twice(Math.abs(1), 'a,‸", 1],
  ]) {
    const { signatures, activeParameter } = await help(row);
    expect([signatures[0].label, activeParameter]).toEqual(["twice(n: number, label?: string): number", parameter]);
    expect(signatures[0].parameters[0].documentation.value).toBe("What to double.");
  }
  expect(await help("<%= twice(1)‸ %>")).toBeNull();
  expect(await help("<%= ‸1 %>")).toBeNull();
});

test("definitions lead to helpers, tags, includes and files", async () => {
  const { editor } = session;
  const find = async (name, marked) => editor.places(await editor.ask("definition", editor.at(name, marked)));
  editor.type("a.ts", region(IMPORT, "😀<% const own = 1 %>", "<%= twice(own) + user.name + PreSharp.file %>"));
  expect(await find("a.ts", "tw‸ice(")).toEqual(["helpers.ts:5:17 twice"]);
  expect(await find("a.ts", "(own‸)")).toEqual(["a.ts:3:15 own"]);
  expect(await find("a.ts", ".‸name")).toEqual(["helpers.ts:8:25 name"]);
  expect(await find("a.ts", ".‸file")).toEqual([expect.stringMatching(/\.d\.ts:\d+:\d+ file$/)]);
  expect(await find("page.txt.presharp", "<%= from‸Row")).toEqual(["parts/_row.presharp:1:46 fromRow"]);
  expect(await find("page.txt.presharp", "parts/‸_row")).toEqual(["parts/_row.presharp:1:1 "]);
  expect(await find("parts/_row.presharp", "from‸Page")).toEqual(["page.txt.presharp:1:10 fromPage"]);
  expect(await find("closed.txt.presharp", "./hel‸pers")).toEqual(["helpers.ts:1:1 "]);
});

describe("references and rename", () => {
  async function rename(name, marked, newName) {
    const { editor } = session;
    editor.apply(await editor.ask("rename", { ...editor.at(name, marked), newName }));
  }

  test("reach helpers, their other users and closed templates, and leave text alone", async () => {
    const { editor } = session;
    editor.type("a.ts", region(IMPORT, "twice 😀 <%= twice(1) %>").replaceAll("\n", "\r\n"));
    const find = async (includeDeclaration) =>
      editor.places(
        await editor.ask("references", { ...editor.at("a.ts", "tw‸ice(1"), context: { includeDeclaration } }),
      );
    const uses = ["a.ts:2:16", "a.ts:3:17", "closed.txt.presharp:1:40", "uses.ts:1:10", "uses.ts:2:21"];
    expect(await find(false)).toEqual(uses.map((place) => `${place} twice`));
    expect(await find(true)).toContain("helpers.ts:5:17 twice");

    const { range } = await editor.ask("prepareRename", editor.at("a.ts", "tw‸ice(1"));
    expect(editor.show("a.ts", range)).toBe("3:17 twice");
    await rename("a.ts", "tw‸ice(1", "double");
    expect(editor.text("a.ts")).toContain('{ double, user } from "./helpers" %>\r\n// twice 😀 <%= double(1) %>');
    expect(editor.text("helpers.ts")).toBe(HELPERS.replace("twice", "double"));
    expect(editor.text("uses.ts")).not.toContain("twice");
    expect(editor.text("closed.txt.presharp")).toContain("<%= double(3) %> twice");
  });

  test("cross an include in both directions", async () => {
    const { editor } = session;
    await rename("page.txt.presharp", "from‸Page", "down");
    await rename("parts/_row.presharp", "from‸Row", "up");
    expect(editor.text("parts/_row.presharp")).toContain("<% const up = depth %>\n<%= down %>");
    expect(editor.text("page.txt.presharp")).toMatch(/const down = 1[^]*<%= up %>/);
  });

  test("keep to one region, and keep the meaning of shorthands and imports", async () => {
    const { editor } = session;
    const other = region("<% const a = 2 %>");
    editor.type("a.ts", `${region("<% const a = 1, o = { a } %><%= o.a %>")}\n${other}`);
    await rename("a.ts", "const ‸a", "b");
    expect(editor.text("a.ts")).toBe(`${region("<% const b = 1, o = { a: b } %><%= o.a %>")}\n${other}`);
    editor.type("a.ts", region('<% import { quote } from "presharp/text" %><%= quote("") %>'));
    await rename("a.ts", "‸quote(", "q");
    expect(editor.text("a.ts")).toContain('{ quote as q } from "presharp/text" %><%= q("") %>');
  });

  test("refuse what is not the project's, and a name that is none", async () => {
    session.editor.type("a.ts", region("<% const a = PreSharp.file.length %>"));
    await expect(rename("a.ts", "‸length", "b")).rejects.toThrow("not declared in this project");
    await expect(rename("a.ts", "‸file", "b")).rejects.toThrow("not declared in this project");
    await expect(rename("a.ts", "const ‸a", "class")).rejects.toThrow("not a valid name");
  });
});

describe("diagnostics", () => {
  test.each([
    ['<% const a: number = "" %>', "2:13 a: TS2322"],
    ["<% throw nope %>", "2:13 nope: TS2304"],
    ['<% import {} from "./nope" %>', '2:22 "./nope": TS2307'],
    ["<%= [1, 2] %>", "2:8 [1, 2]: PS8002"],
    ["<%= process.pid %>", "2:8 process: PS8003"],
    ['<%= "\ud83d" + nope %>', "2:14 nope: TS2304"],
    ["<% const = 1 %>", "2:13 =: TS1134"],
    ["<%= 1 + %> text", "2:12 %>: TS1109"],
    ["<% if (true) { %> text", "2:17 {: PS2004"],
    ["text <%= 1", "2:9 <%=: PS2001"],
    ["<%= %>", "2:4 <%= %>: PS2002"],
    ['<%@ Inclde Path="a" %>', "2:8 Inclde: PS2005"],
    ['<%@ Include Path="nope" %>', '2:4 <%@ Include Path="nope" %>: PS4001'],
    ['<%@ Import Namespace="./nope" %>', '2:4 <%@ Import Namespace="./nope" %>: PS3008'],
  ])("%s", async (row, expected) => {
    expect(await session.editor.check("a.ts", region(row))).toEqual([expected]);
  });

  test("cover markers, keep regions apart, and go when the fault is mended or the file closed", async () => {
    const { editor } = session;
    expect(await editor.check("a.ts", "// PRESHARP_TEMPLTE\n")).toEqual(["1:1 // PRESHARP_TEMPLTE: PS1007"]);
    const text = `${region("<% const a = 1")}\n${region("<%= a %>")}`;
    expect(await editor.check("a.ts", text)).toEqual(["2:4 <%: PS2001", "5:8 a: TS2304"]);
    expect(await editor.check("a.ts", region("<%= 1 %>"))).toEqual([]);
    await editor.check("a.ts", text);
    editor.close();
    await expect.poll(() => editor.published.get("a.ts").diagnostics).toEqual([]);
  });

  test("follow edits to helpers and includes, and files that change on the disk", async () => {
    const { editor, folder } = session;
    const shown = (name) => expect.poll(() => editor.problems(name), { timeout: 30_000 });
    expect(await editor.check("a.ts", region(IMPORT, "<%= user.name %>"))).toEqual([]);
    editor.type("helpers.ts", HELPERS.replaceAll("name", "title"));
    await shown("a.ts").toEqual(["3:13 name: TS2339"]);

    expect(await editor.check("page.txt.presharp")).toEqual([]);
    editor.type("parts/_row.presharp", "<%= nope %>");
    await shown("page.txt.presharp").toEqual(["3:5 fromRow: TS2304"]);
    await shown("parts/_row.presharp").toEqual(["1:5 nope: TS2304"]);

    expect(await editor.check("b.ts", region('<% import { late } from "./late" %><%= late %>'))).toHaveLength(1);
    for (const [type, value, expected] of [
      [1, "1", []],
      [2, "[1]", ["2:43 late: PS8002"]],
    ]) {
      folder.write({ "late.ts": `export const late = ${value};` });
      editor.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: editor.uriOf("late.ts"), type }] });
      await shown("b.ts").toEqual(expected);
    }
  });
});

test("nothing is offered outside tags", async () => {
  const { editor } = session;
  const text =
    lines("const wrong: number = 'a'.trim();", "// A comment, <%= String(1) %>") +
    "\n" +
    region("Math.abs(1) <%-- Math.max( --%><%= 1 %>");
  const cases = [
    ["a.ts", text, ["'a'.‸trim", "trim(‸", "Str‸ing", "Math.‸abs", "abs(‸", "Math.‸max", "‸// Math"]],
    ["a.presharp.ts", text, ["'a'.‸trim", "trim(‸", "wr‸ong"]],
    ["a.md", `\`\`\`ts\n${region("<%= Math.abs(nope) %>")}\`\`\`\n`, ["Math.‸abs"]],
    ["view.ejs", "<%= Math.abs(nope) %>", ["Math.‸abs"]],
  ];
  for (const [name, content, places] of cases) {
    expect(await editor.check(name, content), name).toEqual([]);
    for (const place of places) {
      const params = { ...editor.at(name, place), newName: "b" };
      for (const feature of [
        "completion",
        "hover",
        "signatureHelp",
        "definition",
        "references",
        "prepareRename",
        "rename",
      ]) {
        expect([null, []], `${feature} at ${place} in ${name}`).toContainEqual(await editor.ask(feature, params));
      }
    }
  }
  const position = { line: 1, character: 3 };
  expect(await editor.ask("completion", { textDocument: { uri: "untitled:1" }, position })).toBeNull();
  expect(await editor.ask("hover", { textDocument: { uri: editor.uriOf("no/such.ts") }, position })).toBeNull();
});
