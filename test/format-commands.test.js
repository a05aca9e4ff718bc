import fs from "node:fs";
import { expect, test } from "vitest";
import { lines, project } from "./support/project.js";

const SOURCE = lines("mine=0", "# PRESHARP_TEMPLATE", "# n=<%= 1 %>");
const READ = 'const text = require("fs").readFileSync(0, "utf8");';
const SPACES = `${READ} process.stdout.write(text.replace(/^(\\w+)=/gm, "$1 = "));`;
const withBlock = (row) => SOURCE + lines("# region PreSharp Generated", row, "# endregion PreSharp Generated");
const using = (script, files, command = "node tool.cjs --name={file}", config = {}) =>
  project({
    "presharp.config.json": JSON.stringify({ formatters: { "**/*.py": command }, ...config }),
    "tool.cjs": script,
    ...files,
  });

test("formats blocks and whole files that match, from whichever folder presharp runs in", () => {
  const folder = using(SPACES, { "sub/a.py": SOURCE, "sub/b.py.presharp": "b=1\n", "sub/c.txt.presharp": "c=1\n" });
  folder.exits(0, { cwd: folder.path("sub") });
  expect(["a.py", "b.py", "c.txt"].map((name) => folder.read(`sub/${name}`))).toEqual([
    withBlock("n = 1"),
    "b = 1\n",
    "c=1\n",
  ]);
  folder.exits(0, "--check");
  folder.exits(0, "--format", "none");
  expect(folder.read("sub/a.py")).toBe(withBlock("n=1"));
});

test("a file's name stays one argument, and plain text", () => {
  const name = "-a $& 'b' {file}; $(c).py";
  const folder = using(
    `${READ} console.log(JSON.stringify(process.argv.slice(2)))`,
    { [`${name}.presharp`]: "x" },
    'node tool.cjs {file} "a b"',
  );
  expect(JSON.parse(folder.generate().read(name))).toEqual([folder.path(name), "a b"]);
});

test.skipIf(process.platform === "win32")("finds the project's own programs, and sees one change", () => {
  const program = "node_modules/.bin/spacer";
  const folder = using("", { "a.py": SOURCE, [program]: `#!/usr/bin/env node\n${SPACES}` }, "spacer");
  fs.chmodSync(folder.path(program), 0o755);
  expect(folder.generate().read("a.py")).toBe(withBlock("n = 1"));
  folder.write({ [program]: folder.read(program).replace("$1 = ", "$1 := ") }).exits(1, "--check");
});

test.each([
  ['console.error("bad mood"); console.log("half"); process.exit(3)', /ended with status 3[^]*bad mood/],
  ["", /printed nothing/],
  ["process.stdout.write(Buffer.from([0xe9]))", /printed no UTF-8 text/],
  ["setInterval(() => {}, 1000)", /did not end within 3 s/],
  ["", /could not be started/, "no-such-program {file}"],
])("a failure changes no file (%#)", (script, message, command) => {
  const folder = using(script, { "a.py": withBlock("old"), "b.py.presharp": "b=1\n" }, command, { timeout: 3 });
  const output = folder.exits(2);
  expect(output).toContain("a.py:1:1: error PS7002");
  expect(output).toMatch(message);
  expect(folder.read("a.py")).toBe(withBlock("old"));
  expect(folder.exists("b.py")).toBe(false);
});

test("a command that drops the markers gets a warning, and loses nothing", () => {
  const folder = using(`${READ} process.stdout.write(text.replace(/^#.*\\n/gm, ""))`, { "a.py": SOURCE });
  expect(folder.exits(0)).toContain("warning PS7004");
  expect(folder.read("a.py")).toBe(withBlock("n=1"));
});
