import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { lines, packageRoot, project, region } from "./support/project.js";

const BODY = [
  "`${not} code` \\n \\ \"quotes\" 'too' */ <%% é 😀 \u2028",
  "<% const total: number = items.length %>",
  "<% [0].forEach(() => { %>",
  "  first",
  "<% }) %>",
  "<% for (const [index, item] of items.entries()) { %>",
  "<%   switch (index) { %>",
  "<%     case 0: %>",
  "<%= item %> of <%= total // all of them %> -%>",
  "<%       break %>",
  "<%     default: %>",
  "and <%= `two",
  "  lines ${item}` -%>",
  "<%   } %>",
  "<% } %>",
  "<% if (total > 5) { %>",
  "many",
  "<% } %>",
  "<% else { %>",
  "<% note(true) %>",
  "<% } %>",
  "<% function note(few: boolean): void { %>",
  "few: <%= few %>",
  "<% } %>",
];

test("a library region passes tsc --strict, and writes what its template would", () => {
  const library = region(...BODY).replace("PRESHARP_TEMPLATE", "PRESHARP_TEMPLATE_LIBRARY");
  const folder = project({
    "direct.txt.presharp": lines('<% const items = ["a", "b"] %>', ...BODY),
    "library.mts": lines(
      "function list(writer: { write(text: string): void }, items: string[]): void {",
      library.replace(/^(?=\/\/)/gm, "  ").trimEnd(),
      "}",
      'let text = "";',
      'list({ write: (piece) => void (text += piece) }, ["a", "b"]);',
      "console.log(JSON.stringify(text));",
    ),
  }).generate();
  const node = (...words) => execFileSync(process.execPath, words, { cwd: folder.dir, encoding: "utf8" });
  node(path.join(packageRoot, "node_modules/typescript/bin/tsc"), "--strict", "--target", "es2022", "library.mts");
  expect(JSON.parse(node("library.mjs"))).toBe(folder.read("direct.txt"));
  expect(folder.read("direct.txt")).toContain("a of 2 -%>\nand two\n  lines bfew: true\n");
});
