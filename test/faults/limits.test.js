import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { block, lines, project, region } from "../support/project.js";
import { snapshot } from "./support.js";

const MEBIBYTE = 1024 * 1024;
const capped = (megabytes) => ({ env: { NODE_OPTIONS: `--max-old-space-size=${megabytes}` } });
const library = (...rows) => region(...rows).replace("TEMPLATE", "TEMPLATE_LIBRARY");

/** Requires that error and no other, that its files stay as they are, and that the file after them is generated. */
function expectRefused(files, pattern, ...words) {
  const folder = project({ ...files, "z.ts": region("z") });
  const output = folder.exits(2, ...words);
  expect(output).toMatch(pattern);
  expect(output).toMatch(/ 1 error\.$/m);
  expect(output).not.toMatch(/^\s+at |FATAL|Fatal/m);
  expect(snapshot(folder)).toEqual({ ...files, "z.ts": region("z") + block("z") });
}

function generated(name, text) {
  const folder = project({ [name]: text });
  folder.exits(0);
  return folder.read(name);
}

/** A file of that size that takes no room on the disk. */
function grow(folder, name, size) {
  fs.truncateSync(folder.path(name), size);
  return folder;
}

describe("a template that takes all memory is reported", () => {
  test("under a cap", () => {
    const files = { "a.ts": region("<% const all = []; for (;;) all.push({ at: all.length }) %>") };
    expectRefused(files, /a\.ts:1:1: error PS3007: This template ran out of memory/, capped(64));
  });

  test.each([
    "const n = 30000; new Array(n * n).fill(0)",
    "const n = 30000; Array.from({ length: n * n })",
    'let text = "x"; for (let i = 0; i < 28; i++) text += text; text.split("")',
  ])("in one call that cannot be interrupted: %s", (code) => {
    expectRefused({ "a.ts": region(`<% ${code} %>`) }, /a\.ts:1:1: error PS300[37]/, "--timeout", "0.5");
  });
});

describe("recursion without end is reported", () => {
  test.each([
    [
      "a function",
      { "a.ts": region("<% function f() { %>x<% f() } f() %>") },
      /a\.ts:2:\d+: error PS3001.*calls itself/,
    ],
    [
      "a helper",
      { "a.ts": region('<% import { f } from "./f"; f() %>'), "f.ts": "export const f = (): number => 1 + f();" },
      /f\.ts:1:\d+: error PS3001.*calls itself/,
    ],
    ["a value", { "a.ts": region("<%= { toString() { PreSharp.write(this) } } %>") }, /a\.ts:2:\d+: error PS3001/],
    [
      "outputs",
      { "a.ts": region('<% const f = () => PreSharp.withOutput("b", f); f() %>') },
      /a\.ts:2:\d+: error PS3001/,
    ],
    [
      "an include",
      { "a.ts": region('<%@ Include Path="_b.presharp" %>'), "_b.presharp": '<%@ Include Path="_b.presharp" %>' },
      /PS2007/,
    ],
    [
      "a render",
      {
        "a.txt.presharp":
          '<%= await PreSharp.render("a.txt.presharp") %><%= await PreSharp.render("a.txt.presharp") %>',
      },
      /a\.txt\.presharp:1:20: error PS2008/,
    ],
  ])("in %s", (_, files, pattern) => expectRefused(files, pattern));

  test("in an async function", () => {
    const files = { "a.ts": region("<% async function f() { await 0; await f() } await f() %>") };
    expectRefused(files, /a\.ts:1:1: error PS3007/, capped(64));
  });
});

describe("code too deep for the native parser", () => {
  const DEPTH = 30_000;
  const DEEP = {
    brackets: `${"(".repeat(DEPTH)}1${")".repeat(DEPTH)}`,
    arrows: `${"a => ".repeat(DEPTH)}1`,
    literals: `${"`${".repeat(DEPTH)}1${"}`".repeat(DEPTH)}`,
    conditions: `${"if (a) a, a; else ".repeat(DEPTH)}a`,
  };

  test.each(Object.keys(DEEP))("is reported in a region and in a library region: %s", (shape) => {
    const files = { "a.ts": region(`<% let a: any; ${DEEP[shape]} %>`), "b.ts": library(`<% ${DEEP[shape]} %>`) };
    const folder = project(files);
    expect(folder.exits(2)).toMatch(/a\.ts:1:1: error PS3007.*nests thousands deep[^]*b\.ts:1:1: error PS2008/);
    expect(snapshot(folder)).toEqual(files);
  });

  test("is reported in a helper", () => {
    expectRefused({ "a.ts": region('<% import "./b" %>'), "b.ts": `export const b = ${DEEP.arrows}` }, /PS3007/);
  });

  test("does not stop the regions of the file around them", () => {
    const code = lines(`${DEEP.arrows};`, "<b>{`b`}</b>;");
    expect(generated("a.tsx", code + region("a"))).toBe(code + region("a") + block("a"));
  });

  test("is told from code that is only long", () => {
    const long = `<%= ${'"a" + '.repeat(1500)}1`;
    expect(generated("a.ts", library(`${long} %>`))).toContain('writer.write(String("a" + ');
    expectRefused({ "a.ts": library(`${long} +* 2 %>`) }, /a\.ts:2:9011: error PS2003/);
  });
});

describe("under a memory cap, a limit is kept by", () => {
  test.each([
    ["a.ts", []],
    ["a.ts", ["--stdout", "a.ts"]],
    ["a.txt.presharp", []],
    ["presharp.lock", []],
  ])("a source that is too large: %s %j", (name, words) => {
    const folder = grow(project({ [name]: region("a") + "\n".repeat(MEBIBYTE) }), name, 64 * MEBIBYTE + 1);
    expect(folder.exits(2, ...words, capped(64))).toContain(`${name}:1:1: error PS4006`);
  });

  test.each(["/* PRESHARP_TEMPLATE\n", "// PRESHARP_TEMPLATE\n"])("a template of too many lines: %j", (marker) => {
    expectRefused({ "a.ts": marker + "//\n".repeat(1_000_001) }, /a\.ts:1:1: error PS4006.*million lines/, capped(256));
  });

  test("standard input", () => {
    const options = { ...capped(64), input: Buffer.alloc(65 * MEBIBYTE, "a") };
    expect(project().exits(2, "-", options)).toContain("PS4006");
  });

  test("an include", () => {
    const folder = grow(
      project({ "a.ts": region('<%@ Include Path="_b.presharp" %>'), "_b.presharp": "" }),
      "_b.presharp",
      65 * MEBIBYTE,
    );
    expect(folder.exits(2, capped(64))).toContain("PS4006");
  });

  test.each([
    ["a region", "<% for (;;) { %>a line of the output<% } %>"],
    ["many files", '<% for (let i = 0; ; i++) { PreSharp.setOutput(`${i}.txt`) %><%= "é".repeat(99_999) %><% } %>'],
  ])("the output of %s", (_, template) => {
    expectRefused({ "a.ts": region(template) }, /a\.ts:2:\d+: error PS3006/, capped(256));
  });

  test.each([
    ["its indentation", region('<%= "a\\n".repeat(999_999) %>').replace(/^\//gm, `${" ".repeat(1000)}/`)],
    ["the bytes of all its blocks", region('<%= "日".repeat(12e6) %>').repeat(2)],
  ])("a file that would outgrow it by %s", (_, text) => {
    expectRefused({ "a.ts": text }, /a\.ts:1:\d+: error PS4006.*would be larger/, capped(256));
  });

  const chain = (length, link) =>
    Object.fromEntries(
      Array.from({ length }, (_, index) => [
        `_${index + 1}.presharp`,
        index + 1 < length ? link(`_${index + 2}.presharp`) : "end",
      ]),
    );
  const include = (name) => `<%@ Include Path="${name}" %>`;
  const render = (name) => `<%= await PreSharp.render("${name}") %>`;

  test.each([include, render])("the depth, exactly: %o", (link) => {
    const first = { "a.txt.presharp": link("_1.presharp") };
    const folder = project({ ...first, ...chain(100, link) });
    folder.exits(0, capped(64));
    expect(folder.read("a.txt")).toBe("end");
    expectRefused({ ...first, ...chain(101, link) }, /_100\.presharp:1:\d+: error PS2008/, capped(64));
  });

  test.each([
    ["files", "x"],
    ["tags", "<%= 1 %>".repeat(2000)],
  ])("includes that double at each level: %s", (_, last) => {
    const files = {
      "a.ts": library(include("_1.presharp")),
      ...chain(40, (name) => include(name).repeat(2)),
      "_40.presharp": last,
    };
    expectRefused(files, /PS4006: The includes add up/, capped(256));
  });

  test("the tags of a template, and of one include", () => {
    const tags = "<%=1%>".repeat(1_000_001);
    expectRefused({ "a.txt.presharp": tags }, /a\.txt\.presharp:1:6000001: error PS4006.*million tags/, capped(64));
    const files = { "a.txt.presharp": include("_b.presharp"), "_b.presharp": tags };
    expectRefused(files, /_b\.presharp:1:6000001: error PS4006.*million tags/, capped(64));
  });

  test("the tags of a template and its last include together", () => {
    const tags = "<%=1%>".repeat(600_000);
    const files = { "a.txt.presharp": include("_b.presharp") + tags, "_b.presharp": tags };
    expectRefused(files, /a\.txt\.presharp:1:1: error PS4006: The includes add up/, capped(64));
  });

  test("an output where a huge file lies", () => {
    const folder = grow(project({ "a.txt.presharp": "a", "a.txt": "" }), "a.txt", 1024 * MEBIBYTE);
    expect(folder.exits(2, capped(64))).toContain("PS4009");
  });

  test("an output whose path is endless", () => {
    expectRefused(
      { "a.ts": region('<% PreSharp.setOutput("a/".repeat(99_999) + "b") %>a') },
      /PS4001.*ENAMETOOLONG/,
      capped(64),
    );
  });
});
