// Installs presharp outside the checkout, from `npm pack` and from git, and uses it there as the README says.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const root = path.dirname(import.meta.dirname);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-install-"));
const run = (cwd, program, ...words) =>
  execFileSync(program, words, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

const FILES = {
  "package.json": JSON.stringify({
    type: "module",
    scripts: { build: "tsc --strict --noEmit --module nodenext api.ts" },
  }),
  "schema.sql": "create table teas (id integer primary key, name text not null);",
  "a.ts": `// PRESHARP_TEMPLATE
// <% import { pascalCase } from "presharp/text"; import { loadDatabase } from "presharp/models" %>
// export type <%= pascalCase((await loadDatabase("schema.sql")).entities[0].name as string) %> = 1;
`,
  "api.ts": `import { defineConfig, run } from "presharp";
import "presharp/models";
import { PreSharp } from "presharp/template";
import "presharp/text";
import type { Teas } from "./a.js";
export const uses = [defineConfig({ seal: true }), run({ check: true }), PreSharp.file, 1 satisfies Teas];
`,
};

function tryInstall(name, source) {
  const folder = path.join(scratch, name);
  fs.mkdirSync(folder);
  for (const [file, content] of Object.entries(FILES)) fs.writeFileSync(path.join(folder, file), content);
  run(folder, "npm", "install", "--save-dev", "--no-audit", "--no-fund", "--loglevel", "error", source);
  run(folder, "npx", "--no", "--", "presharp", "init");
  run(folder, "npm", "run", "build");
  run(folder, "npx", "--no", "--", "presharp", "add", "entities", "model", "--from", "schema.sql");
  run(folder, "npx", "--no", "--", "presharp", "--typecheck");
  assert.match(run(folder, "npm", "run", "presharp:check"), /2 templates in 2 files: up to date/);
  const viaApi = 'import { run } from "presharp"; console.log((await run({ check: true })).exitCode)';
  assert.equal(run(folder, process.execPath, "--input-type=module", "--eval", viaApi).trim(), "0");
  console.log(`presharp works when installed from ${name}.`);
}

try {
  run(root, "npm", "pack", "--loglevel", "error", "--pack-destination", scratch);
  tryInstall("a tarball", path.join(scratch, fs.readdirSync(scratch)[0]));
  tryInstall("git", `git+${pathToFileURL(root).href}#${run(root, "git", "rev-parse", "HEAD").trim()}`);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
