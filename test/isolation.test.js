import { describe, expect, test } from "vitest";
import { lines, project, region } from "./support/project.js";

/** Runs the templates in one process, in this order, and gives their outputs. */
function outputsOf(templates, files = {}, ...args) {
  const names = templates.map((_, index) => `t${String(index).padStart(3, "0")}.txt`);
  const folder = project({
    ...files,
    ...Object.fromEntries(names.map((name, at) => [`${name}.presharp`, templates[at]])),
  });
  folder.exits(0, ...args);
  return names.map((name) => folder.read(name));
}

const NODE = '<% import process from "node:process"; import fs from "node:fs"; import os from "node:os" %>';
const PID = "<%= process.pid %>";

describe("what a template changes does not reach the next", () => {
  const CHANGES = [
    ['process.env.SHOP = "a"', "process.env.SHOP"],
    ["delete process.env.PATH", "typeof process.env.PATH"],
    ['process.loadEnvFile(".env")', "process.env.LOADED"],
    ['process.env.TZ = "Asia/Tokyo"', "new Date(0).getHours()"],
    ["process.chdir(os.tmpdir())", "process.cwd()"],
    ['const p = Object.getPrototypeOf(""); p["sh" + "out"] = 1', '"".shout'],
    ["Reflect.deleteProperty(Array.prototype, 'flat')", "typeof [].flat"],
    ["Object.getPrototypeOf([].keys()).extra = 1", "[].keys().extra"],
    ["Object.defineProperty(Math, 'max', { writable: false })", "Reflect.set(Math, 'max', Math.max)"],
    ["Object.defineProperty(Math, 'hidden', { value: 1, configurable: true })", "Math.hidden"],
    ["Object.defineProperties(JSON, { hidden: { get: () => 1, configurable: true } })", "JSON.hidden"],
    ["Reflect.defineProperty(Math, 'min', { enumerable: true })", "Object.keys(Math)"],
    ["const { abs } = Math; Math.__defineGetter__('abs', () => abs)", "typeof Math.__lookupGetter__('abs')"],
    ["Math[Symbol.for('shop')] = 1", "Math[Symbol.for('shop')]"],
    ["delete Map.prototype.size", "new Map().size"],
    ["const { sin } = Math; delete Math.sin; Math.sin = sin", "Object.keys(Math)"],
    ["delete Map.name", "Map.name"],
    ["delete DataView.prototype.buffer; DataView.prototype.buffer = 7", "Object.keys(DataView.prototype)"],
    ["delete URL.name", "URL.name"],
    ["delete JSON[Symbol.toStringTag]; JSON[Symbol.toStringTag] = 'JSON'", "Reflect.ownKeys({ ...JSON }).length"],
    ["Array.prototype[0] = 1", "[][0]"],
    ["Object.prototype.toJSON = () => 1", "JSON.stringify({})"],
    ["fs.writeSync = fs.readSync = null", "typeof fs.readSync"],
    ["Object.prototype.polluted = 1", "({}).polluted"],
    ["Intl.Collator.prototype.extra = 1", "new Intl.Collator().extra"],
    ['(0, eval)("globalThis").leak = 1', '(0, eval)("typeof leak")'],
    ['(0, eval)("globalThis").Buffer = 1', '(0, eval)("typeof Buffer")'],
    ['(0, eval)("globalThis").fetch = 1', '(0, eval)("typeof fetch")'],
    ["fs.extra = os.hostname = 1", "[fs.extra, typeof os.hostname]"],
    ["JSON.stringify = Map.prototype.entries = Array.prototype.map = null", "typeof [].map"],
  ];

  test("and it is undone in the same process", () => {
    const reading = (value) => `${NODE}<%= String(${value}) %> ${PID}`;
    const templates = CHANGES.flatMap(([change, value]) => [reading(value), `${NODE}<% ${change} %>.`, reading(value)]);
    const outputs = outputsOf(templates, { ".env": "LOADED=1" });
    for (const [index, [change]] of CHANGES.entries()) expect(outputs[index * 3 + 2], change).toBe(outputs[index * 3]);
  });

  test("the web's classes cost no new process, and an agent that one sets for fetch is taken back", () => {
    const files = {
      "web.js": `const key = Symbol.for("undici.globalDispatcher.1");
        export const text = await new Response("a").text();
        export const isUsual = () => typeof globalThis[key].dispatch === "function";
        export const replace = () => void Object.defineProperty(globalThis, key, { value: {} });`,
    };
    const using = (code) =>
      `${NODE}<% import { text, isUsual, replace } from "./web.js"; ${code} %><%= text %> <%= isUsual() %> ${PID}`;
    const outputs = outputsOf([using("replace()"), using(""), using("replace()"), using("")], files);
    const pid = outputs[0].split(" ")[2];
    expect(outputs).toEqual(["false", "true", "false", "true"].map((isUsual) => `a ${isUsual} ${pid}`));
  });

  test.each([
    ["Object.freeze(Math)", "Object.isFrozen(Math)", "false"],
    ["Object.defineProperty(Math, 'fixed', { value: 1 })", "Math.fixed", "undefined"],
    ["Object.defineProperty(Object.prototype, 'toJSON', { value: () => 1 })", "JSON.stringify([])", "[]"],
    ["Object.setPrototypeOf(Math, { odd: 1 })", "Math.odd", "undefined"],
    [
      "(await import('node:timers')).setTimeout(() => { throw 1 }, 50)",
      "await (await import('node:timers/promises')).setTimeout(200, 1)",
      "1",
    ],
  ])("even where it cannot be undone: %s", (change, value, expected) => {
    expect(outputsOf([`<% ${change} %>.`, `<%= String(${value}) %>`])[1]).toBe(expected);
  });
});

describe("installed packages", () => {
  const packages = {
    "node_modules/polyfill/index.js":
      'String.prototype.shout = function () { return this + "!" }; process.env.FILLED = "1";',
    "node_modules/user/index.js": 'require("polyfill"); exports.hey = () => "hey".shout();',
    "node_modules/plain/index.js": "exports.count = 0;",
    "node_modules/lazy/index.js": "let done; exports.install = () => { done ??= String.prototype.lazy = 1 };",
  };
  const state = '<%= typeof "".shout %> <%= String(process.env.FILLED) %>';

  test("what one changes as it loads is there for just the templates that import it, with no new process", () => {
    const [first, second] = [`${NODE}<% import "polyfill" %>${state} ${PID}`, `${NODE}${state} ${PID}`];
    const outputs = outputsOf([first, second, first], packages);
    const pid = outputs[0].split(" ")[2];
    expect(outputs).toEqual([`function 1 ${pid}`, `undefined undefined ${pid}`, `function 1 ${pid}`]);
  });

  test("also a registry that it defines for good under a symbol", () => {
    const files = {
      "node_modules/registry/index.js": 'Object.defineProperty(Reflect, Symbol.for("shop"), { value: 1 });',
    };
    const reading = `${NODE}<%= String(Reflect[Symbol.for("shop")]) %> ${PID}`;
    const importing = `<% import "registry" %>${reading}`;
    const outputs = outputsOf([importing, reading, importing], files);
    const pid = outputs[0].split(" ")[1];
    expect(outputs).toEqual([`1 ${pid}`, `undefined ${pid}`, `1 ${pid}`]);
  });

  test("also when another package imports it, or the change is made by a call", () => {
    const lazy = '<% import { install } from "lazy"; install() %><%= "".lazy %>';
    const user = '<% import { hey } from "user" %><%= hey() %>';
    const templates = ['<% import "polyfill" %>.', user, `${NODE}<% import "plain" %>${state}`, user, lazy, lazy];
    expect(outputsOf(templates, packages)).toEqual([".", "hey!", "undefined undefined", "hey!", "1", "1"]);
  });

  test("keep their own state, except under --isolate", () => {
    const counting = '<% import plain from "plain" %><%= ++plain.count %>';
    expect(outputsOf([counting, counting], packages)).toEqual(["1", "2"]);
    expect(outputsOf([counting, counting], packages, "--isolate")).toEqual(["1", "1"]);
  });

  test("do not configure presharp/text", () => {
    const folder = project({
      "a.presharp":
        '<% import pluralize from "pluralize"; import { plural } from "presharp/text" %><% pluralize.addIrregularRule("cow", "kine") %><%= plural("cow") %> <%= pluralize("cow") %>',
    }).install("pluralize");
    expect(folder.generate().read("a")).toBe("cows kine");
  });
});

test("what a config sets in the environment is there for its own templates", () => {
  const shop = `${NODE}<%= String(process.env.SHOP) %>`;
  const folder = project({
    "a/presharp.config.ts": 'process.env.SHOP = "a"; export default {};',
    "a/t.presharp": shop,
    "b/t.presharp": shop,
  }).generate();
  expect([folder.read("a/t"), folder.read("b/t")]).toEqual(["a", "undefined"]);
});

describe("locale and time zone", () => {
  const template = lines(
    '<%= ["chart", "help"].sort((a, b) => a.localeCompare(b)).join() %> <%= [1234.5].toLocaleString() %>',
    '<%= new Intl.NumberFormat([]).format(0.5) %> <%= new Date(0).toLocaleString("default", { month: "long" }) %>',
    '<%= new Date(0).getHours() %> <%= Intl.DateTimeFormat().resolvedOptions().timeZone %> <%= (1.5).toLocaleString("fr") %>',
    "<%= String(new Date(0)).replace(/.*\\(/, '') %>",
  );
  const env = { LC_ALL: "de_DE.UTF-8", LANG: "de_DE.UTF-8", TZ: "America/New_York" };

  test("are en-US and UTC on every machine, unless the nearest config says otherwise", () => {
    const config = '{ "locale": "cs", "timeZone": "asia/tokyo" }';
    const folder = project({ "a/t.presharp": template, "a/presharp.config.json": config, "t.presharp": template });
    folder.exits(0, { env });
    expect(folder.read("t")).toBe(
      lines("chart,help 1,234.5", "0.5 January", "0 UTC 1,5", "Coordinated Universal Time)"),
    );
    expect(folder.read("a/t")).toBe(
      lines("help,chart 1\u00a0234,5", "0,5 leden", "9 Asia/Tokyo 1,5", "Japan Standard Time)"),
    );
  });

  test.each([
    ['{ "locale": "en_US" }', '"locale" must be a locale'],
    ['{ "timeZone": "Mars/Base" }', '"timeZone" must be a time zone'],
  ])("%s is refused", (config, message) => {
    expect(project({ "presharp.config.json": config }).exits(2)).toContain(message);
  });
});

test("--check explains stale output by a read of the clock or of a random source, at the call", () => {
  const READS = ["Date.now()", "new Date().getTime()", "Math.random()", "randomUUID()", "stamp()", "id()", "uuid()"];
  const imports =
    '<% import { randomUUID } from "node:crypto"; import { stamp, id } from "./h"; import { uuid } from "uuid" %>';
  const folder = project({
    ...Object.fromEntries(READS.map((read, index) => [`${index}.ts`, region(imports, `<%= ${read} %>`)])),
    "h.ts": "export const stamp = () => performance.now();\nexport const id = () => crypto.randomUUID();",
    "node_modules/uuid/index.js": 'Date.now(); exports.uuid = () => require("crypto").randomUUID();',
    "steady.ts": region("<% Date.now() %>steady"),
  });
  expect(folder.exits(0)).not.toContain("PS3012");
  folder.write({ "stale.ts": region('<% import "uuid" %><%= new Date(0).getTime() %>') });
  const warnings = folder.exits(1, "--check").match(/^\S+ warning PS3012: .*? here/gm);
  expect(warnings.map((row) => row.replace(/ warning.* reads| here/g, ""))).toEqual([
    "0.ts:3:13: the clock",
    "1.ts:3:8: the clock",
    "2.ts:3:13: a random source",
    "3.ts:3:18: a random source",
    "6.ts:3:12: a random source",
    "h.ts:1:40: the clock",
    "h.ts:2:32: a random source",
  ]);
});

test("logs come in the order of the files, and a template that ends its process fails alone", () => {
  const endings = [
    "",
    "await null",
    'process.stderr.write("raw\\n")',
    "process.exit(3)",
    "",
    'process.kill(process.pid, "SIGSEGV"); for (;;);',
    "",
  ];
  const files = endings.map((code, index) => [
    `${index}.presharp`,
    `${NODE}<% console.log("log ${index}"); ${code} %>.`,
  ]);
  const folder = project(Object.fromEntries(files));
  const { stderr } = folder.run();
  expect(stderr.match(/^(log \d|raw)$/gm).join()).toBe("log 0,log 1,log 2,raw,log 3,log 4,log 5,log 6");
  expect(endings.map((_, index) => folder.exists(String(index)))).toEqual([true, true, true, false, true, false, true]);
});

describe("what crosses between the processes arrives whole", () => {
  test("text of many chunks, in both directions", () => {
    const text = 'é😀"\\\u2028\u0001\n'.repeat(60_000);
    const folder = project({
      "a.txt.presharp": `${text}<%= "end" %>`,
      "b.txt.presharp": '<%= PreSharp.readText("a.txt").slice(0, -3) %>',
    }).generate();
    expect(folder.read("b.txt") === text).toBe(true);
  });

  test("a config's endless timeout, undefined values and deleted variables", () => {
    const folder = project({
      "presharp.config.js": "delete process.env.SHOP; export default { timeout: Infinity, locale: undefined };",
      "t.presharp": `${NODE}<% import { loadDatabase } from "presharp/models" -%>
<%= String(process.env.SHOP) %> <%= (await loadDatabase("s.sql", { dialect: "sqlite" })).entities.length %>`,
      "s.sql": "create table a (id integer primary key);",
    });
    folder.exits(0, { env: { SHOP: "a" } });
    expect(folder.read("t")).toBe("undefined 1");
  });
});

test("files of one folder resolve an import by their own tsconfigs", () => {
  const tsconfig = (file, target) => JSON.stringify({ files: [file], compilerOptions: { paths: { it: [target] } } });
  const using = region('<% import { it } from "it" %><%= it %>');
  const folder = project({
    "tsconfig.json": '{ "files": [], "references": [{ "path": "./a.json" }, { "path": "./b.json" }] }',
    "a.json": tsconfig("a.ts", "./first.js"),
    "b.json": tsconfig("b.ts", "./second.js"),
    "a.ts": using,
    "b.ts": using,
    "first.js": "export const it = 111;",
    "second.js": "export const it = 222;",
  }).generate();
  expect([folder.read("a.ts"), folder.read("b.ts")]).toEqual([
    expect.stringContaining("111"),
    expect.stringContaining("222"),
  ]);
});

test("a module that the run generates anew is read again", () => {
  const folder = project({
    "a.presharp": '<% import { n } from "./z.js" %><%= n %>',
    "z.js": "export const n = 1;",
    "z.js.presharp": "export const n = 1;",
  }).generate();
  folder.write({ "z.js.presharp": "export const n = 2;" });
  expect(folder.generate().read("a")).toBe("2");
});
