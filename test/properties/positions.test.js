import path from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { readSettings } from "../../src/config/nearest.ts";
import { catalogue } from "../../src/diagnostics/catalogue.ts";
import { Engine } from "../../src/engine/client.ts";
import { runPipeline } from "../../src/pipeline/run.ts";
import { project } from "../support/project.js";
import { check, commentLines, indent, lineEnd, oneOf, patience, soup, style } from "./check.js";

/** Stands before the character that the diagnostic must point at, and is taken out before the file is written. */
const HERE = "\uE000";
/** Becomes a name that is used nowhere else. */
const FRESH = "\uE001";

const CODE_FAULTS = [
  ["thrown", `${HERE}missing;`],
  ["thrown", `${HERE}missing(1);`],
  ["thrown", `const ${FRESH} = 1 + ${HERE}missing;`],
  ["thrown", `const ${FRESH}: Array<string> = ["é😀" as string, ${HERE}missing];`],
  ["thrown", `[][0].${HERE}name;`],
  ["thrown", `(null as any)!.${HERE}name;`],
  ["thrown", `"é"\n\t.${HERE}nothing();`],
  ["thrown", `JSON.${HERE}parse("{");`],
  ["thrown", `throw ${HERE}new Error("planted");`],
  ["thrown", `String(\`é\n\${${HERE}missing}\`);`],
  ["syntax", `const ${FRESH} = ${HERE};`],
  ["syntax", `let ${FRESH}: number = 1${HERE} 2;`],
  ["syntax", `String("😀" ${HERE}"é");`],
  ["syntax", `const ${HERE}= 1;`],
  ["syntax", `let twice = 1; let ${HERE}twice = 2;`],
  ["syntax", `String(${HERE}/(/);`],
  ["thrown", `String("${"é".repeat(1100)}") + ${HERE}missing;`],
  ["syntax", `String("${"é".repeat(1100)}", ${HERE}/(/);`],
  ["syntax", `String(${HERE}"open);\n`],
  ["syntax", `${HERE}break;`],
  ["syntax", `${HERE}with (Math) {}`],
];
const TEMPLATE_CODE_FAULTS = [
  ["thrown", `${HERE}throw "planted";`],
  ["thrown", `${HERE}throw (1 as number);`],
  ["thrown", `${HERE}throw { planted: true };`],
  ["failed", `PreSharp.${HERE}fail("planted");`],
  ["unreadable", `PreSharp.${HERE}readText("nowhere");`],
];
const TOP_LEVEL_FAULTS = [
  ["unresolvedImport", `${HERE}import "./nowhere";`],
  ["unresolvedImport", `import { ${HERE}nothing } from "presharp/text"; nothing();`],
  ["thrown", `await Promise.reject(${HERE}new Error("planted"));`],
];
const TAG_FAULTS = [
  ["tagNotClosed", `${HERE}<% String(1) <%= 1 %>`],
  ["tagNotClosed", `${HERE}<%= 1\n<% %>`],
  ["emptyValue", `${HERE}<%= \n %>`],
  ["badDirective", `<%@\n ${HERE}Inclde Path="x" %>`],
  ["badDirective", `<%@ Include ${HERE}Pth="x" %>`],
  ["unreadable", `${HERE}<%@ Include Path="nowhere" %>`],
  ["unbalancedBracket", `<% if (true${HERE}) %>`],
  ["unbalancedBracket", `<%= String${HERE}(1 %>`],
  ["unbalancedBracket", `<%= 1${HERE}] %>`],
  ["syntax", `<%= "é" ${HERE}1 %>`],
  ["badValue", `${HERE}<%= undefined %>`],
  ["badValue", `${HERE}<%=\n\t[1] as number[] %>`],
  ["thrown", `<%= ${HERE}missing %>`],
  ["thrown", `<%= "😀" +\n ${HERE}missing %>`],
];

const CODE = [
  " ",
  "\t",
  "\n",
  "\n\n  ",
  "// é\n",
  'String("é😀%>\u2028");',
  "String(`a\n\tb`);",
  "String(/%>/);",
  `const ${FRESH} = 1;`,
  `const ${FRESH}: Map<string,\n number> = new Map<string, number>();`,
  `type ${FRESH} = {\n\té: string\n};`,
  `interface ${FRESH} { a: 1 }`,
  `enum ${FRESH} { A, B }`,
  "void { throw (reason) {}, catch: 1 };",
];
const PLAIN_TEXT = [
  "a",
  "é😀",
  "日本",
  "\u2028",
  "\t",
  " ",
  "\n",
  "\n\n",
  "<%%",
  "%>",
  "'",
  "\\",
  "<%# é %>",
  "<%= 1 -%>\n",
];
const IMPORTS = [`import { quote as ${FRESH} } from "presharp/text";`, `import ${FRESH} from "node:path";`];

const code = soup(CODE, 4);
const topCode = soup([...CODE, "await 0;", ...IMPORTS], 4);
const around = (side, middle) => fc.tuple(side, middle, side).map(([a, [name, fault], b]) => [name, a + fault + b]);
const wrapped = (inner, ...wrappers) =>
  fc.tuple(inner, oneOf(...wrappers)).map(([[name, text], wrapper]) => [name, wrapper.replace("@", () => text)]);

const faultyCode = (faults) =>
  around(
    topCode,
    wrapped(
      around(code, oneOf(...faults)),
      "@",
      "if (true) { @ }",
      "[1].forEach((item: number): void => {\n@ });",
      "await (async <T,>(item: T) => { await item; @ })(1);",
      "await Promise.resolve().then(() => { @ });",
      `class ${FRESH} { constructor(private a = 1) { @ } static { new this(); } }`,
    ),
  );
const text = fc
  .array(
    fc.oneof(
      oneOf(...PLAIN_TEXT),
      oneOf(...PLAIN_TEXT),
      code.map((each) => `<% ${each} %>`),
    ),
    { maxLength: 5 },
  )
  .map((parts) => parts.join(""));
const faultyTemplate = around(
  text,
  fc.oneof(
    wrapped(faultyCode([...CODE_FAULTS, ...TEMPLATE_CODE_FAULTS]), "<% @ %>"),
    wrapped(
      around(text, oneOf(...TAG_FAULTS)),
      "@<% %>",
      "<% await 0 %>@<% %>",
      "<% for (const item of [1]) { %>\n@\n<% } %>",
      "<% [1].forEach((item: number) => { %>@<% }) %>",
    ),
    wrapped(around(topCode, oneOf(...TOP_LEVEL_FAULTS)), "<% @ %>"),
    around(text, oneOf(["unbalancedBracket", `<% if (true) ${HERE}{ %>`], ["unbalancedBracket", `<% ${HERE}} %>`])),
  ),
);

const inComment = (layout, template, marker) =>
  `x = "é😀";\n\n${commentLines(layout.style, layout.margin, `.${template}`.split("\n"), marker).join("\n")}\n`;
const layout = fc.record({ style, margin: indent, end: lineEnd, bom: oneOf("", "\uFEFF") });
/** Where the faulty text stands. The file that holds it comes first. */
const TEMPLATE_HOMES = {
  region: (fault, how) => ({ "a.ts": inComment(how, fault) }),
  templateFile: (fault) => ({ "a.txt.presharp": fault }),
  include: (fault, how) => ({
    "parts/_a.presharp": fault,
    "a.ts": inComment(how, '<%@ Include Path="parts/_a.presharp" %>'),
  }),
  render: (fault) => ({ "_a.presharp": fault, "a.txt.presharp": 'é\n<%= await PreSharp.render("_a.presharp") %>' }),
};
const CODE_HOMES = {
  helper: (fault, how) => ({ "helper.ts": `export {};${fault}`, "a.ts": inComment(how, '<% import "./helper" %>') }),
  generator(fault, { style, margin }) {
    const entryPoint = commentLines(style, margin, ['<%@ EntryPoint Statement="String()" %>']);
    return { "a.presharp.ts": [...entryPoint, "", fault].join("\n") };
  },
};

const engine = new Engine();
afterAll(() => engine.close());

async function expectReported(folder, name, files, { end, bom }) {
  let names = 0;
  const texts = Object.entries(files).map(([file, each]) => [file, each.replaceAll(FRESH, () => `name${names++}`)]);
  const [[file, planted]] = texts;
  const above = planted.slice(0, planted.indexOf(HERE)).split("\n");
  for (const [each, content] of texts) folder.write({ [each]: bom + content.replace(HERE, "").replaceAll("\n", end) });

  const options = { cwd: folder.dir, paths: [texts.at(-1)[0]], check: true, format: "none" };
  const { diagnostics } = await runPipeline(await readSettings(options, engine), engine);
  const location = { file: folder.path(file), line: above.length, column: above.at(-1).length + 1 };
  const placed = (code, { file, line, column }) => `${code} ${path.basename(file)}:${line}:${column}`;
  expect(
    diagnostics.map((each) => placed(each.code, each.location)).join(),
    `${diagnostics[0]?.message}\n${planted.replace(HERE, "▸")}\n`,
  ).toBe(placed(catalogue[name].code, location));
}

test.each(Object.keys(TEMPLATE_HOMES))("an error is reported where it was planted: %s", patience, (home) => {
  const folder = project();
  return check(fc.tuple(faultyTemplate, layout), 120, ([[name, fault], how]) =>
    expectReported(folder, name, TEMPLATE_HOMES[home](fault, how), how),
  );
});

test.each(Object.keys(CODE_HOMES))("an error is reported where it was planted: %s", patience, (home) => {
  const folder = project();
  return check(fc.tuple(faultyCode(CODE_FAULTS), layout), 100, ([[name, fault], how]) =>
    expectReported(folder, name, CODE_HOMES[home](fault, how), how),
  );
});

test("an error is reported where it was planted: library region", patience, () => {
  const folder = project();
  const isStatic = ([name]) => !/thrown|badValue/.test(name);
  const inTag = wrapped(around(code, oneOf(...CODE_FAULTS.filter(isStatic).slice(0, 4))), "<% @ %>");
  const faults = around(text, fc.oneof(inTag, wrapped(oneOf(...TAG_FAULTS.filter(isStatic)), "@<% %>")));
  return check(fc.tuple(faults, layout), 200, ([[name, fault], how]) =>
    expectReported(folder, name, { "a.ts": inComment(how, fault, "PRESHARP_TEMPLATE_LIBRARY") }, how),
  );
});
