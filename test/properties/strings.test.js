import fc from "fast-check";
import { parseSync } from "oxc-parser";
import { expect, test } from "vitest";
import { transform } from "../../dist/index.js";
import { docComment, propertyKey, quote } from "../../dist/text.js";
import { lines, region } from "../support/project.js";
import { check, commentLines, indent, lineEnd, oneOf, patience, soup, STYLES } from "./check.js";

const AWKWARD = [
  ..."\"'`\\/*<>%$#@{}-. \t\n\r\0\b\x7f\x85\xa0\u2028\u2029\u202e\ufeff\u200d\ud800\udc00😀é日0au".split(/(?:)/u),
  ..."*/ /* // ${ <% %> \\u \r\n </script> <!-- --> __proto__ constructor new class @ts-ignore 1e3 -0".split(" "),
  "\n// #endregion PreSharp Generated\n",
  "\n// PRESHARP_TEMPLATE\n",
];
const anyString = fc.oneof(soup(AWKWARD, 8), oneOf(...AWKWARD), fc.string({ unit: "binary" }), fc.string());

/** Code that a region wrote for a string. It passes the splicer, which refuses what no file can hold. */
async function generated(expression, text) {
  const source = region(
    '<% import { docComment, propertyKey, quote } from "presharp/text" %>',
    "<% const text = JSON.parse(PreSharp.defines.text) %>",
    expression,
  );
  const result = await transform(source, { defines: { text: JSON.stringify(text) }, format: "none" });
  expect(result.diagnostics).toEqual([]);
  return result.text;
}

const evaluate = (code, ...values) => new Function("writer", "value", `"use strict";\n${code}`)(...values);

test("quote gives a literal of that string", patience, () =>
  check(anyString, 3000, (text) => {
    expect(evaluate(`return ${quote(text)}`)).toBe(text);
    expect(JSON.parse(quote(text))).toBe(text);
  }),
);

test("propertyKey names exactly that property of an object, a class or an interface", patience, () =>
  check(anyString, 3000, (text) => {
    const key = propertyKey(text);
    expect(Object.keys(evaluate(`return { ${key}: 1 }`))).toEqual([text]);
    expect(Object.keys(evaluate(`return new (class { ${key} = 1 })()`))).toEqual([text]);
    const { errors, program } = parseSync("a.ts", `interface A { ${key}(): void }`);
    expect(errors).toEqual([]);
    expect(program.body[0].body.body.map(({ type }) => type)).toEqual(["TSMethodSignature"]);
  }),
);

test("docComment gives one comment, which holds the letters and digits of that string", patience, () =>
  check(anyString, 3000, (text) => {
    const comment = docComment(text);
    const { errors, comments } = parseSync("a.ts", `${comment}\nlet a;`);
    expect(errors).toEqual([]);
    expect(comments.map(({ start, end }) => [start, end])).toEqual([[0, comment.length]]);
    const letters = (each) => each.replace(/\\u[\da-f]{4}|[^\p{L}\p{N}]/gu, "");
    expect(letters(comment)).toBe(letters(text));
  }),
);

test("all three survive being written into a file", patience, () =>
  check(anyString, 300, async (text) => {
    const code = await generated(
      "<%= docComment(text) %> return { <%= propertyKey(text) %>: <%= quote(text) %> };",
      text,
    );
    expect(Object.entries(evaluate(code))).toEqual([[text, text]]);
  }),
);

test("a library region writes any text, literal and value as it is", patience, () => {
  const text = anyString.map((each) =>
    each.toWellFormed().replace(/\r\n?/g, "\n").replaceAll("PreSharp Generated", "x").replaceAll("PRESHARP_", ""),
  );
  const cases = fc.record({ text, literal: text, value: anyString, margin: indent, end: lineEnd });
  return check(cases, 500, async ({ text, literal, value, margin, end }) => {
    const inBackticks = literal.replace(/[\\`$]/g, "\\$&").replaceAll("\0", "\\x00");
    const template = `[${text.replaceAll("<%", "<%%")}|<%= value %>|<%= \`${inBackticks}\` %>|<% writer.write(\`${inBackticks}\`) %>]`;
    const rows = commentLines(STYLES.slashes, margin, template.split("\n"), "PRESHARP_TEMPLATE_LIBRARY");
    const result = await transform(lines(...rows).replaceAll("\n", end), { format: "none" });
    expect(result.diagnostics).toEqual([]);

    let written = "";
    // To JavaScript, U+2028 would end the comment that holds the template.
    evaluate(result.text.slice(result.text.indexOf("// #region")), { write: (each) => (written += each) }, value);
    expect(written).toBe(`[${text}|${value}|${literal}|${literal}]\n`);
  });
});
