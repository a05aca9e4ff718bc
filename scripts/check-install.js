// Runs each install command of the README and docs/setup.md in a project with old tools, and uses presharp there. Then
// weighs a plain install. Arguments select by name, as in `node scripts/check-install.js tarball pnpm` or `… size`.
// Git installs take HEAD.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const root = path.dirname(import.meta.dirname);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-install-"));
const tarball = path.join(scratch, "presharp.tgz");
const repository = path.join(scratch, "presharp.git");

/** The files of presharp and its dependencies together, in millions of bytes. */
const SIZE_LIMIT = 70;

const MANAGERS = {
  npm: { run: "npm run", exec: "npx --no --", node: "node", installsFromGit: true },
  pnpm: { from: "pnpm@10", run: "pnpm run", exec: "pnpm", node: "node", installsFromGit: true },
  "Yarn 1": { from: "yarn@1", run: "yarn run", exec: "yarn", node: "node" },
  "Yarn 4": { from: "@yarnpkg/cli-dist@4", run: "yarn run", exec: "yarn", node: "yarn node", installsFromGit: true },
  Bun: { from: "bun@1", run: "bun run", exec: "bun run", node: "node" },
};

const FILES = {
  ".gitignore": "node_modules\n.yarn\n.pnp.*\n",
  "package.json": JSON.stringify({
    name: "app",
    private: true,
    type: "module",
    scripts: { build: "tsc --strict --noEmit --module nodenext api.ts" },
    devDependencies: { typescript: "5.4.5", prettier: "2.8.8", rollup: "2.60.0", pg: "7.18.2" },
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
  "check.js": 'import { run } from "presharp";\nprocess.exitCode = (await run({ check: true })).exitCode;\n',
};

function shell(cwd, command, variables = {}) {
  // Under CI, Yarn and pnpm refuse to change a lock file.
  const env = { ...process.env, CI: "", GITHUB_ACTIONS: "", NO_COLOR: "1", ...variables };
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: "utf8" });
  assert.equal(status, 0, `${command}\n${stdout}${stderr}`);
  return stdout;
}

/** The folder that holds that package manager's command. */
function fetchManager(from) {
  const folder = path.join(scratch, from.replace(/\W/g, "-"));
  if (!fs.existsSync(folder)) shell(scratch, `npm install --no-audit --no-fund --prefix "${folder}" ${from}`);
  return path.join(folder, "node_modules/.bin");
}

function documentedInstalls() {
  const find = (page, pattern) => pattern.exec(fs.readFileSync(path.join(root, page), "utf8"))[1];
  return Object.entries(MANAGERS).flatMap(([name, manager]) => {
    const [program] = manager.run.split(" ");
    const commands = {
      "a tarball": find("README.md", new RegExp(`^(${program} .*presharp\\.tgz)$`, "m")),
      ...(manager.installsFromGit && { git: find("docs/setup.md", new RegExp(`^\\| ${name} +\\| \`(.*?)\``, "m")) }),
    };
    return Object.entries(commands).map(([source, command]) => ({ name: `${name} from ${source}`, manager, command }));
  });
}

function tryInstall({ manager, command }, commit) {
  const home = fs.mkdtempSync(path.join(scratch, "project-"));
  const folder = path.join(home, "app");
  fs.mkdirSync(path.join(folder, "vendor"), { recursive: true });
  for (const [file, content] of Object.entries(FILES)) fs.writeFileSync(path.join(folder, file), content);
  fs.copyFileSync(tarball, path.join(folder, "vendor/presharp.tgz"));
  const PATH = [manager.from && fetchManager(manager.from), process.env.PATH].filter(Boolean).join(path.delimiter);
  // Yarn 1 would take an earlier tarball of the same name from its cache.
  const variables = { PATH, ...(manager.from === "yarn@1" && { YARN_CACHE_FOLDER: path.join(home, "cache") }) };
  const local = pathToFileURL(repository).href;
  // Yarn 4 refuses a file: URL, so git is told to read the local repository in place of a web address.
  const url = manager.from?.includes("cli-dist") ? "https://localhost/tools/presharp.git" : local;
  const redirect = { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: `url.${local}.insteadOf`, GIT_CONFIG_VALUE_0: url };
  const run = (line) => shell(folder, line, { ...variables, ...redirect });

  run(command.replaceAll("<url>", url).replaceAll("<commit>", commit));
  assert.match(run(`${manager.exec} tsc --version`), /Version 5\.4\.5/);
  run(`${manager.exec} presharp init`);
  run(`${manager.run} build`);
  run(`${manager.exec} presharp add entities model --from schema.sql`);
  run(`${manager.exec} presharp --typecheck`);
  assert.match(run(`${manager.run} presharp:check`), /2 templates in 2 files: up to date/);
  run(`${manager.node} check.js`);
  assert.match(run(`git init --quiet && git add --all && ${manager.exec} presharp --staged`), /up to date/);
}

/** Installs presharp alone, and gives the size of what that brings. */
function weighPlainInstall() {
  const folder = fs.mkdtempSync(path.join(scratch, "plain-"));
  fs.writeFileSync(path.join(folder, "package.json"), '{ "private": true }');
  shell(folder, `npm install --no-audit --no-fund "${tarball}"`);
  const modules = path.join(folder, "node_modules");
  const sizes = new Map();
  for (const file of fs.readdirSync(modules, { recursive: true })) {
    const stats = fs.lstatSync(path.join(modules, file));
    const name = file.split(path.sep, file.startsWith("@") ? 2 : 1).join("/");
    if (stats.isFile()) sizes.set(name, (sizes.get(name) ?? 0) + stats.size / 1e6);
  }
  const total = [...sizes.values()].reduce((sum, size) => sum + size);
  const largest = [...sizes].toSorted(([, a], [, b]) => b - a).slice(0, 10);
  const list = largest.map(([name, size]) => `\n  ${size.toFixed(1)} MB  ${name}`).join("");
  assert.ok(
    total < SIZE_LIMIT,
    `It takes ${total.toFixed(1)} MB, and must stay under ${SIZE_LIMIT}. The largest:${list}`,
  );
  return `${total.toFixed(1)} MB, under ${SIZE_LIMIT}`;
}

/** Runs a check if the arguments select it, and reports what it gives or throws. */
function check(name, attempt) {
  if (!process.argv.slice(2).every((word) => name.includes(word))) return;
  try {
    console.log(`${name}: ${attempt()}`);
  } catch (thrown) {
    console.error(`${name}: FAILS\n${thrown.message}`);
    process.exitCode = 1;
  }
}

try {
  shell(root, `npm pack --pack-destination "${scratch}"`);
  fs.renameSync(path.join(scratch, fs.readdirSync(scratch)[0]), tarball);
  const commit = shell(root, "git rev-parse HEAD").trim();
  shell(root, `git clone --quiet --bare . "${repository}"`);

  for (const install of documentedInstalls()) {
    check(install.name, () => {
      tryInstall(install, commit);
      return "works";
    });
  }
  check("size of a plain install", weighPlainInstall);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
