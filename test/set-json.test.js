import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { jsonText, withValue } from "../src/data/json-edit.ts";
import { block, lines, project } from "./support/project.js";
import { until } from "./support/until.js";

const setting = (...calls) => calls.map((call) => `<% PreSharp.setJson(${call}) %>\n`).join("");

describe("an edit of a JSON text", () => {
  test.each([
    ['{\r\n\t"a": 1\r\n}', ["b", "c"], [1], '{\r\n\t"a": 1,\r\n\t"b": {\r\n\t\t"c": [\r\n\t\t\t1\r\n\t\t]\r\n\t}\r\n}'],
    ['{\n  "a": 1 // one, two\n}\n', ["b"], 2, '{\n  "a": 1, // one, two\n  "b": 2\n}\n'],
    ['{\n  "a": 1, // one\n}\n', ["b"], 2, '{\n  "a": 1, // one\n  "b": 2,\n}\n'],
    ['{ "a": 1 // one\n}', ["b"], 2, '{ "a": 1, // one\n  "b": 2\n}'],
    ['{"a":1}', ["b"], { c: [1, 2] }, '{"a":1,"b":{"c":[1,2]}}'],
    ['{ "a": 1 }', ["b"], { c: [1, 2] }, '{ "a": 1, "b": { "c": [1, 2] } }'],
    ["{}\n", ["a"], 1, '{\n  "a": 1\n}\n'],
    ['{\n    "a": {}\n}', ["a", "b"], 1, '{\n    "a": {\n        "b": 1\n    }\n}'],
    ['{ "a": { // none\n} }', ["a", "b"], 1, '{ "a": { // none\n  "b": 1\n} }'],
    ['{ "a": [1] }', ["a", 1], 2, '{ "a": [1, 2] }'],
    ['{ "a": 1 }', ["b", 0, "c"], 2, '{ "a": 1, "b": [{ "c": 2 }] }'],
    ['{ "a": { "b": 1, /* why */ "c": 2 } }', ["a"], { b: 1, c: 3 }, '{ "a": { "b": 1, /* why */ "c": 3 } }'],
    ['{ "a": { "b": 1, "c": 2 } }', ["a"], { c: 2, b: 1 }, '{ "a": { "c": 2, "b": 1 } }'],
    ['{ "a": [ 1.0,"\\u0062" ] }', ["a"], [1, "b"], '{ "a": [ 1.0,"\\u0062" ] }'],
    ['{ "a": [] }', ["a"], {}, '{ "a": {} }'],
    ['{ "a.b": null }', ["a.b"], '"$&', '{ "a.b": "\\"$&" }'],
    ['{ "a": 9007199254740993 }', ["a"], 9007199254740992, '{ "a": 9007199254740992 }'],
  ])("%j at %j", (text, keys, value, expected) => {
    expect(withValue(jsonText(text), keys, jsonText(JSON.stringify(value))).text).toBe(expected);
  });
});

describe("setJson", () => {
  test("lets templates share a file, which stays through --clean and their removal", () => {
    const before = '\uFEFF{\r\n\t"name": "é",\r\n\t"presharp": {}\r\n}';
    const after = before.replace("{}", '{},\r\n\t"exports": {\r\n\t\t"./a": "é",\r\n\t\t"./b": 2\r\n\t}');
    const folder = project({
      "package.json": before,
      "a.presharp": setting('"package.json", ["exports", "./a"], PreSharp.readData("package.json").name'),
      "src/b.ts": `// PRESHARP_TEMPLATE ${setting('"../package.json", ["exports", "./b"], 2n')}`,
      "keys.txt.presharp": '<%= Object.keys(PreSharp.readData("package.json").exports ?? {}).join() %>',
    });
    expect(folder.exits(1, "--check")).toContain('"./b": 2');
    expect(folder.read("package.json")).toBe(before);
    folder.exits(0);
    expect([folder.read("package.json"), folder.read("keys.txt"), folder.exists("a")]).toEqual([
      after,
      "./a,./b",
      false,
    ]);
    folder.exits(0, "--check");
    folder.exits(0, "--clean");
    fs.rmSync(folder.path("a.presharp"));
    folder.exits(0);
    expect(folder.read("package.json")).toBe(after);
  });

  test("lets a later call change an earlier one, and works beside the file's own regions", () => {
    const region = "  // PRESHARP_TEMPLATE <%= '\"own\": 1,' %>\n";
    const folder = project({
      "p.jsonc": `{\n${region}  "a": { "old": 1 }\n}\n`,
      "t.presharp": setting('"p.jsonc", ["a", "x"], 0', '"p.jsonc", "a", {}', '"p.jsonc", ["a", "b"], new Date(0)'),
    });
    folder.exits(0);
    const own = block('"own": 1,').replace(/^(?=.)/gm, "  ");
    expect(folder.read("p.jsonc")).toBe(`{\n${region}${own}  "a": {\n    "b": "1970-01-01T00:00:00.000Z"\n  }\n}\n`);
    folder.exits(0, "--check");
  });

  test.each([
    ['["a", "b"], 2', 2],
    ['"a", { b: 1, c: 2 }', 0],
    ['"a", { c: 2 }', 2],
    ['["a", "b", "c"], 1', 2],
    ['["a", "b"], 1', 0],
  ])("beside a template that sets a.b to 1: %s", (rest, status) => {
    const files = { "p.json": "{}", "a.presharp": setting('"p.json", ["a", "b"], 1') };
    const folder = project({ ...files, "b.presharp": setting(`"p.json", ${rest}`) });
    const output = folder.exits(status);
    if (status === 0) return void folder.exits(0, "--check");
    expect(output).toMatch(/a\.presharp:1:\d+: error PS4008: Two templates disagree/);
    expect(folder.read("p.json")).toBe("{}");
  });

  test("reports each fault at the call, and changes nothing", () => {
    const faults = [
      ['"p.json", ["a", "b"], 1', 'The value at ["a"] is a string'],
      ['"p.json", ["list", 2], 1', "an array of length 1"],
      ['"p.json", ["new", 1], 1', "an array of length 0"],
      ['"p.json", [], 1', "needs a key"],
      ['"p.json", [-1], 1', "needs a key"],
      ['"p.json", "a", undefined', "got undefined"],
      ['"p.json", "a", { b: [NaN] }', 'got NaN at ["b",0]'],
      ['"p.json", "a", new Set()', "got a Set"],
      ['"p.json", "a", ((a) => (a.a = a))({})', "contains itself"],
      ['"none.json", "a", 1', "does not exist"],
      ['"../p.json", "a", 1', "outside the root"],
      ['"made.json", "a", 1', "is generated by made.json.presharp"],
    ];
    const text = '{ "a": "", "list": [0] }';
    const templates = faults.map(([call], index) => [`t${index}.presharp`, setting(call)]);
    const others = { "p.json": text, "made.json": "{}", "made.json.presharp": "{}", "bad.json": '{\n  "a" 1 }' };
    const folder = project({
      ...Object.fromEntries(templates),
      ...others,
      "u.presharp": setting('"bad.json", "a", 1'),
    });
    const output = folder.exits(2).split("\n");
    for (const [index, [, message]] of faults.entries()) {
      expect(
        output.find((line) => line.startsWith(`t${index}.presharp:1:13:`)),
        message,
      ).toContain(message);
    }
    expect(output.join("\n")).toContain("bad.json:2:7: error PS3010");
    expect([folder.read("p.json"), folder.read("made.json")]).toEqual([text, "{}"]);
  });

  test("keeps a file that its template used to generate whole", () => {
    const folder = project({ "p.json.presharp": '{ "a": 1 }' });
    folder.exits(0);
    folder.write({ "p.json.presharp": setting('"p.json", "a", 1') });
    folder.exits(0);
    expect([folder.read("p.json"), folder.exists("presharp.lock")]).toEqual(['{ "a": 1 }', false]);
  });

  test("lays a new value out as the project's formatter does", () => {
    const folder = project({
      ".prettierrc": "{}",
      "p.json": lines("{", '  "a": 1', "}"),
      "t.presharp": setting('"p.json", "a", [1, 2]', '"p.json", ["b", "c"], ["x"]'),
    });
    folder.install("prettier");
    folder.exits(0);
    expect(folder.read("p.json")).toBe(lines("{", '  "a": [1, 2],', '  "b": {', '    "c": ["x"]', "  }", "}"));
  });

  test("restores a value in watch mode, and stops where two templates come to disagree", async () => {
    const folder = project({
      "p.json": "{}",
      "a.presharp": setting('"p.json", "a", 1'),
      "b.presharp": setting('"p.json", "b", 2'),
    });
    const watcher = folder.start("--watch");
    let output = "";
    for (const stream of [watcher.stdout, watcher.stderr]) stream.on("data", (text) => (output += text));
    await until(() => folder.read("p.json").includes('"b": 2'));
    folder.write({ "p.json": '{ "a": 0, "b": 2 }' });
    await until(() => folder.read("p.json") === '{ "a": 1, "b": 2 }');
    folder.write({ "b.presharp": setting('"p.json", "a", 2') });
    await until(() => output.includes("Two templates disagree"));
  });
});
