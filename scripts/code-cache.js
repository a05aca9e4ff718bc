// Runs the CLI on a small project, so that V8's cache holds the functions of an ordinary run. bin/start.js reads it.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

// The child is killed at the end of a run, so it saves its cache before each reply.
const RECORD = `
  const { record } = require(process.env.START);
  if (process.argv[2] === "child") {
    const fs = require("node:fs");
    const { writeSync } = fs;
    let save;
    fs.writeSync = (descriptor, ...rest) => (descriptor === 4 && save?.(), writeSync(descriptor, ...rest));
    save = record("child");
  } else {
    const processes = require("node:child_process");
    const { spawn } = processes;
    processes.spawn = (file, words, options) =>
      spawn(file, file === process.execPath ? [__filename, "child"] : words, options);
    process.on("exit", record("cli"));
  }`;

const region = (code) => `// PRESHARP_TEMPLATE\n// <% ${code} %>\n// a<%= \`\${n}\` %>\n`;
const BLOCK = "// #region PreSharp Generated\n// #endregion PreSharp Generated\n";
const PROJECT = {
  // Some package managers put the temporary folder inside the checkout, below its formatter's config and its .gitignore.
  "presharp.config.json": '{ "format": "none" }',
  "helper.ts": "export const n: number = 1;\n",
  "src/a.ts": `/* */\n${region('for (const i of [""]) {} const n: number = 1')}${BLOCK}`,
  "src/b.ts": region('import path from "node:path"; import { n } from "../helper.js"; path.join()'),
  "src/c.txt.presharp": '<% import { range } from "presharp/text" %><%= range(1)[0] %>',
  "record.cjs": RECORD,
};

const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

export function recordCodeCache(root) {
  for (const name of ["cli", "child"]) {
    const bundle = path.join(root, `dist/${name}.cjs`);
    fs.writeFileSync(bundle, fs.readFileSync(bundle, "utf8").replace(/[^\t\n -~]/g, escaped));
  }
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-build-"));
  try {
    fs.mkdirSync(path.join(folder, "src"));
    for (const [name, text] of Object.entries(PROJECT)) fs.writeFileSync(path.join(folder, name), text);
    // V8 refuses a cache that was made under other flags, and most runs have none.
    const env = { ...process.env, NODE_OPTIONS: "", START: path.join(root, "bin/start.js") };
    for (const words of [["src"], ["--check", "src"]]) {
      execFileSync(process.execPath, ["record.cjs", "--quiet", ...words], { cwd: folder, env, stdio: "inherit" });
    }
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
