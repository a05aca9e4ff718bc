import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { transform } from "../../dist/index.js";
import { catalogue } from "../../src/diagnostics/catalogue.ts";
import { diagnosticOf } from "../../src/diagnostics/diagnostic.ts";
import { findRegions } from "../../src/regions/find.ts";
import { wholeFile } from "../../src/regions/template-text.ts";
import { emit } from "../../src/template/emit.ts";
import { expand } from "../../src/template/expand.ts";
import { emitLibrary } from "../../src/template/library.ts";
import { check, oneOf, patience, soup, STYLES } from "./check.js";

const CODES = Object.values(catalogue)
  .map(({ code }) => code)
  .filter((code) => code !== catalogue.internal.code);
const NAMES = ["a.ts", "a.tsx", "a.js", "a.css", "a.md", "a.mdx", "a.txt"];
const SCRIPT =
  "` ${ { } ( ) [ ] ' \" \\ / /* */ // < > </a> , ; . = => x 1 é 😀 if else while do throw import from".split(" ");
const TAGS = ["<%", "<%=", "<%-", "<%#", "<%--", "--%>", "-%>", "%>", "%>", " %>", "<%%", "<%@", " ", "\n", "\t"];
const DIRECTIVES = ["<%@ Include ", "<%@ Import ", "<%@ Output", "<%@ CodeTemplate", 'Path="x"', "Namespace='y'"];
const MARKERS = Object.values(STYLES).flatMap(({ open, close = "", marker }) => [
  `\n${open} PRESHARP_TEMPLATE\n`,
  `\n${open} PRESHARP_TEMPLATE_LIBRARY\r\n`,
  `\n${marker.replace("@", "region PreSharp Generated")}\n`,
  `\n${marker.replace("@", "endregion PreSharp Generated")}\n`,
  `\n${close}\n`,
  `\n${open} `,
]);
const NOISE = [
  "\r",
  "\r\n",
  "```",
  "~~~",
  "\n<<<<<<< a\n",
  "\n=======\n",
  "\n>>>>>>> b\n",
  "presharp_template",
  "\ud800",
];

function expectCatalogued({ code, location }, text) {
  expect(CODES).toContain(code);
  const line = text.split(/\r\n?|\n/)[location.line - 1];
  expect(line).toBeDefined();
  expect(location.column).toBeGreaterThan(0);
  expect(location.column).toBeLessThanOrEqual(line.length + 1);
}

test("the region finder gives regions in order, or catalogued diagnostics at places in the file", patience, () => {
  const text = fc.oneof(soup([...MARKERS, ...SCRIPT, ...NOISE], 40), soup(MARKERS, 12), fc.string({ unit: "binary" }));
  return check(fc.tuple(oneOf(...NAMES), text), 4000, ([name, text]) => {
    const { regions, diagnostics } = findRegions(name, text);
    for (const diagnostic of diagnostics) expectCatalogued(diagnostic, text);
    for (const { first, location } of regions) {
      expect(location.line).toBe(text.slice(0, first.start).split(/\r\n?|\n/).length);
    }
    const offsets = regions.flatMap(({ first, last, block }) =>
      [first.start, last.next].concat(block ? [block.start.start, block.end.start, block.end.next] : []),
    );
    expect(offsets).toEqual(offsets.toSorted((first, second) => first - second));
  });
});

test("the lexer and the emitters give code, or a catalogued diagnostic at a place in the template", patience, () => {
  const tag = fc
    .tuple(oneOf("<%", "<%=", "<%@"), soup([...SCRIPT, " ", "\n"], 8))
    .map((parts) => `${parts.join(" ")} %>`);
  const text = fc.oneof(
    soup([...TAGS, ...SCRIPT, ...DIRECTIVES], 20),
    fc.array(tag, { maxLength: 3 }).map((tags) => tags.join("")),
  );
  return check(text, 4000, (text) => {
    try {
      const expanded = expand(wholeFile("/a.presharp", text), () => ({ file: "/x", text: "included" }));
      emit(expanded);
      emitLibrary(expanded, "writer");
    } catch (thrown) {
      expectCatalogued(diagnosticOf(thrown), text);
    }
  });
});

test("any file is either refused and left as it is, or settled after one run", patience, () => {
  const text = soup([...MARKERS, ...MARKERS, ...TAGS, ...NOISE, "x", "1", "`", "/*"], 10);
  return check(fc.tuple(oneOf(...NAMES), text), 1000, async ([file, text]) => {
    const options = { file, format: "none" };
    const first = await transform(text, options);
    for (const diagnostic of first.diagnostics) expectCatalogued(diagnostic, text);
    if (first.diagnostics.length > 0) expect(first.text).toBe(text);
    else expect(await transform(first.text, options)).toEqual(first);
  });
});

// Nothing is timed: at these sizes, quadratic work would outlast any patience.
describe("takes linear time", () => {
  const MANY = 50_000;
  const LONG = 2_000_000;
  const region = "// PRESHARP_TEMPLATE\n// x\n";
  const start = "// #region PreSharp Generated\n";
  const end = "// #endregion PreSharp Generated\n";
  const long = (unit) => unit.repeat(LONG / unit.length);
  /** Makes each search that runs to the end of the text costly. */
  const tail = long(`${"*-> ".repeat(20)}\n`);

  test.each([
    ["many regions", "a.ts", () => (region + start + end).repeat(MANY) + tail, MANY, 0],
    ["many regions among literals", "a.ts", () => `x = \`a\`;\n${region}`.repeat(MANY) + tail, MANY, 0],
    ["many regions below /* in JSX text", "a.tsx", () => `<a>/*</a>;\n${region}`.repeat(MANY) + `/*${tail}*/`, MANY, 0],
    ["many regions below unclosed comments", "a.css", () => `/* x\n<!-- x\n${region}`.repeat(MANY) + tail, MANY, 0],
    ["many regions with conflicts", "a.ts", () => `${region}${start}<<<<<<<\n>>>>>>>\n${end}`.repeat(MANY), MANY, 0],
    ["many blocks with no end", "a.ts", () => (region + start).repeat(MANY) + tail, MANY, MANY],
    ["many stray markers", "a.md", () => start.repeat(MANY) + tail, 0, MANY],
    ["many hidden markers", "a.ts", () => `\`\n${region.repeat(MANY)}\`${tail}`, 0, 0],
    ["many lines that nearly miss", "a.ts", () => "// a sharp template\n".repeat(MANY) + tail, 0, 0],
    ["many unclosed comments", "a.ts", () => `${long("/* ")}\n${region}`, 1, 0],
    ["many unclosed literals", "a.ts", () => `${"`${".repeat(MANY * 2)}\n${region}`, 1, 0],
    ["many unclosed strings", "a.ts", () => `/**/"${long('\\"')}\n${region}`, 1, 0],
    ["many unclosed regular expressions", "a.ts", () => `/**/${long("=/[")}\n${region}`, 1, 0],
    ["a long line of hints", "a.ts", () => `${long("sharp ")}\n${region}`, 1, 0],
    ["a long run of blanks", "a.md", () => `-${long(" ")}x\n//${long(" ")}sharp\n${region}//${long(" ")}x`, 1, 0],
    ["a long run of blank lines", "a.ts", () => region + long("\r\n") + start + end, 1, 0],
    ["a long run of backticks", "a.md", () => `\`\`\`\n${long("`")}x\n${region}`, 0, 0],
  ])("finding regions: %s", (_, name, text, regions, diagnostics) => {
    const found = findRegions(name, text());
    expect([found.regions.length, found.diagnostics.length]).toEqual([regions, diagnostics]);
  });

  test.each([
    ["many tags on one line", () => "<%= 1 %> ".repeat(MANY) + long("x"), undefined],
    ["many lines of code", () => "  <% x() %>\n".repeat(MANY) + tail, undefined],
    ["many comments and escapes", () => " <%-- x --%><%%<%# y %>".repeat(MANY) + long("x"), undefined],
    ["many divisions that look like regular expressions", () => "<% {} /[ %>".repeat(MANY) + long("x"), undefined],
    ["many unclosed comments", () => "<% /* %>".repeat(MANY) + tail, undefined],
    ["many unclosed literals", () => "<% `${ %>".repeat(MANY) + tail, undefined],
    ["many imports and throws", () => `<% ${'import a from "./a"; throw a;'.repeat(MANY)} %>`, undefined],
    ["many directives", () => '<%@ Import Namespace="a" %>'.repeat(MANY) + tail, undefined],
    ["many unclosed tags", () => long("<% "), catalogue.tagNotClosed.code],
    ["a long run of blanks", () => `${long(" ")}<%= ${long(" ")}1 %>${long(" ")}x`, undefined],
    [
      "a long run of blanks in a directive",
      () => `<%@ Import${long(" ")}a${long(" ")}b %>`,
      catalogue.badDirective.code,
    ],
    ["a long name of a directive", () => `<%@ ${long("a")} %>`, catalogue.badDirective.code],
  ])("lexing and emitting: %s", (_, text, code) => {
    let failure;
    try {
      emit(expand(wholeFile("/a.presharp", text()), () => {}));
    } catch (thrown) {
      failure = diagnosticOf(thrown).code;
    }
    expect(failure).toBe(code);
  });

  test("reporting many broken seals", async () => {
    const sealed = `${region.replace("TEMPLATE", "TEMPLATE_LIBRARY")}${start}${end.trimEnd()} (seal 00000000)\n`;
    const { diagnostics } = await transform(sealed.repeat(MANY / 10) + long("\n"), { format: "none" });
    expect(diagnostics.filter(({ code }) => code === catalogue.sealBroken.code)).toHaveLength(MANY / 10);
  });

  test("indenting a library region with many open blocks", () => {
    const text = `<% if (a) { %>${"x\n".repeat(MANY)}`.replace("{", "{".repeat(900)) + `<% ${"}".repeat(900)} %>`;
    expect(emitLibrary(expand(wholeFile("/a", text)), "w").length).toBeLessThan(text.length * 50);
  });
});
