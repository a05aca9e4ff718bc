import { spawnSync } from "node:child_process";
import path from "node:path";
import vm from "node:vm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as text from "../src/text/index.ts";
import { packageRoot, project } from "./support/project.js";

const { docComment, identifier, plural, propertyKey, quote, range, singular } = text;
const runs = { seed: 1, numRuns: 500 * Number(process.env.PRESHARP_PROPERTY_SCALE ?? 1) };

const keywords =
  `abstract accessor any arguments as assert asserts async await bigint boolean break case catch class const
  constructor continue debugger declare default defer delete do else enum eval export exports extends false finally for
  from function get global globalThis if implements import in infer instanceof interface intrinsic is keyof let module
  namespace never new null number object Object of out override package private protected public readonly require return
  satisfies set static string super switch symbol this throw true try type typeof undefined unique unknown using var void
  while with yield __proto__ __esModule toString`.split(/\s+/);
const awkward = ["", ..."\"'`\\/*@ \t\r\n\0\x7F\x85\u2028\u2029\uFEFF\u200D\u202E1$_-é日😀", "\uD800", "\uDC00"];
const fragments = [...awkward, "*/", "/*", "${", "</script>", "@ts-expect-error", "\u{105C0}", "\u0301", "1e3"];
const anyText = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.constantFrom(...fragments) }),
  fc.constantFrom(...keywords),
);

/** Runs code as it would be after a trip through a UTF-8 file. */
const evaluate = (code) => vm.runInThisContext(`"use strict"; ${Buffer.from(code).toString()}`);

function compile(code, ...options) {
  const { dir } = project({ "a.ts": code });
  const tsc = path.join(packageRoot, "node_modules/typescript/bin/tsc");
  const args = [tsc, "--strict", "--noEmit", ...options, "a.ts"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: dir, encoding: "utf8" });
  expect((stdout + stderr).slice(0, 2000)).toBe("");
  expect(status).toBe(0);
}

test("exports just the documented helpers", () => {
  expect(Object.keys(text).sort().join(" ")).toBe(
    "camelCase constantCase docComment identifier kebabCase literal pascalCase plural propertyKey quote range singular snakeCase",
  );
});

test("a missing value is an error, and a number is text", () => {
  for (const [name, helper] of Object.entries(text).filter(([each]) => each !== "literal")) {
    for (const value of [undefined, null, [], {}]) expect(() => helper(value)).toThrow(`${name}() takes`);
  }
  expect([quote(404), propertyKey(404), identifier(true)]).toEqual(['"404"', '"404"', "true_"]);
});

describe("any text", () => {
  test("survives quote, on one line", () => {
    fc.assert(
      fc.property(anyText, (value) => {
        expect(evaluate(quote(value))).toBe(value);
        expect(JSON.parse(quote(value))).toBe(value);
        expect(quote(value)).not.toMatch(/[\p{Cc}\u2028\u2029\u202E]|<\/script/u);
      }),
      runs,
    );
  });

  test("survives propertyKey, in an object and in a class", () => {
    fc.assert(
      fc.property(anyText, (value) => {
        expect(Object.keys(evaluate(`({ ${propertyKey(value)}: 1 })`))).toEqual([value]);
        expect(Object.keys(evaluate(`new (class { ${propertyKey(value)} = 1 })`))).toEqual([value]);
      }),
      runs,
    );
  });

  test("stays inside docComment, and can be read back but for white space", () => {
    const visible = (value) => value.replace(/\s/g, "");
    fc.assert(
      fc.property(anyText, (value) => {
        const comment = Buffer.from(docComment(value)).toString();
        expect(comment.indexOf("*/")).toBe(comment.length - 2);
        expect(evaluate(`1 + ${comment} 2`)).toBe(3);
        const inner = comment.slice(3, -2).replace(/^ \*/gm, (gutter) => (comment.includes("\n") ? "" : gutter));
        const unescaped = (escaped) =>
          escaped
            .replace(/\\u([\da-f]{4})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)))
            .replaceAll("*\\/", "*/");
        expect(visible(unescaped(inner))).toBe(visible(unescaped(value)));
      }),
      runs,
    );
  });

  test("gives a valid identifier, which is then kept", () => {
    fc.assert(
      fc.property(anyText, (value) => {
        const name = identifier(value);
        expect(evaluate(`(async () => { let ${name}; }, class ${name} {}).name`)).toBe(name);
        expect(identifier(name)).toBe(name);
      }),
      runs,
    );
  });

  test("passes tsc --strict", () => {
    const values = [...new Set([...keywords, ...fragments, ...fc.sample(anyText, runs)])];
    const blocks = values.map((value, index) => {
      const [name, key, literal] = [identifier(value), propertyKey(value), quote(value)];
      return `${docComment(value)}
        export namespace N${index} {
          export namespace A { export class ${name} { ${key} = 1 } export const v: ${name} = new ${name}(); }
          export namespace B { export type ${name} = { ${key}(): 1 }; export type V = ${name}; export type M = V[${literal}]; }
          export const f = (${name}: number) => ({ ${key}: ${name} })[${literal}];
        }`;
    });
    const classes = [...new Set(keywords.map(identifier))].map((name) => `export class ${name} {}`);
    compile([...blocks, ...classes].join("\n"), "--module", "commonjs");
  });

  test("tsc takes every character that identifier keeps", () => {
    const characters = range(0x110000).map((code) => String.fromCodePoint(code));
    const names = new Set(characters.map(identifier));
    expect(names.size).toBeGreaterThan(100_000);
    compile([...names].map((name) => `${name};`).join("\n"), "--noCheck");
  });
});

test.each([
  ["name", "name", "name"],
  ["type", "type", "type"],
  ["class", "class_", "class"],
  ["string", "string_", "string"],
  ["2fa", "_2fa", '"2fa"'],
  ["first name", "first_name", '"first name"'],
  ["", "_", '""'],
  ["größe", "größe", "größe"],
  ["नाम", "नाम", "नाम"],
  ["a😀b", "a_b", '"a😀b"'],
  ["__proto__", "__proto___", '["__proto__"]'],
])("%j is the identifier %s and the key %s", (value, name, key) => {
  expect([identifier(value), propertyKey(value)]).toEqual([name, key]);
});

test("docComment is one line or a block", () => {
  expect(docComment("")).toBe("/** */");
  expect(docComment(" a */ b\n")).toBe("/** a *\\/ b */");
  expect(docComment("a\r\n\r\n  b\u2028@deprecated")).toBe("/**\n * a\n *\n *   b\n * @deprecated\n */");
});

test.each([
  ["order item", "orderItem OrderItem order_item order-item ORDER_ITEM"],
  ["XMLHttpRequest", "xmlHttpRequest XmlHttpRequest xml_http_request xml-http-request XML_HTTP_REQUEST"],
  ["userIDs", "userIds UserIds user_ids user-ids USER_IDS"],
  ["user's line 1", "usersLine1 UsersLine1 users_line_1 users-line-1 USERS_LINE_1"],
  ["v1.2", "v1_2 V1_2 v1_2 v1-2 V1_2"],
  ["MODE_2D", "mode2d Mode2d mode_2d mode-2d MODE_2D"],
  ["ИмяФайла", "имяФайла ИмяФайла имя_файла имя-файла ИМЯ_ФАЙЛА"],
  ["पूरा नाम", "पूरानाम पूरानाम पूरा_नाम पूरा-नाम पूरा_नाम"],
  ["cafe\u0301Id", "cafe\u0301Id Cafe\u0301Id cafe\u0301_id cafe\u0301-id CAFE\u0301_ID"],
  ["--", "    "],
])("changes the case of %j", (value, expected) => {
  const styles = [text.camelCase, text.pascalCase, text.snakeCase, text.kebabCase, text.constantCase];
  expect(styles.map((style) => style(value)).join(" ")).toBe(expected);
});

test.each([
  ["Category", "Categories"],
  ["SalesPerson", "SalesPeople"],
  ["ORDER_STATUS", "ORDER_STATUSES"],
  ["WisdomTooth", "WisdomTeeth"],
  ["userID", "userIDs"],
  ["[order item]", "[order items]"],
  ["SessionCookie", "SessionCookies"],
  ["DB_SCHEMA", "DB_SCHEMAS"],
  ["Metadata", "Metadata"],
  ["用户", "用户"],
  ["", ""],
])("%j has the plural %j", (one, many) => {
  expect([plural(one), plural(many), singular(one), singular(many)]).toEqual([many, many, one, one]);
});

test("a word that only looks plural keeps its last letter", () => {
  const kept = "news status sms user_sms SMS userSMS OutboundSms dns cms aws basis axis timeseries technews logistics";
  expect(kept.split(" ").map(singular).join(" ")).toBe(kept);
  expect("pdfs msgs apis topics nurseries".split(" ").map(singular).join(" ")).toBe("pdf msg api topic nursery");
});

test("range leaves out its end", () => {
  expect([range(3), range(0), range(-1), range(2, 5), range(5, 2)]).toEqual([[0, 1, 2], [], [], [2, 3, 4], []]);
  expect([range(0, 5, 2), range(3, 0, -1), range(0, 1, 0.25)]).toEqual([
    [0, 2, 4],
    [3, 2, 1],
    [0, 0.25, 0.5, 0.75],
  ]);
  expect(range(1, 1.3, 0.1)).toHaveLength(3);
  expect(() => range(1, undefined)).toThrow("undefined");
  expect(() => range("3")).toThrow("Number()");
  expect(() => range(0, 1, 0)).toThrow("steps of 0");
  expect(() => range(1e12)).toThrow("at most");
});
