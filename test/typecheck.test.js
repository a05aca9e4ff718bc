import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { block, lines, packageRoot, project, region } from "./support/project.js";

const tsconfig = (compilerOptions, rest = {}) => JSON.stringify({ compilerOptions, ...rest });
/** Code that is checked, and never run. */
const unrun = (...rows) => ["<% if (PreSharp.defines.never) { %>", ...rows, "<% } %>"];

/** Each diagnostic of a run as `file:line:column code`, with TypeScript's code where it has one. */
function faultsIn(app, ...args) {
  const { status, stderr, output } = app.run("--typecheck", ...args);
  const found = [...stderr.matchAll(/^(\S+): error (PS\d+): (TS\d+)?/gm)];
  expect(status, output).toBe(found.length > 0 ? 2 : 0);
  return found.map(([, place, own, typescript]) => `${place} ${typescript ?? own}`);
}
const faultsOf = (files, ...args) => faultsIn(project(files), ...args);

describe("a run", () => {
  const wrong = region('<% const count: number = "one" %>', "const a = 1;");

  test("leaves a file with a type error whole, and goes on with the others", () => {
    const app = project({
      "a.ts": wrong + region('<% PreSharp.setOutput("more.txt") %>', "more"),
      "b.ts": region("const b = <%= 1 + 1 %>;"),
    });
    const before = app.read("a.ts");
    expect(app.exits(2, "--typecheck")).toContain(
      "a.ts:2:13: error PS8001: TS2322: Type 'string' is not assignable to type 'number'.",
    );
    expect(app.read("a.ts")).toBe(before);
    expect(app.read("b.ts")).toContain(block("const b = 2;"));
    expect(fs.readdirSync(app.dir)).toEqual(["a.ts", "b.ts"]);
  });

  test("checks only when the option or the config asks", () => {
    const app = project({ "a.ts": wrong }).generate();
    app.exits(2, "--check", "--typecheck");
    expect(app.run("--typecheck", "--stdout", "-", { input: wrong })).toMatchObject({ status: 2, stdout: "" });
    app.write({ "presharp.config.json": '{ "typecheck": true }' }).exits(2);
  });

  test("in watch mode runs again when a file that gives only types is mended", async () => {
    const app = project({
      "a.presharp": '<% import type { Size } from "./size.js"; const size: Size = 1 %><%= size %>',
      "size.ts": "export type Size = string;",
    });
    const child = app.start("--watch", "--typecheck");
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
    await expect.poll(() => output, { timeout: 30_000 }).toContain("TS2322");
    app.write({ "size.ts": "export type Size = number;" });
    await expect.poll(() => app.exists("a"), { timeout: 30_000 }).toBe(true);
  });

  test("reports the user's own line and column under CRLF, tabs, a byte-order mark and any script", () => {
    const row = '\t * \t<% const é = "😀\u2028"; const n: number = é %>';
    const text = `\uFEFF// 日本語\r\n\t/* PRESHARP_TEMPLATE\r\n\t * ü😀 <%= 1 %>\r\n${row}\r\n\t */\r\n`;
    expect(faultsOf({ "a.ts": text, "b.ts": Buffer.from(text, "utf16le") })).toEqual(
      ["a.ts", "b.ts"].map((name) => `${name}:4:${row.indexOf("n:") + 1} TS2322`),
    );
  });

  test("keeps templates apart, in files of any kind", () => {
    const own = region("<% const a = 1 %>");
    const page = lines("<!-- PRESHARP_TEMPLATE", ...unrun("<%= a %>"), "-->");
    expect(faultsOf({ "a.ts": own + own, "b.md": page })).toEqual(["b.md:3:5 TS2304"]);
  });

  test("does not repeat what running found, but reports the rest", () => {
    expect(
      faultsOf({
        "a.presharp": lines("<% const user = { name: 1 } %>", "<%= user.nmae %> <%= user.age %>", "<%= [1] %>"),
        "b.presharp": lines("<% const = 1 %>"),
        "c.presharp": lines('<% import { a } from "./missing.js" %><%= a %>'),
        "d.presharp": lines("<% open"),
      }),
    ).toEqual([
      "a.presharp:2:1 PS3002",
      "a.presharp:2:27 TS2339",
      "a.presharp:3:1 PS8002",
      expect.stringMatching(/^b.presharp:1:\d+ PS2003/),
      expect.stringMatching(/^c.presharp:1:\d+ PS3008/),
      "d.presharp:1:1 PS2001",
    ]);
  });

  test("allows what a template may do and a module may not", () => {
    const template = lines(
      "<% const text = await Promise.resolve(PreSharp.defines.text) %>",
      "<% if (text === undefined) return %>",
      "<% switch (text.length) { %>",
      "<% case 1: %>",
      "<% later(<number>1); break %>",
      '<% default: throw "other" %>',
      "<% } %>",
      "<% function later(n: number) { %><%= n %><%= import.meta.dirname %><% } %>",
    );
    expect(faultsOf({ "a.presharp": template })).toEqual([]);
  });

  test("obeys TypeScript's comments", () => {
    const expecting = (value) => lines("<% // @ts-expect-error", `const n: number = ${value} %>`);
    const off = lines("<% // @ts-nocheck %>", ...unrun("<%= [process.nope] %>"));
    expect(faultsOf({ "a.presharp": expecting('"a"'), "b.presharp": expecting(1), "c.presharp": off })).toEqual([
      "b.presharp:1:4 TS2578",
    ]);
  });
});

describe("values", () => {
  test.each([
    ["undefined", "is undefined"],
    ["[1].find(Boolean)", "may be undefined: its type is 'number | undefined'"],
    ["/a/.exec('a')?.[0] ?? null", "may be null"],
    ["[1].forEach(String)", "is undefined"],
    ["[1, 2]", "is an array"],
    ["[1, 2] as const", "is an array"],
    ["'a'.match(/a/)!", "is an array"],
    ["Promise.resolve(1)", "is a promise"],
    ["String", "is a function"],
    ["() => 1", "is a function"],
    ["Symbol()", "is a symbol"],
    ["{ a: 1 }", "is an object with no toString"],
  ])("refuses %s at its tag", (value, message) => {
    const app = project({ "a.presharp": lines(...unrun(`a <%= ${value} %>`)) });
    expect(app.exits(2, "--typecheck")).toContain(`a.presharp:2:3: error PS8002: The value to write ${message}`);
  });

  test("accepts all that can be written, and what the types leave open", () => {
    const template = lines(
      "<% enum Kind { A }; class Id { toString() { return 'id' } }; interface Named { name: string } %>",
      "<% function write<T, S extends string>(t: T, s: S, u: unknown, o: Named, b: string & { brand: 1 }) { %>",
      "<%= t %><%= s %><%= u %><%= o %><%= b %><%= PreSharp.fail('no') %>",
      "<% } %>",
      '<%= JSON.parse("1") %><%= Math.random() > 1 ? "a" : 1 %><%= `${[1]}` %><%= 1n %><%= true %><%= Kind.A %>',
      '<%= new Id() %><%= new URL("a:b") %><%= new Date(0) %><%= /a/ %><%= { toString: () => "a" } %>',
      "<%= new Uint8Array(1).length; %><%= PreSharp.defines.given %><% PreSharp.write(new Id()) %>",
    );
    expect(faultsOf({ "a.presharp": template }, "-D", "given=1")).toEqual([]);
  });

  test("holds PreSharp.write to the same", () => {
    const calls = ["[1]", "String", "Promise.resolve(1)", "undefined"].map((value) => `<% PreSharp.write(${value}) %>`);
    expect(faultsOf({ "a.presharp": lines(...unrun(...calls)) })).toEqual(
      [2, 3, 4, 5].map((line) => `a.presharp:${line}:19 TS2345`),
    );
  });
});

describe.each([
  ["with", ["@types/node"]],
  ["without", []],
])("globals and Node's modules %s @types/node", (_name, packages) => {
  const faults = (files) => faultsIn(project(files).install(...packages));

  test("a template has those of the sandbox alone", () => {
    const hidden = [
      "process.pid",
      "require('a')",
      "fetch.name",
      "document.title",
      "name",
      "params",
      "({ Buffer }).Buffer",
    ];
    const template = lines(
      ...unrun(...hidden.map((value) => `<%= ${value} %>`)),
      "<% console.log(structuredClone(new TextDecoder().decode(new TextEncoder().encode(URL.name))), typeof process) %>",
      "<% for (const event of [{ status: 1 }]) { const { status } = event %><%= status + event.status %><% } %>",
      "<% type Tag = keyof HTMLElementTagNameMap; class A { length = 1; close() {} }; top: for (;;) break top %>",
    );
    expect(faults({ "a.presharp": template })).toEqual(
      hidden.map((value, index) => `a.presharp:${index + 2}:${value.startsWith("(") ? 8 : 5} PS8003`),
    );
  });

  test("a generator has Node's", () => {
    const generator = lines(
      region('<%@ EntryPoint Statement="main()" %>'),
      "function main() { return [process.pid, __dirname, Buffer.from('a'), setTimeout] }",
      "function other() { return document }",
    );
    expect(faults({ "a.presharp.ts": generator })).toEqual(["a.presharp.ts:5:27 PS8003"]);
  });

  test("node: modules are typed, or else any", () => {
    const template = lines(
      '<% import fs, { type Dirent } from "node:fs"; import process from "process" %>',
      '<%@ Import Namespace="node:path" %>',
      '<% const none: Dirent[] = [] %><%= fs.readdirSync(".").map((name) => basename(name)).join() %>',
      "<% const id: string = process.pid %>",
    );
    expect(faults({ "a.presharp": template })).toEqual(packages.length > 0 ? ["a.presharp:4:10 TS2322"] : []);
  });
});

describe("imports", () => {
  const helper = "export const twice = (n: number) => n * 2;\nexport interface Shape { sides: number }\n";

  test("have their types, however they are named", () => {
    const specifiers = ["./lib/h.ts", "./lib/h.js", "./lib/h", "@lib/h", "lib/h", "./lib/plain.js", "./lib/old.cjs"];
    const files = Object.fromEntries(
      specifiers.map((specifier, index) => [
        `${index}.presharp`,
        lines(`<% import { twice } from "${specifier}" %>`, '<%= twice("2") %>'),
      ]),
    );
    const plain = "/** @param {number} n */\nfunction twice(n) { return n * 2 }\n";
    expect(
      faultsOf({
        ...files,
        "tsconfig.json": tsconfig({ baseUrl: ".", moduleResolution: "node", paths: { "@lib/*": ["lib/*"] } }),
        "lib/h.ts": `${helper}export const broken: string = 1;\n`,
        "lib/plain.js": `export { twice };\n${plain}`,
        "lib/old.cjs": `${plain}module.exports = { twice };\n`,
      }),
    ).toEqual(specifiers.map((_, index) => `${index}.presharp:2:11 TS2345`));
  });

  test("cover JSON, packages, and presharp's own modules where another copy or none is installed", () => {
    const template = lines(
      '<% import data from "./data.json"; import { z } from "zod"; import { range } from "presharp/text" %>',
      '<% import type { Model } from "presharp/models"; import { PreSharp as P } from "presharp/template" %>',
      '<% import type { Gone } from "./gone.js" %>',
      ...unrun(
        "<%= data.nope %>",
        "<%= z.nope %>",
        "<%= range(1).nope %>",
        "<%= ({} as Model).nope %>",
        "<%= P.nope %>",
      ),
    );
    const app = project({ "a.presharp": template, "data.json": '{ "a": 1 }' }).install("zod");
    const expected = ["3:30 TS2307", "5:10 TS2339", "6:7 TS2339", "7:14 TS2339", "8:19 TS2339", "9:7 TS2339"];
    expect(faultsIn(app)).toEqual(expected.map((fault) => `a.presharp:${fault}`));
    app.write({ "node_modules/presharp/text.d.ts": "export const range: any;" });
    expect(faultsIn(app)).toHaveLength(expected.length);
  });

  test("see files as the run will leave them", () => {
    const app = project({
      "a.presharp": lines(
        '<% import { size } from "./made/new.js"; import type { Size } from "./types.js" %>',
        "<% const same: Size = size %><%= same %>",
      ),
      "b.presharp": lines('<%@ Output Path="made/new.ts" %>', "export const size = 2;"),
      "types.ts": region("export type Size = 2;") + block("export type Size = 1;"),
    });
    expect(app.exits(1, "--check", "--typecheck")).not.toContain("error");
    expect(faultsIn(app)).toEqual([]);
  });

  test("by Import and libraries bring values and types, which a template may hide", () => {
    expect(
      faultsOf({
        "presharp.config.json": JSON.stringify({ libraries: ["lib/h.ts", "presharp/text"] }),
        "lib/h.ts": helper,
        "lib/later.ts": "export const twice = (text: string) => text + text;\nconst a = 1;\nexport { a as const };",
        "lib/data.json": '{ "size": 1 }',
        "lib/_part.presharp": lines('<%@ Import Namespace="./later" %>', '<%@ Import Namespace="./data.json" %>'),
        "src/a.presharp": lines(
          "<% const shape: Shape = { sides: twice(1) } %>",
          '<%= twice("1") + pascalCase("a") %>',
        ),
        "src/b.presharp": lines('<%@ Include Path="../lib/_part.presharp" %>', '<% const a = twice("1") %><%= size %>'),
        "src/c.presharp": lines('<% const twice = "mine"; type Shape = 1; const one: Shape = 1 %><%= twice.length %>'),
      }),
    ).toEqual(["src/a.presharp:2:11 TS2345"]);
  });
});

describe("the tsconfig", () => {
  const loose = lines("<% function f(a) { return a }; const unused = [1][0]; const n: number = unused %>");

  test("sets the strictness, which is strict without one", () => {
    expect(faultsOf({ "a.presharp": loose })).toEqual(["a.presharp:1:15 TS7006"]);
    const noisy = { noUnusedLocals: true, verbatimModuleSyntax: true, module: "commonjs", lib: ["es5"], types: [] };
    expect(faultsOf({ "a.presharp": loose, "tsconfig.json": tsconfig({ strict: false, ...noisy }) })).toEqual([]);
  });

  test("is each template's own among references, with its paths and declaration files", () => {
    const template = `${loose}<% import { own } from "~/own" %><% const kind: Kind = own %>`;
    const part = (name, options) => ({
      [`tsconfig.${name}.json`]: tsconfig({ ...options, paths: { "~/*": [`./${name}/*`] } }, { include: [name] }),
      [`${name}/own.ts`]: `export const own = "${name}";`,
      [`${name}/kind.d.ts`]: `type Kind = "${name}";`,
      [`${name}/a.presharp`]: template,
    });
    expect(
      faultsOf({
        "tsconfig.json": JSON.stringify({
          files: [],
          references: ["app", "web"].map((name) => ({ path: `./tsconfig.${name}.json` })),
        }),
        ...part("app", { strict: false }),
        ...part("web", { noImplicitAny: false, noUncheckedIndexedAccess: true }),
      }),
    ).toEqual(["web/a.presharp:1:61 TS2322"]);
  });

  test("that does not parse stops nothing", () => {
    expect(faultsOf({ "a.presharp": loose, "tsconfig.json": "{ nonsense" })).toEqual(["a.presharp:1:15 TS7006"]);
  });
});

describe("shared templates", () => {
  test("an include is checked in its includer's scope, and its fault is reported once and fails each includer", () => {
    const includer = lines("<% const size = 1 %>", '<%@ Include Path="parts/_p.presharp" %>');
    const app = project({
      "a.presharp": includer,
      "b.presharp": includer,
      "parts/_p.presharp": lines('<% import type { Text } from "./text.js" %>', "<% const text: Text = size %>"),
      "parts/text.ts": "export type Text = string;",
    });
    expect(faultsIn(app)).toEqual(["parts/_p.presharp:2:10 TS2322"]);
    expect([app.exists("a"), app.exists("b")]).toEqual([false, false]);
  });

  test("generators are checked with their regions, their entry point, and those that they import or include", () => {
    const app = project({
      "main.presharp.ts": lines(
        'import { part } from "./lib/part.presharp.js";',
        region('<%@ EntryPoint Statement="main(1)" %>', '<%@ Include Path="lib/inner.presharp.ts" %>'),
        'function main(name: string) { PreSharp.setOutput("out.txt"); part(name); inner() }',
        "const outer = 1;",
      ),
      "lib/part.presharp.ts": lines("export function part(size: number) {", region("<%= size.nope ?? 1 %>"), "}"),
      "lib/inner.presharp.ts": "function inner(): string { return outer }\n",
    });
    expect(faultsIn(app)).toEqual([
      "lib/inner.presharp.ts:1:28 TS2322",
      "lib/part.presharp.ts:3:13 TS2339",
      "main.presharp.ts:3:35 TS2345",
      "main.presharp.ts:6:67 TS2345",
    ]);
    expect(app.exists("out.txt")).toBe(false);
  });

  test("a rendered template has params, of any type until it declares one", () => {
    expect(
      faultsOf({
        "a.presharp": lines('<%= await PreSharp.render("parts/_loose.presharp", { rows: [1] }) %>'),
        "b.presharp": lines('<%= await PreSharp.render(`parts/_${"typed"}.presharp`, { size: 1 }) %>'),
        "parts/_loose.presharp": lines("<%= params.rows.map((row) => row).join() %>", "<% const n: number = '' %>"),
        "parts/_typed.presharp": lines(
          "<% declare const params: { size: number } %>",
          '<%@ Include Path="_in.presharp" %>',
        ),
        "parts/_in.presharp": lines("<% const text: string = params.size %>"),
      }),
    ).toEqual(["parts/_in.presharp:1:10 TS2322", "parts/_loose.presharp:2:10 TS2322"]);
  });

  test("a template that is only read as text is not checked", () => {
    expect(
      faultsOf({
        "a.presharp": '<%= PreSharp.readText("_p.presharp") + PreSharp.readText("p.presharp.ts") %>',
        "_p.presharp": "<%= unknownName %>",
        "p.presharp.ts": "unknownName;",
      }),
    ).toEqual([]);
  });
});

test("the ready templates pass", () => {
  const app = project({ "schema.sql": "create table album (id integer primary key, title text not null);" });
  fs.cpSync(path.join(packageRoot, "templates"), app.dir, { recursive: true });
  expect(faultsIn(app)).toEqual([]);
  expect(faultsIn(app.write({ "tsconfig.json": tsconfig({ noUncheckedIndexedAccess: true }) }))).toEqual([]);
});
