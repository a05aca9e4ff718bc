import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import vm from "node:vm";
import fc from "fast-check";
import { transformSync } from "oxc-transform";
import { expect, test } from "vitest";
import { literal } from "../src/text/index.ts";
import { packageRoot } from "./support/project.js";

const text = fc.oneof(
  fc.string(),
  fc.constantFrom("__proto__", "constructor", "new", "1", "-1", "", "a-b", "\uD800", "\u2028", "</script>", "日😀"),
);
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(text, fc.double(), fc.bigInt(), fc.boolean(), fc.date({ noInvalidDate: true }), fc.uint8Array()),
    fc.constantFrom(null, undefined, -0, NaN, -Infinity, /[/"]\//giu, new RegExp("\n\\8"), {}),
    fc.array(tie("data"), { maxLength: 4 }),
    fc.array(tie("data"), { maxLength: 4 }).map((items) => new Set(items)),
    fc.array(fc.tuple(tie("data"), tie("data")), { maxLength: 3 }).map((entries) => new Map(entries)),
    fc.array(fc.tuple(text, tie("data")), { maxLength: 4 }).map(Object.fromEntries),
  ),
}));
const values = [
  ...fc.sample(data, { seed: 1, numRuns: 400 * Number(process.env.PRESHARP_PROPERTY_SCALE ?? 1) }),
  [{ constructor: "Lotus", id: 1 }, { id: 2 }, { toString: [] }],
  [{ car: { valueOf: 1 } }, { car: { id: 1 } }],
];

test("the code gives the value back", () => {
  for (const value of values) {
    const code = Buffer.from(`(${literal(value)})`).toString();
    expect(vm.runInThisContext(transformSync("a.ts", code).code)).toEqual(value);
  }
});

test("the compiler accepts the code, and the types of readData", () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-literal-"));
  const types = path.relative(folder, path.join(packageRoot, "src/engine/api/types.js")).replaceAll("\\", "/");
  const code = `import type { PreSharp } from "${types}";
    declare const { readData }: PreSharp;
    export const cell = readData("a.csv", { header: false })[0][0].length + readData("a", { format: "tsv" })[0].id.length;
    export const pair = readData<[string, "b"]>("a.csv", { header: false })[0][1] satisfies "b";
    export const rest = [readData("a.xlsx", { sheet: 2 })[0].id, readData("a.jsonl").length, readData("a.properties").b.length];
    export const root = [readData("a", { format: "xml" }).children, readData("a.svg").name, readData<{ a: 1 }>("a.svg").a];
    export const told = readData<{ a: 1 }>("a.csv", { format: "json" }).a;
    // @ts-expect-error
    readData("a.csv", { headers: false });
    ${values.map((value, index) => `export const v${index} = ${literal(value)};`).join("\n")}`;
  try {
    fs.writeFileSync(path.join(folder, "a.ts"), code);
    const typeRoots = path.join(packageRoot, "node_modules/@types");
    const flags = [
      "--strict",
      "--noEmit",
      "--skipLibCheck",
      "--target",
      "esnext",
      "--types",
      "node",
      "--typeRoots",
      typeRoots,
    ];
    const tsc = path.join(packageRoot, "node_modules/typescript/bin/tsc");
    const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, "a.ts"], { cwd: folder, encoding: "utf8" });
    expect([stdout, status]).toEqual(["", 0]);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});

test("what is too long for a line is indented", () => {
  const shared = { "b-c": [1n] };
  expect(literal({ a: shared, again: shared, map: new Map([["k", "x".repeat(60)]]) })).toBe(
    `{\n  a: { "b-c": [1n] },\n  again: { "b-c": [1n] },\n  map: new Map([\n    ["k", "${"x".repeat(60)}"],\n  ]),\n}`,
  );
  expect(literal([{ valueOf: 1 }, { valueOf: null }])).toBe("[{ valueOf: 1 }, { valueOf: null }]");
  expect(literal(new Date(NaN))).toBe("new Date(NaN)");
});

test("what cannot be written is an error that says where", () => {
  const loop = { list: [] };
  loop.list.push(loop);
  expect(() => literal(loop)).toThrow("value.list[0], which is value again");
  expect(() => literal({ "a b": [1, () => {}] })).toThrow('value["a b"][1], which is a function');
  expect(() => literal(new Map([["k", Symbol("s")]]))).toThrow('value.get("k"), which is a symbol');
  expect(() => literal({ [Symbol("s")]: 1 })).toThrow("symbol as a key");
  expect(() => literal([new URL("file:///a")])).toThrow("value[0], which is an instance of URL");
});
