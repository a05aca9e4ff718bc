import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { check, lines, region } from "./support.js";

/** What npm itself writes its shims with. */
const writeShim = createRequire(path.join(process.execPath, "../node_modules/npm/package.json"))("cmd-shim");

const WORDS = [
  "a b",
  "a&b",
  "| more",
  "<x>",
  "^x",
  "!PATH!",
  '" & echo x > made & "',
  "it's",
  "(",
  "a\\",
  'a\\"',
  "",
  "é日本",
];
const ECHO = "#!/usr/bin/env node\nconsole.log(JSON.stringify(process.argv.slice(2)))";
const BATCH = '@echo off\r\nset MODE=own\r\nnode "%~dp0echo.cjs" %*\r\n';
const exec = (command, words) => `<%= PreSharp.presets.exec(${JSON.stringify(command)}, ${JSON.stringify(words)}) %>`;

function installTool(project, name, code) {
  const script = `node_modules/${name}/cli.cjs`;
  return writeShim(project.write({ [script]: code }).path(script), project.path(`node_modules/.bin/${name}`));
}

check("exec finds shims, batch files and scripts, and arguments stay text", async (project) => {
  const harder = [...WORDS, "%PATH%", "100%", "two\nlines\r\n", "x".repeat(9000)];
  await installTool(project, "tool", ECHO);
  project.write({
    "docs/tool.js": "not to be opened",
    "docs/echo.cjs": ECHO,
    "docs/own.cmd": BATCH,
    "docs/shim.txt.presharp": exec("tool", harder),
    "docs/path.txt.presharp": exec("../node_modules/.bin/tool", harder),
    "docs/script.txt.presharp": exec("./echo.cjs", harder),
    "docs/batch.txt.presharp": exec("own", WORDS),
    "docs/npm.txt.presharp": exec("npm", ["--version"]),
  });
  project.exits(0);
  for (const name of ["shim", "path", "script"]) assert.deepEqual(JSON.parse(project.read(`docs/${name}.txt`)), harder);
  assert.deepEqual(JSON.parse(project.read("docs/batch.txt")), WORDS);
  assert.match(project.read("docs/npm.txt"), /^\d+\.\d+\.\d+$/m);
  assert.ok(!project.files().includes("docs/made"));
});

check("a batch file gets %PATH% as text", (project) => {
  project.write({ "echo.cjs": ECHO, "own.cmd": BATCH, "a.txt.presharp": exec("own", ["%PATH%"]) }).exits(0);
  assert.deepEqual(JSON.parse(project.read("a.txt")), ["%PATH%"]);
});

check("a command that cannot start says why", async (project) => {
  await installTool(project, "failing", "#!/usr/bin/env node\nprocess.exit(3)");
  project.write({
    "own.cmd": BATCH,
    "a.txt.presharp": exec("own", ["two\nlines"]),
    "b.txt.presharp": exec("no-such-tool", []),
    "c.txt.presharp": exec("failing", []),
  });
  const printed = project.exits(2);
  assert.match(printed, /own "two\\nlines" could not be started \(a batch file takes no argument with a line break\)/);
  assert.match(printed, /no-such-tool was not found/);
  assert.match(printed, /failing ended with status 3/);
});

check("a formatter command and --make-writable find shims, and get the path as text", async (project) => {
  const shebang = "#!/usr/bin/env node";
  const stamp = 'const { readFileSync } = require("fs"), { basename } = require("path");';
  const replace = 'process.stdout.write(readFileSync(0, "utf8").replace(/^NAME$/m, () => basename(process.argv[2])));';
  await installTool(project, "stamp", lines(shebang, stamp, replace));
  await installTool(project, "unlock", lines(shebang, 'require("fs").chmodSync(process.argv[2], 0o666);'));
  const name = "a & b %PATH% ^.ts";
  const config = { formatters: { "*.ts": "stamp {file}" }, makeWritable: "unlock" };
  project.write({ "presharp.config.json": JSON.stringify(config), [name]: region("NAME") });
  fs.chmodSync(project.path(name), 0o444);
  project.exits(0);
  assert.equal(project.blockOf(name), `${name}\n`);
});
