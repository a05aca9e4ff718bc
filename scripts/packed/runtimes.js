// Bun and Deno in place of Node.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { requireGenerated, SAMPLE } from "./sample.js";
import { installed, pathWith, read, shell, tarball, write } from "./support.js";

const CLI = "node_modules/presharp/bin/presharp.js";
const RUNTIMES = {
  Bun: { from: "bun@1", command: "bunx --bun presharp", script: "bun" },
  Deno: { from: "deno@2", command: "deno run -A npm:presharp", script: "deno run -A" },
};

const MORE = {
  "presharp.config.ts": `import { defineConfig } from "presharp";
export default defineConfig({ timeZone: "Asia/Tokyo", locale: "de-DE" });`,
  "where.txt.presharp": `<% import { versions } from "node:process" -%>
<%= "bun" in versions ? "Bun" : "deno" in versions ? "Deno" : "Node" %> <%= new Date(0).getHours() %> <%= (1.5).toLocaleString() %>`,
};
const FAILING = {
  "fails.ts": 'export function fail(): never {\n\n  throw new Error("No.");\n}\n',
  "fails.presharp": '<% import { fail } from "./fails.js" %>\n\n<% (() => fail())() %>',
  "loops.presharp": "<% for (;;); %>",
};

function tryRuntime(name, { from, command, script }) {
  const packages = Object.entries(SAMPLE["package.json"].devDependencies).map((each) => each.join("@"));
  const home = installed(tarball, ...packages);
  const folder = path.join(home, "..", `app-${name}`);
  fs.cpSync(home, folder, { recursive: true, verbatimSymlinks: true });
  write(folder, { ...SAMPLE, ...MORE });
  const run = (line, status) => shell(folder, line, { PATH: pathWith(from), DENO_NO_UPDATE_CHECK: "1" }, status);

  run(`${command} --check`, 1);
  run(command);
  requireGenerated(folder);
  assert.equal(read(folder, "where.txt"), `${name} 9 1,5`);
  run(`${command} add entities model --from schema.sql`);
  run(command);
  run(`${script} check.js`);
  assert.match(run(`node ${CLI} --check a.ts model`), /up to date/);

  assert.match(run(`${command} --typecheck`, 2), new RegExp(`error PS5008: .* cannot be used from ${name}`));
  if (name === "Deno") assert.match(run(`deno run -R ${CLI}`, 2), /^presharp: error PS5008: .*deno run -A\.\n$/);
  write(folder, FAILING);
  assert.match(run(`${command} fails.presharp`, 2), /^fails\.ts:3:\d+: error PS3001[^]*^fails\.presharp:3:\d+: note/m);
  assert.match(run(`${command} --timeout 1 loops.presharp`, 2), /error PS3003/);
}

export const runtimes = Object.entries(RUNTIMES).map(([name, each]) => [
  `${name} as the runtime`,
  () => tryRuntime(name, each),
]);
