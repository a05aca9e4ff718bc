// The project that record.js gives to a release. Add to it what a new release can do.
import { lines, region } from "../support/project.js";

const LOOP = "<% for (const n of [1, 2]) { %>";
const led = (leader, text) => lines(...["PRESHARP_TEMPLATE", LOOP, text, "<% } %>"].map((row) => `${leader} ${row}`));
const enclosed = (open, close, text) => lines(`${open} PRESHARP_TEMPLATE`, LOOP, text, "<% } %>", close);

export const FILES = {
  "package.json": '{ "type": "module" }\n',
  "presharp.config.json": '{ "libraries": ["lib/library.ts"], "defines": { "name": "tea" }, "exclude": ["left"] }\n',
  "left/out.ts": region("<% broken( %>"),
  "lib/library.ts": "export const twice = (n: number) => n * 2;\n",
  "lib/names.ts": 'export const names = ["green tea", "oolong"];\n',
  "lib/_row.presharp": "row <%= params.n %>\n",
  "lib/_shared.presharp": "<% const shared = 7 %>\n",
  "data/a.json": '{ "n": 1 }',
  "data/a.yaml": "n: 2\n",
  "data/a.toml": "n = 3\n",
  "data/a.csv": 'n,text\n4,"a, b"\n',
  "data/a.xml": '<a n="5"><b>text</b></a>',
  "data/schema.sql": "create table teas (id integer primary key, name text not null, price real);",

  "styles/line.ts": led("//", "export const n<%= n %> = <%= n %>;"),
  "styles/crlf.ts": `\uFEFF${led("//", "export const é<%= n %> = 1;").replaceAll("\n", "\r\n")}`,
  "styles/block.ts": `class A {\n${enclosed("/*", "*/", "n<%= n %> = 0;").replace(/^(?=.)/gm, "  ")}}\n`,
  "styles/starred.ts": lines("/** PRESHARP_TEMPLATE", " * export const a = <%= 1 %>;", " */"),
  "styles/a.css": enclosed("/*", "*/", ".n<%= n %> {}"),
  "styles/a.tsx": `export const a = <p>\n${enclosed("{/*", "*/}", "<b><%= n %></b>")}</p>;\n`,
  "styles/a.md": enclosed("<!--", "-->", "- <%= n %>"),
  "styles/a.py": led("#", "n<%= n %> = 0"),
  "styles/a.sql": led("--", "select <%= n %>;"),
  "styles/a.ini": led(";", "n<%= n %>=0"),
  "sealed/a.ts": led("//", "export const n<%= n %> = 0;"),
  "sealed/indented.py": `if True:\r\n${led("    #", "n<%= n %> = 0").replaceAll("\n", "\r\n")}`,
  "library.ts": `export function greet(out: { write(text: string): void }, name: string) {\n${lines("  // PRESHARP_TEMPLATE_LIBRARY_out", "  // Hello, <%= name %>!")}}\n`,

  "tags.txt.presharp": lines(
    '<%@ CodeTemplate Language="C#" %>',
    '<%@ Import Namespace="./lib/names" %>',
    '<%@ Include Path="lib/_shared.presharp" %>',
    '<%@ Input Path="data/*.sql" %>',
    '<%@ Output Path="named.txt" %>',
    "<%-- a comment --%><%# another %>",
    '<%= names.join() %> <%- twice(shared) %> <%% %> <%= "%>" -%>',
    " <%= PreSharp.defines.name %> <%= PreSharp.file.endsWith('.presharp') %><% PreSharp.write(1n) %>",
    '  <%= "two\\nlines" %>',
    '<%= await PreSharp.render("lib/_row.presharp", { n: 1 }) %>',
    '<% PreSharp.warn("Careful.") %>',
  ),
  "data.txt.presharp": lines(
    '<% for (const file of PreSharp.glob(["data/*", "!data/*.sql"])) { %>',
    "<%= file %> <%= PreSharp.readText(file).length %> <%= JSON.stringify(PreSharp.readData(file)) %>",
    "<% } %>",
  ),
  "text.txt.presharp": lines(
    '<% import * as text from "presharp/text"; import { loadDatabase } from "presharp/models" %>',
    '<% for (const name of ["camelCase", "constantCase", "kebabCase", "pascalCase", "snakeCase", "identifier", "propertyKey", "docComment", "quote", "plural", "singular"]) { %>',
    '<%= name %>: <%= text[name]("green tea leaves") %>',
    "<% } %>",
    "<%= text.range(3).join() %>",
    '<% for (const { name, properties } of (await loadDatabase("data/schema.sql")).entities) { %>',
    '<%= name %>: <%= properties.map((each) => [each.name, each.type, each.nullable].join(" ")).join() %>',
    "<% } %>",
  ),
  "many/files.presharp": lines(
    "<% PreSharp.header(() => { %>",
    "// Top",
    "<% }); PreSharp.footer(() => { %>",
    "// Bottom",
    '<% }); PreSharp.setOutput("out/é one.ts") %>',
    "export const one = 1;",
    '<% PreSharp.withOutput("../two.ts", () => { %>',
    "export const two = 2;",
    "<% }) %>",
  ),
  "generator/a.presharp.ts": `${region('<%@ EntryPoint Statement="main()" %>')}
import { PreSharp } from "presharp/template";
function main(name = "User"): void {
  PreSharp.setOutput("user.ts");
  ${region("export class <%= name %> {}")}}
`,
};

/** The runs that make the stored project. */
export const RUNS = [[], ["--seal", "sealed"]];

/** Gives the JSON report a change and an error. */
export const EDITS = { "data/a.json": '{ "n": 9 }', "error.ts": region("<%= missing %>") };

const FOR_TEXT = {
  libraries: [],
  defines: { a: "b" },
  root: ".",
  seal: true,
  typecheck: false,
  format: "none",
  debug: false,
  timeout: 60,
  encoding: "windows-1252",
};
const FOR_FILES = { exclude: ["left"], makeWritable: "chmod u+w" };
const FOR_CALLS = { cwd: ".", config: "presharp.config.json", clean: false, force: false };

/** Every key with a value that it accepts. */
export const SETTINGS = {
  config: { ...FOR_TEXT, ...FOR_FILES, include: ["."], reporter: "pretty", quiet: true },
  run: { ...FOR_TEXT, ...FOR_FILES, ...FOR_CALLS, paths: ["."], check: true },
  transform: { ...FOR_TEXT, ...FOR_CALLS, file: "a.ts" },
  choices: { format: ["auto", "prettier", "biome", "none"], reporter: ["pretty", "json", "github"] },
};
