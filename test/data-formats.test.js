import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import iconv from "iconv-lite";
import JSON5 from "json5";
import { describe, expect, test } from "vitest";
import { checkedOptions } from "../src/data/options.ts";
import { readData } from "../src/data/read-data.ts";
import { block, project, region } from "./support/project.js";

function read(name, content, options, memory = new Map()) {
  const file = `/data/${name}`;
  return readData(memory, file, Buffer.from(content), undefined, checkedOptions(file, options));
}

/** As `line:column message`, or `call message` for an error with no place of its own. */
function refusal(...given) {
  try {
    read(...given);
  } catch (thrown) {
    if (!thrown.diagnostic) throw thrown;
    const { location, message } = thrown.diagnostic;
    return `${location ? `${location.line}:${location.column}` : "call"} ${message}`;
  }
  return "no error";
}

const reads = (name, cases) =>
  test.each(cases)("reads case %#", (content, expected, options) =>
    expect(read(name, content, options)).toStrictEqual(expected),
  );
const refuses = (name, cases) =>
  test.each(cases)("refuses case %#", (content, expected, options) =>
    expect(refusal(name, content, options)).toMatch(expected),
  );
const proto = (value) => Object.fromEntries([["__proto__", value]]);

describe("options", () => {
  reads("d.csv", [
    [
      'a,a\n\n1,"x,y",3\n',
      [
        ["a", "a"],
        ["1", "x,y", "3"],
      ],
      { header: false },
    ],
    ["", [], { header: false }],
    ["a,b;c\n1,2;3", [{ "a,b": "1,2", c: "3" }], { delimiter: ";" }],
    ['a^b\n"1^"^2', [{ a: "1^", b: "2" }], { delimiter: "^" }],
    ["a b\n1 2", [{ a: "1", b: "2" }], { delimiter: " " }],
    ["[1]", [1], { format: "json", sheet: undefined }],
    [iconv.encode("名\n前", "shift_jis"), [{ 名: "前" }], { encoding: "shift_jis" }],
    [iconv.encode("名\n前", "utf16le"), [{ 名: "前" }], { encoding: "utf-16le" }],
    ["\uFEFFa\né", [{ a: "é" }], { encoding: "latin1" }],
  ]);
  refuses("d.csv", [
    ["a", /^call .*no option "delimeter".*"delimiter"/, { delimeter: ";" }],
    ["a", /^call .*in an object, but got "utf8"/, "utf8"],
    ["a", /^call .*"jsonl".*but got "JSON"/, { format: "JSON" }],
    ["a", /^call .*true or false/, { header: "no" }],
    ["a", /^call .*one character/, { delimiter: "\\t" }],
    ["a", /^call .*known encoding/, { encoding: "klingon" }],
    ["a", /^call .*as csv, to which "sheet"/, { sheet: 1 }],
    ["a", /^call .*as json, to which "header"/, { format: "json", header: false }],
    ["```csv\na,b\n```", /^1:1 .*code fence/, { header: false }],
    ["a\nxé", /^2:2 .*saved as UTF-8/, { encoding: "latin1" }],
    [Buffer.from("a\nxé", "latin1"), /^2:2 .*not valid utf-8/, { encoding: "utf-8" }],
  ]);

  test("a file is parsed once for each set of options", () => {
    const memory = new Map();
    expect(read("d.csv", "a\n1", {}, memory)).toEqual([{ a: "1" }]);
    expect(read("d.csv", "a\n1", { header: false, delimiter: "," }, memory)).toEqual([["a"], ["1"]]);
    read("d.csv", "a\n1", { delimiter: ",", header: false, format: "csv" }, memory);
    expect(memory.size).toBe(2);
  });
});

describe("JSON Lines", () => {
  reads("d.ndjson", [
    ['{"__proto__":1}\r\n\r\n9007199254740993\n"a\u2028b"\nnull', [proto(1), 9007199254740993n, "a\u2028b", null]],
    ["", []],
  ]);
  refuses("d.jsonl", [
    ['{}\n{"a":1,"a":2}', /^2:8 .*twice/],
    ["{}\n{},\n", /^2:3 .*line of its own/],
    ["1\n[1,\n2]", /^2:4 Invalid JSON Lines.*does not end on its line/],
    ['{\n  "a": 1\n}', /^1:2 .*format: "json"/],
  ]);
});

describe("JSON5", () => {
  reads("d.json5", [
    [
      "{a:-0x1F,/* ' */b:+.5,null:5.,\\u0064:-Infinity, // \"\n'e':NaN,}",
      { a: -31, b: 0.5, null: 5, d: -Infinity, e: NaN },
    ],
    [
      "['a\\\nb\\x41\u2028', -0x20000000000001, +9007199254740993]",
      ["abA\u2028", -9007199254740993n, 9007199254740993n],
    ],
    ["{__proto__: {}}", proto({})],
  ]);
  refuses("d.json5", [
    ["{a:1,\n 'a':2}", /^2:2 .*twice/],
    ["{\n  a: b}", /^2:6 .*unexpected character 'b'/],
    ["['a\nb']", /^1:4 /],
    ["[1e999]", /^1:2 .*too large/],
    ["", /empty/],
    ["[".repeat(300) + "]".repeat(300), /^1:257 .*nested/],
  ]);

  test("reads what the library writes", () => {
    const same = (value) =>
      expect(
        JSON.stringify(read("d.json5", JSON5.stringify(value)), (_, item) =>
          typeof item === "bigint" ? Number(item) : item,
        ),
      ).toBe(JSON.stringify(value));
    fc.assert(
      fc.property(fc.jsonValue(), (value) => void same(value)),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("INI", () => {
  reads("d.ini", [
    [
      "top=007\n; note\n[a.b] ; why\n  c = #fff\n  d: x=1;y ; note\n  quick",
      { top: "007", "a.b": { c: "#fff", d: "x=1;y", quick: true } },
    ],
    [
      'a = " x ; y" # note\nb = C:\\new\\\n@s:r=u\nc=\nd = say "a ; b"',
      { a: " x ; y", b: "C:\\new\\", "@s:r": "u", c: "", d: 'say "a ; b"' },
    ],
    [
      "needs =\n  a>=1\n  b = c\nlong = one\n  two\nl[]=1\nl[]=2",
      { needs: "a>=1\nb = c", long: "one\ntwo", l: ["1", "2"] },
    ],
    ["[__proto__]\n__proto__=x", proto(proto("x"))],
  ]);
  refuses("d.ini", [
    ["[s]\n a=1\n a=2", /^3:2 .*twice/],
    ["[s]\n[s]", /^2:1 .*twice/],
    ["a=1\n[s", /^2:1 .*brackets/],
    ["a=1\nsome words", /^2:1 .*key = value/],
    ["a=1\n  b=2", /^2:3 .*continue/],
  ]);
});

describe("properties", () => {
  reads("d.properties", [
    [
      "# c \\\n! d\na.b = x\\\r\n   y \nk\\ 1:\\u00e9\\n\\\\u\nbare\nc 007",
      { "a.b": "xy ", "k 1": "é\n\\u", bare: "", c: "007" },
    ],
    [Buffer.from("a=é", "latin1"), { a: "é" }],
    ["__proto__=é", proto("é")],
    ["\\\n# c\n \\\n\na=\\\n\\\n b", { a: "b" }],
  ]);
  refuses("d.properties", [
    ["a=1\n  a=2", /^2:3 .*twice/],
    ["a=1\nb=C:\\users", /^2:5 .*hexadecimal/],
    ["a=1\n<<<<<<< HEAD\n", /^2:1 .*merge conflict/],
  ]);
});

describe("YAML tags", () => {
  const tagged =
    "[!!timestamp 2024-01-02 03:04:05, !!binary AQI=, !!set {a, 1}, !!omap [b: [1], 2: x], !!pairs [a: 1, a: 2], !!float 1]";
  const values = [
    new Date("2024-01-02T03:04:05Z"),
    Uint8Array.of(1, 2),
    new Set(["a", 1]),
    new Map([
      ["b", [1]],
      [2, "x"],
    ]),
    [{ a: 1 }, { a: 2 }],
    1,
  ];
  reads("d.yaml", [
    [tagged, values],
    [`%YAML 1.1\n---\n${tagged}`, values],
    [
      "[!!timestamp 2024-01-02, 2024-01-02, 9007199254740993]",
      [new Date("2024-01-02"), "2024-01-02", 9007199254740993n],
    ],
    ["%YAML 1.1\n---\n[010, 9007199254740993]", [8, 9007199254740993n]],
  ]);
  refuses("d.yaml", [
    ["a: !!timestamp 2024-02-30", /^1:16 .*no such date/],
    ["a: !!timestamp soon", /^1:4 .*yyyy-mm-dd/],
    ["a: !!binary a*b", /^1:13 .*Base64/],
    ["a: !!set [x]", /^1:4 .*cannot be applied/],
    ["a: !!set {x, x}", /^1:14 .*twice/],
    ["<<: !!set {x}", /^1:1 .*merge key/],
  ]);

  test("each caller has its own dates, bytes, sets and maps", () => {
    const memory = new Map();
    const [date, bytes, set, map] = read("d.yaml", tagged, {}, memory);
    date.setTime(0);
    bytes.fill(0);
    set.clear();
    map.get("b").pop();
    expect(read("d.yaml", tagged, {}, memory)).toStrictEqual(values);
  });
});

describe("xlsx", () => {
  const relationships = (...parts) =>
    `<Relationships>${parts.map(([kind, target]) => `<Relationship Id="${target}" Type="x/${kind}" Target="${target}"/>`).join("")}</Relationships>`;
  const sheet = (rows) =>
    `<x:worksheet><x:sheetData>${rows.map((cells) => `<x:row>${cells}</x:row>`).join("")}</x:sheetData></x:worksheet>`;
  const word = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
  const words = (...texts) => texts.map(word).join("");
  const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;

  function workbook(rows, settings = "") {
    const parts = {
      "_rels/.rels": relationships(["officeDocument", "xl/workbook.xml"]),
      "xl/_rels/workbook.xml.rels": relationships(
        ["worksheet", "a.xml"],
        ["worksheet", "/xl/b.xml"],
        ["styles", "s.xml"],
        ["sharedStrings", "t.xml"],
      ),
      "xl/workbook.xml": `<workbook>${settings}<sheets><sheet name="Old" state="hidden" r:id="a.xml"/><sheet name="Data" r:id="/xl/b.xml"/></sheets></workbook>`,
      "xl/a.xml": sheet([word("old"), number(1)]),
      "xl/b.xml": sheet(rows),
      "xl/s.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d/m/yy h:mm"/><numFmt numFmtId="165" formatCode='[Red]0 "days"'/></numFmts><cellXfs>${[0, 14, 164, 20, 46, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
      "xl/t.xml":
        "<sst><si><r><t>a</t></r><r><t> </t></r><r><t>_x005F_x0041_</t></r><rPh><t>guide</t></rPh></si></sst>",
    };
    return zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])));
  }
  const bare = { header: false };

  reads("d.xlsx", [
    [
      workbook(["", word(" a ") + word("__proto__"), '<c s="1"/>', '<c r="B4" t="b"><v>0</v></c>']),
      [{ a: null, ...proto(false) }],
    ],
    [
      workbook(['<c t="s"><v>0</v></c><c><f>1-1</f><v>0</v></c>' + number("9007199254740993") + number(3, 5)]),
      [["a _x0041_", 0, 9007199254740993n, 3]],
      bare,
    ],
    [
      workbook([number(45293, 1) + number(45293.75, 2) + number(0.5, 3) + number(1.5, 4) + number(1, 1)]),
      [["2024-01-02", "2024-01-02T18:00:00", "12:00:00", "36:00:00", "1900-01-01"]],
      bare,
    ],
    [workbook([number(1, 1)], '<workbookPr date1904="1"/>'), [["1904-01-02"]], bare],
    [workbook([word("Teas"), "", words("id", "name"), words("a", "b")]), [{ id: "a", name: "b" }]],
    [workbook([word("Teas"), words("id", "day"), word("a") + number(1, 1)]), [{ id: "a", day: "1900-01-01" }]],
    [workbook([words("By", "me"), "", words("a", "b", "c"), words(1, 2, 3)]), [{ a: "1", b: "2", c: "3" }]],
    [
      workbook([words("a", "b"), "", words(1, 2), words(3, 4)]),
      [
        { a: "1", b: "2" },
        { a: "3", b: "4" },
      ],
    ],
    [workbook([words("", "en"), "", words("hi", "Hello")]), [{ "": "hi", en: "Hello" }]],
    [workbook([]), [{ old: 1 }], { sheet: "Old" }],
    [workbook([]), [], bare],
  ]);
  refuses("d.xlsx", [
    [workbook([]), /empty/],
    [workbook([]), /^call .*Did you mean "Data"/, { sheet: "data" }],
    [workbook([]), /^call .*no sheet 2/, { sheet: 2 }],
    [workbook([word("a") + word("a")]), /^1:2 Cell B1 of the sheet "Data" repeats/],
    [workbook([word("a"), '<c r="AB2"><v>1</v></c>']), /^2:28 Cell AB2 .*no name/],
    [workbook([word("a"), words("b", "note"), words("c", "note")]), /^2:2 .*no name/],
    [workbook([word("a"), word("b"), "", words("c", "note"), word("d")]), /^4:2 .*no name/],
    [workbook([words("By", "me"), "", words("id", "n"), word("a") + number(1)]), /^3:1 .*could begin the header/],
    [workbook(['<c t="e" vm="1"><v>#VALUE!</v></c>']), /picture/],
    [workbook(['<c t="e"><v>#REF!</v></c>']), /#REF!/],
    [workbook(["<c><f>1+1</f><v/></c>"]), /never calculated/],
    [workbook(["<c><f>1+1</f><v>0</v></c>"], '<calcPr fullCalcOnLoad="1"/>'), /never calculated/],
    [workbook([number(60, 1)]), /60 is none/],
    [workbook([]).slice(0, 200), /not a valid xlsx/],
    ["a,b", /not a valid xlsx/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /password/],
  ]);
});

describe("in a template", () => {
  test("options and tagged values pass --typecheck, and literal writes them", () => {
    const template = region(
      '<% import { literal } from "presharp/text" %>',
      '<% const [row] = PreSharp.readData("rows.txt", { format: "csv", header: false, delimiter: ";" }) %>',
      '<%= literal([row?.[1]?.length, PreSharp.readData("d.yaml")]) %>;',
    );
    const made = project({ "a.ts": template, "rows.txt": "a;b,c", "d.yaml": "!!set {x}" });
    made.exits(0, "--typecheck");
    expect(made.read("a.ts")).toBe(template + block('[3, new Set(["x"])];'));
  });

  test("a run loads the parsers of only the formats that it reads", () => {
    const made = project({
      "a.ts": region('<%= PreSharp.readData("d.json5") %>'),
      "d.json5": "1",
      "log.cjs": `const fs = require("node:fs");
        const Module = require("node:module");
        const { require: original } = Module.prototype;
        Module.prototype.require = function (name) {
          fs.appendFileSync(__dirname + "/loaded.log", name + "\\n");
          return original.call(this, name);
        };`,
    });
    made.exits(0, "a.ts", { env: { NODE_OPTIONS: `--require ${JSON.stringify(made.path("log.cjs"))}` } });
    const parsers = /^(json5|fflate|dot-properties|(js-)?yaml|smol-toml|csv-parse|iconv-lite|@rgrove).*/gm;
    expect(made.read("loaded.log").match(parsers)).toEqual(["json5"]);
  });
});
