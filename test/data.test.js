import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { parseData } from "../src/data/parse-data.ts";
import { parseFullYaml } from "../src/data/yaml-full.ts";
import { parsePlainYaml } from "../src/data/yaml-plain.ts";

const runs = { seed: 1, numRuns: 300 * Number(process.env.PRESHARP_PROPERTY_SCALE ?? 1) };
const read = (name, content, encoding) => parseData(`/data/${name}`, Buffer.from(content), encoding);

/** The refusal of that file, as `line:column message`. */
function refusal(name, content) {
  let result;
  try {
    result = read(name, content);
  } catch (thrown) {
    if (!thrown.diagnostic) throw thrown;
    const { code, location, message } = thrown.diagnostic;
    expect([code, location.file]).toEqual(["PS3010", `/data/${name}`]);
    return `${location.line}:${location.column} ${message}`;
  }
  return expect.unreachable(`read as ${JSON.stringify(result)}`);
}

const reads = (name, cases) =>
  test.each(cases)("reads %s", (_, content, expected) => expect(read(name, content)).toStrictEqual(expected));
const refuses = (name, cases) =>
  test.each(cases)("refuses %s", (_, content, expected) => expect(refusal(name, content)).toMatch(expected));

describe("every format", () => {
  const samples = {
    "d.json": '{\n"name": "Åsa"\n}\n',
    "d.YAML": "# note\nname: Åsa\n",
    "d.toml": '# note\nname = "Åsa"\n',
    "d.csv": "id,name\n1,Åsa\n",
    "d.tsv": "id\tname\n1\tÅsa\n",
    "d.xml": '<a name="Åsa">\nx\n</a>\n',
  };

  test.each(Object.entries(samples))("%s reads the same however it is saved", (name, text) => {
    const clean = read(name, text);
    expect(JSON.stringify(clean)).toContain('"name":"Åsa"');
    for (const encoding of ["utf8", "utf16le", "utf16be"]) {
      for (const addBOM of [true, false]) {
        for (const lineEnd of ["\r\n", "\r"]) {
          expect(read(name, iconv.encode(text.replaceAll("\n", lineEnd), encoding, { addBOM }))).toEqual(clean);
        }
      }
    }
    expect(read(name, iconv.encode(text, "cp1252"), "cp1252")).toEqual(clean);
    expect(() => read(name, iconv.encode(text, "cp1252"))).toThrow(/--encoding/);
  });

  test.each([
    ["d.json", '{"__proto__": "x"}', (data) => data],
    ["d.yaml", "__proto__: x", (data) => data],
    ["d.yaml", "<<: { __proto__: x }", (data) => data],
    ["d.toml", '[t]\n__proto__ = "x"', (data) => data.t],
    ["d.csv", "__proto__\nx", (data) => data[0]],
    ["d.xml", '<a __proto__="x"/>', (data) => data.attributes],
  ])("%s keeps __proto__ as a key of a plain object", (name, text, pick) => {
    const object = pick(read(name, text));
    expect(Object.entries(object)).toEqual([["__proto__", "x"]]);
    expect(Object.getPrototypeOf(object)).toBe(Object.prototype);
  });

  test.each([
    ["d.json", (depth) => "[".repeat(depth) + "]".repeat(depth)],
    ["d.yaml", (depth) => "[".repeat(depth) + "]".repeat(depth)],
    ["d.yaml", (depth) => `${"- ".repeat(depth)}x`],
    ["d.toml", (depth) => `a = ${"[".repeat(depth)}${"]".repeat(depth)}`],
    ["d.toml", (depth) => `${"a.".repeat(depth)}a = 1`],
    ["d.xml", (depth) => "<a>".repeat(depth) + "</a>".repeat(depth)],
  ])("%s bounds nesting", (name, nested) => {
    expect(read(name, nested(250))).toBeTypeOf("object");
    for (const depth of [300, 30_000]) expect(refusal(name, nested(depth))).toMatch(/nested|depth/);
  });

  test.each(Object.entries(samples))("a damaged %s is read or refused, and never crashes", (name, text) => {
    const extra = {
      "d.YAML": "a: &x [1, {b: 2}]\n? k\n<<: {c: *x}\n",
      "d.toml": "d = 2024-01-02T03:04:05Z\n",
      "d.csv": '2,"a\nb"\n',
    };
    const start = name === "d.xml" ? '<!DOCTYPE a [<!ENTITY e "x"><!ATTLIST a b CDATA "&e;">]>' : "";
    const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ..."\"'\n\t ,;:&*!#<>[]{}-=?|%\\0😀"));
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 5 }), (edits) => {
        let damaged = start + text + (extra[name] ?? "");
        for (const [at, length, inserted] of edits) {
          const offset = at % (damaged.length + 1);
          damaged = damaged.slice(0, offset) + inserted + damaged.slice(offset + length);
        }
        try {
          read(name, damaged);
        } catch (thrown) {
          expect(thrown.diagnostic?.location, thrown.stack).toBeDefined();
          const { column, sourceLine } = thrown.diagnostic.location;
          expect(column).toBeGreaterThan(0);
          expect(column).toBeLessThanOrEqual(sourceLine.length + 1);
        }
      }),
      runs,
    );
  });

  test("an unknown extension is refused with the known ones", () => {
    expect(() => read("d.arb", "{}")).toThrow(/"d\.arb".*\.json.*format.*readText/);
  });
});

describe("JSON", () => {
  reads("d.json", [
    ["comments and trailing commas", '// a\n{"a": [1, /* b */ 2,], "u": "//x",}', { a: [1, 2], u: "//x" }],
    ["a lone value", "null", null],
    ["long integers", "[9007199254740991, -9007199254740993, 1e21]", [9007199254740991, -9007199254740993n, 1e21]],
    ["repeated comment keys", '{"//": "a", "//": "b"}', { "//": "b" }],
  ]);
  refuses("d.json", [
    ["a missing comma", '{\r\n  "a": 1\r\n  "b": 2\r\n}', /^3:3 .*comma/],
    ["a repeated key", '{"a": {"a": 1},\n "a": 2}', /^2:2 .*"a" is given twice/],
    ["one value a line", "{}\n{}", /^2:1 .*array/],
    ["an empty file", "", /^1:1 .*empty/],
    ["a cut-off file", '{"a": [1', /^1:9 /],
    ["a number that overflows", "[1e999]", /^1:2 .*too large/],
    ["curly quotes", "{“a”: 1}", /^1:2 .*curly/],
    ["a merge conflict", "[\n<<<<<<< HEAD\n1]", /^2:1 .*merge conflict/],
  ]);

  test("agrees with JSON.parse", () => {
    const asNumbers = (value) => JSON.stringify(value, (_, item) => (typeof item === "bigint" ? Number(item) : item));
    fc.assert(
      fc.property(
        fc.json({ stringUnit: "binary" }),
        (text) => asNumbers(read("d.json", text)) === asNumbers(JSON.parse(text)),
      ),
      runs,
    );
  });
});

describe("YAML", () => {
  reads("d.yaml", [
    [
      "version 1.2 scalars",
      "[no, 2024-01-02, 0x10, 1.5, ~, true, !!str 1]",
      ["no", "2024-01-02", 16, 1.5, null, true, "1"],
    ],
    ["a declared version 1.1", "%YAML 1.1\n---\n[no, 2024-01-02]", [false, "2024-01-02"]],
    ["long integers", "id: 12345678901234567890", { id: 12345678901234567890n }],
    ["keys as written", "1.10: a\n007: b\nnull: c\n'<<': d", { "1.10": "a", "007": "b", null: "c", "<<": "d" }],
    [
      "merge keys",
      "- &a {x: 1, y: 1}\n- {y: 2, <<: [*a, {x: 3, z: 3}], z: 4}",
      [
        { x: 1, y: 1 },
        { y: 2, x: 1, z: 4 },
      ],
    ],
    ["an anchor name used again", "- &a 1\n- &b [*a]\n- &a 2\n- *b\n- *a", [1, [1], 2, [1], 2]],
    ["one document between markers", "---\na: 1\n---\n# end\n", { a: 1 }],
    ["an empty file", "# nothing\n", null],
    ["a closing bracket below its key", "a: [\n  1,\n]", { a: [1] }],
    ["a control character", "a: \u001B[0m", { a: "\u001B[0m" }],
    ["many aliases of one value", `- &a [1]\n${"- *a\n".repeat(5000)}`, Array.from({ length: 5001 }, () => [1])],
  ]);
  const bomb = Array.from({ length: 12 }, (_, n) => `- &a${n + 1} [${`*a${n},`.repeat(9)}]\n`).join("");
  refuses("d.yaml", [
    ["tabs", "a:\n\tb: 1", /^2:1 .*Tabs/],
    ["a repeated key", "1: a\n'1': b", /^2:1 .*twice/],
    ["a second document", "a: 1\n---\nb: 2", /^2:1 .*second/],
    ["an unknown tag", "a: !Ref b", /^1:4 .*!Ref/],
    ["a placeholder that is a mapping", "a: {{name}}", /^1:5 .*quote/],
    ["a glob that is an alias", "a: *.ts", /^1:4 .*quote/],
    ["a cycle", "&a [*a]", /^1:5 .*inside/],
    ["a key repeated after a merge", "<<: { a: 1 }\na: 2\na: 3", /^3:1 .*twice/],
    ["a merge conflict", "a: 1\n<<<<<<< HEAD\nb: 2\n", /^2:1 .*merge conflict/],
    [
      "aliases that nest too deep",
      Array.from({ length: 300 }, (_, n) => `- &a${n + 1} [${n ? `*a${n}` : ""}]\n`).join(""),
      /^256:10 .*deep/,
    ],
    ["a merge of a scalar", "a: 1\n<<: 2", /^2:1 .*mapping/],
    ["an alias bomb", `- &a0 x\n${bomb}`, /^\d+:\d+ .*too much/],
    ["a no-break space", "a:\u00A0b\nc: d", /^1:1 .*no-break/],
  ]);

  test("the fast parser agrees with the full one", () => {
    const words = "~ Null nULL TRUE no 007 -0 +1 0o17 0x1F -0x1 1_0 1. .5 1e3 1e999 -.inf .NaN 9007199254740993 <<";
    const scalars = `[${words.split(" ").join(", ")}]`;
    expect(parsePlainYaml(scalars)).toStrictEqual(parseFullYaml({ file: "d.yaml", text: scalars }));

    const text = fc.string({ unit: fc.constantFrom(..."a1 \n\t:#-'\"\\é"), maxLength: 30 });
    const data = fc.dictionary(text, fc.oneof(text, fc.array(text), fc.dictionary(text, fc.double())));
    const style = fc.constantFrom("PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_LITERAL", "BLOCK_FOLDED");
    let compared = 0;
    const agrees = (value, defaultStringType) => {
      const written = stringify([value, value], { defaultStringType, defaultKeyType: "PLAIN", lineWidth: 20 });
      const fast = parsePlainYaml(written);
      if (fast === undefined) return;
      compared++;
      expect(fast).toStrictEqual(parseFullYaml({ file: "d.yaml", text: written }));
    };
    fc.assert(fc.property(data, style, agrees), runs);
    expect(compared).toBeGreaterThan(runs.numRuns / 2);
  });

  test("an alias is a copy", () => {
    const [first, second] = read("d.yaml", "- &a [1]\n- *a");
    expect(second).not.toBe(first);
  });
});

describe("TOML", () => {
  const moments = ["1979-05-27", "07:32:00", "1979-05-27 07:32:00", "1979-05-27T00:32:00.999999-07:00"];
  reads("d.toml", [
    ["tables", "[a]\nb = 1\n[[c]]\nd = { e = 1.5 }", { a: { b: 1 }, c: [{ d: { e: 1.5 } }] }],
    ["long integers", "a = 9223372036854775807", { a: 9223372036854775807n }],
    ["dates and times as written", `a = [${moments.join(", ")}] # it's 2024-02-30`, { a: moments }],
    [
      "dates in keys and strings",
      `2024-02-30 = "\\" 2024-02-30"\nb = '''\n' 10:00:00''''\nc = """"2024-01-01""""\n[2024-01-01]\nd = 2024-01-01`,
      { "2024-02-30": '" 2024-02-30', b: "' 10:00:00'", c: '"2024-01-01"', "2024-01-01": { d: "2024-01-01" } },
    ],
  ]);
  refuses("d.toml", [
    ["a repeated key", "a = 1\na = 2", /^2:1 Invalid TOML: .*redefine/],
    ["a bare word", "a = 1\nb = x", /^2:5 /],
    ["a day that does not exist", "a = 2023-02-30", /^1:5 .*date/],
  ]);

  test("reads very long strings", () => {
    const long = "x".repeat(2e7);
    const { a, b } = read("d.toml", `a = "${long}"\nb = """${long}"""`);
    expect([a.length, b.length]).toEqual([2e7, 2e7]);
  });
});

describe("CSV", () => {
  const people = [
    { id: "1", name: "Åsa" },
    { id: "2", name: "Bo" },
  ];
  const words = [{ key: "hi", en: "Hi", de: "Hallo" }];
  reads("d.csv", [
    ...[",", ";", "\t", "|"].map((d) => [`${JSON.stringify(d)} as delimiter`, `id${d}name\n1${d}Åsa\n2${d}Bo`, people]),
    ["a sep= line", "sep=:\nid:name\n1:Åsa\n2:Bo\n", people],
    ["a sep= line saved again", '"sep=;";\nid;name\n1;Åsa\n2;Bo\n', people],
    ["empty rows and Ctrl-Z", "\n,\nid,name\n\n1,Åsa\n , \n2,Bo\n\n\x1A", people],
    ["an empty row below the header", "id,name\n\n1,Åsa\n2,Bo\n", people],
    ["empty columns", ",id,,name,,\n,1,,Åsa\n,2,,Bo,,,,\n", people],
    ["spaces as layout", 'id , name\n1  , "Åsa" \n2  , Bo\n', people],
    ["spaces as data", "id,name \n1, a \n", [{ id: "1", name: " a " }]],
    ["spaced tabs around an empty cell", "a\t b\t c\n1\t \t 3\n", [{ a: "1", b: "", c: "3" }]],
    ["a title above numbers", "People\nid,name\n1,Åsa\n2,Bo\n", people],
    ["a title that holds another delimiter", "People, March\nid;name\n1;Åsa\n2;Bo\n", people],
    ["titles and an empty row", "Texts\nMarch\nDraft\n\nkey,en,de\nhi,Hi,Hallo\n", words],
    ["a title from a spreadsheet", "Texts;;\nkey;en;de\nhi;Hi;Hallo\n", words],
    ["a comment line", "# exported\nkey,en,de\nhi,Hi,Hallo\n", words],
    [
      "decimal commas",
      "name;price\na;1,5\nb;2,5\n",
      [
        { name: "a", price: "1,5" },
        { name: "b", price: "2,5" },
      ],
    ],
    [
      "lists in cells",
      "id,tags\n1,a;b\n2,c;d\n",
      [
        { id: "1", tags: "a;b" },
        { id: "2", tags: "c;d" },
      ],
    ],
    ["a quoted delimiter in the header", 'a;"b,c"\n1;"2,3"\n', [{ a: "1", "b,c": "2,3" }]],
    ["quotes and line ends in cells", 'a,b\r\n5" disk,"""x""\r\ny"\r\n', [{ a: '5" disk', b: '"x"\ny' }]],
    ["one column", 'note\na; b\n"c, d"\n007\n', [{ note: "a; b" }, { note: "c, d" }, { note: "007" }]],
    [
      "an empty corner",
      ",en\nhi,\nbye,Bye\n",
      [
        { "": "hi", en: "" },
        { "": "bye", en: "Bye" },
      ],
    ],
    ["a header alone", "id,name\n", []],
  ]);
  refuses("d.csv", [
    ["an empty file", "\n", /^1:1 .*empty/],
    ["two delimiters that fit", "name;price, net\na;1,5\n", /^1:5 Either "," or ";".*sep=/],
    ["a short row", 'a,b,c\n1,"x\ny",3\n\n4,5\n', /^5:1 .*2 of the header's 3/],
    ["a long row", 'sep=,\na,b\n"1,1",2,3\n', /^3:9 .*no name/],
    ["data in a column with no name", "a,,c\n1,2,3\n", /^2:3 .*no name/],
    ["a repeated name", "a,b,a \n1,2,3\n", /^1:5 .*"a"/],
    ["an unclosed quote", 'a,b\n1,2\n3,"x\n4,y\n', /^3:3 .*not closed/],
    ["an unclosed quote before another", 'a,b\n1,"x\n2,"y"\n', /^2:3 .*not closed/],
    ["the same after an inch mark", 'a,b\n0,5"\n1,"x\n2,"y"\n', /^3:3 .*not closed/],
    ["what is a title or one column", "name\nSmith, J\nDoe, A\n", /^2:1 .*title.*one column/],
    ["one column of decimal commas", "price\n\n1,5\n2,5\n", /^3:1 .*one column/],
    ["a title as wide as the header", "People, March\n\nid,name\n1,Åsa\n", /^1:1 .*title/],
    ["a date above the header", "Exported,2024-01-02\n\nkey,en\nhi,Hi\n", /^1:1 .*title/],
    ["a short row below a title", "People\n\nid;name\n1;Åsa\n2\n3;Bo\n", /^5:1 .*1 of the header's 2/],
  ]);
  reads("d.tsv", [
    ["commas in a .tsv file", "a, b\tc\n1, 2\t3\n", [{ "a, b": "1, 2", c: "3" }]],
    ["one column in a .tsv file", "name\nSmith, J\nDoe, A\n", [{ name: "Smith, J" }, { name: "Doe, A" }]],
    ["tabs with quoting", 'a\tb\n"x\ty"\t2\n', [{ a: "x\ty", b: "2" }]],
    ["tabs with no quoting", 'a\tb\n"Hi" he said\t"x\n', [{ a: '"Hi" he said', b: '"x' }]],
  ]);

  test("a table saved by a spreadsheet is read exactly", () => {
    const cell = fc.string({ unit: fc.constantFrom(...'ab1 ,;|\t"\n#é'), maxLength: 5 });
    const rows = fc.array(fc.tuple(cell, cell, cell).filter((row) => row.join("").trim() !== ""));
    fc.assert(
      fc.property(rows, fc.constantFrom(",", ";", "\t"), (body, delimiter) => {
        const saved = (value) =>
          /["\n]/.test(value) || value.includes(delimiter) ? `"${value.replaceAll('"', '""')}"` : value;
        const text = [["x", "y", "z"], ...body].map((row) => `${row.map(saved).join(delimiter)}\r\n`).join("");
        expect(read("d.csv", text)).toEqual(body.map(([x, y, z]) => ({ x, y, z })));
      }),
      runs,
    );
  });
});

describe("CSV with notes and spaces", () => {
  const table = "key,en\nok,OK\nno,No\n";
  const rows = [
    { key: "ok", en: "OK" },
    { key: "no", en: "No" },
  ];
  reads("d.csv", [
    ["a comment with a comma", `# Exported, do not edit\n${table}`, rows],
    ["comments of other widths", `// One, two, three\n//\n// Four\n${table}`, rows],
    ["a header that begins with #", "#,name\n1,a\n", [{ "#": "1", name: "a" }]],
    ["a value that begins with #", "hex,name\n#fff,white\n", [{ hex: "#fff", name: "white" }]],
    ["a spaced header", "First Name, Last Name\nAda,Byron\n", [{ "First Name": "Ada", "Last Name": "Byron" }]],
    ["a spaced header in lower case", "code, full name\nab,Ada\n", [{ code: "ab", "full name": "Ada" }]],
    ["a space before a quoted value", 'a,b\n1, "x, y"\n', [{ a: "1", b: "x, y" }]],
    ["spaces around a quoted value", 'a,b\n "x" , "y ""z"""\n', [{ a: "x", b: 'y "z"' }]],
    ["spaces and quotes in a quoted value", 'a,b\n"x, ""y"" ,z",1\n', [{ a: 'x, "y" ,z', b: "1" }]],
  ]);
  refuses("d.csv", [
    ["a title with a comma", `Messages, March 2024\n${table}`, /^1:1 .*title/],
    ["a title above an empty row", "Staff, London\n\nName,City\nAda,Paris\n", /^1:1 .*title/],
    ["a title with a full stop", "Acme, Inc.\nName,City\nAda,Paris\n", /^1:1 .*title/],
    ["a comment that could be a header", `# generated, readonly\n${table}`, /^1:1 .*comment/],
    ["a comment among the rows", `${table}# More to come, later\n`, /^4:1 .*comment/],
  ]);
});

describe("XML", () => {
  const element = (name, text = "", attributes = {}, children = []) => ({ name, attributes, children, text });
  const declared = (encoding, body) => `<?xml version="1.0" encoding="${encoding}"?>${body}`;
  const doctype = (subset, body) => `<!DOCTYPE a [\n${subset}\n]>\n${body}`;
  reads("d.xml", [
    [
      "elements only as children",
      '<x:a b="1 &amp; 2">\n <!-- c --><?p?>\n <c> t<![CDATA[<&>]]></c>\n</x:a>',
      element("x:a", "", { b: "1 & 2" }, [element("c", " t<&>")]),
    ],
    ["mixed content", "<p>a <b>b</b> c</p>", element("p", "a b c", {}, [element("b", "b")])],
    ["empty lines above the declaration", `\n\n${declared("UTF-8", "<a/>")}`, element("a")],
    ["declared Latin-1", iconv.encode(declared("ISO-8859-1", "<a>é€</a>"), "cp1252"), element("a", "é€")],
    ["declared Shift_JIS", iconv.encode(declared("Shift_JIS", "<a>日本</a>"), "sjis"), element("a", "日本")],
    ["UTF-8 that declares UTF-16", declared("utf-16", "<a>é</a>"), element("a", "é")],
    ["a byte-order mark over the declaration", `\uFEFF${declared("ISO-8859-1", "<a>é</a>")}`, element("a", "é")],
    ["a DOCTYPE that names a file", '<!DOCTYPE a SYSTEM "a.dtd"><a/>', element("a")],
    [
      "entities",
      doctype(
        `<!-- <!ENTITY q "no"> --><!ENTITY q '"&#65;&n;"'><!ENTITY n ""><!ENTITY e "<b>]></b>">`,
        '<a t="&q;">&n;x<![CDATA[&q;]]>&e;</a>',
      ),
      element("a", "x&q;]>", { t: '"A"' }, [element("b", "]>")]),
    ],
    [
      "default attributes",
      doctype('<!ATTLIST a i ID #IMPLIED k (x|y) "x" f CDATA #FIXED "&lt;" o CDATA "1">', '<a o="2"/>'),
      element("a", "", { k: "x", f: "<", o: "2" }),
    ],
  ]);
  const bomb = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(9)}">`).join("");
  refuses("d.xml", [
    ["a wrong end tag", "\n<a>\n😀😀<b></c></a>", /^3:8 .*end tag.* b/],
    ["a bare ampersand", "<a>\nR&D </a>", /^2:2 .*&amp;/],
    ["a bare less-than sign", "<a>1 < 2</a>", /^1:6 .*&lt;/],
    ["an HTML entity", "<a>&nbsp;</a>", /^1:4 .*&nbsp;/],
    ["a repeated attribute", '<a b="1" b="2"/>', /^1:\d+ .*Duplicate/],
    ["a fault after an entity", doctype('<!ENTITY e "one\ntwo">', "<a>&e;</b>"), /^5:7 /],
    ["an external entity", doctype('<!ENTITY e SYSTEM "other.txt">', "<a>&e;</a>"), /^4:4 .*external/],
    ["a parameter entity", doctype('<!ENTITY % p SYSTEM "other.dtd">\n%p;', "<a/>"), /^3:1 Parameter/],
    ["an entity cycle", doctype('<!ENTITY e "&f;"><!ENTITY f "&e;">', "<a>&e;</a>"), /^4:4 .*itself/],
    ["an entity bomb", doctype(`<!ENTITY e0 "">${bomb}`, "<a>&e12;</a>"), /^4:4 .*too much/],
    [
      "a long entity used often",
      doctype(`<!ENTITY e "${"x".repeat(1e5)}">`, `<a>${"&e;".repeat(1e4)}</a>`),
      /too much/,
    ],
    ["an unknown encoding", declared("klingon", "<a/>"), /^1:31 .*klingon/],
    ["UTF-8 that declares Latin-1", declared("ISO-8859-1", "<a>é</a>"), /^1:31 .*saved as UTF-8/],
  ]);
});
