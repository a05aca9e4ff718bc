// Records what a release stores and offers: `node test/releases/record.js <its built checkout>`.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Project } from "../support/project.js";
import { EDITS, FILES, RUNS, SETTINGS } from "./sample.js";
import { surfaceOf } from "./surface.js";

const root = path.resolve(process.argv[2]);
const { version } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
const folder = new Project().write(FILES);

function presharp(expected, ...words) {
  const options = { cwd: folder.dir, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [path.join(root, "bin/presharp.js"), ...words],
    options,
  );
  assert.equal(status, expected, stdout + stderr);
  return stdout;
}

try {
  for (const words of RUNS) presharp(0, ...words);
  const names = fs.readdirSync(folder.dir, { recursive: true }).filter((name) => !name.startsWith("node_modules"));
  const files = names.filter((name) => fs.statSync(folder.path(name)).isFile()).sort();
  const stored = Object.fromEntries(files.map((name) => [name, folder.read(name)]));
  folder.write(EDITS);
  const report = JSON.parse(presharp(2, "--check", "--reporter", "json"));
  const record = {
    surface: surfaceOf(root),
    settings: SETTINGS,
    written: FILES,
    runs: RUNS,
    stored,
    edits: EDITS,
    report,
  };
  fs.writeFileSync(path.join(import.meta.dirname, `${version}.json`), `${JSON.stringify(record, null, 2)}\n`);
} finally {
  folder.remove();
}
