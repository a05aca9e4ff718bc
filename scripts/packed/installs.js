// Each install command of the README and docs/setup.md, and the size of a plain install. Git installs take HEAD.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { requireGenerated, SAMPLE } from "./sample.js";
import { installed, pathWith, read, root, scratch, shell, tarball, write } from "./support.js";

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

/** What needs the types of another package, and what needs the dependencies that are ES modules. */
const TYPED = {
  "tin.txt.presharp": `<% import { loadTypes } from "presharp/models" -%>
<%= (await loadTypes("helper.ts")).entities.map((each) => each.properties.map(({ name }) => name)).join() %>`,
  "toc.md":
    "<!-- PRESHARP_TEMPLATE <%= PreSharp.presets.toc() + PreSharp.presets.table([{ a: '&茶' }]) %> -->\n\n## A &amp; B\n",
  "wrong.txt.presharp": '<% import { Name } from "./helper.js"; const n: number = Name.parse("") %>',
};

function documentedInstalls() {
  const find = (page, pattern) => pattern.exec(read(root, page))[1];
  return Object.entries(MANAGERS).flatMap(([name, manager]) => {
    const [program] = manager.run.split(" ");
    const commands = {
      "a tarball": find("README.md", new RegExp(`^(${program} .*presharp\\.tgz)$`, "m")),
      ...(manager.installsFromGit && { git: find("docs/setup.md", new RegExp(`^\\| ${name} +\\| \`(.*?)\``, "m")) }),
    };
    return Object.entries(commands).map(([source, command]) => ({ name: `${name} from ${source}`, manager, command }));
  });
}

function tryInstall({ manager, command }) {
  const home = fs.mkdtempSync(path.join(scratch, "project-"));
  const folder = write(path.join(home, "app"), SAMPLE);
  fs.cpSync(tarball, path.join(folder, "vendor/presharp.tgz"));
  if (!fs.existsSync(repository)) shell(root, `git clone --quiet --bare . "${repository}"`);
  const isPlugAndPlay = manager === MANAGERS["Yarn 4"];
  const local = pathToFileURL(repository).href;
  // Yarn 4 refuses a file: URL, so git is told to read the local repository in place of a web address.
  const url = isPlugAndPlay ? "https://localhost/tools/presharp.git" : local;
  const variables = {
    ...(manager.from && { PATH: pathWith(manager.from) }),
    // Yarn 1 would take an earlier tarball of the same name from its cache.
    ...(manager.from === "yarn@1" && { YARN_CACHE_FOLDER: path.join(home, "cache") }),
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: `url.${local}.insteadOf`,
    GIT_CONFIG_VALUE_0: url,
  };
  const run = (line, status) => shell(folder, line, variables, status);

  run(command.replaceAll("<url>", url).replaceAll("<commit>", shell(root, "git rev-parse HEAD").trim()));
  assert.match(run(`${manager.exec} tsc --version`), /Version 5\.4\.5/);
  run(`${manager.exec} presharp init`);
  run(`${manager.run} build`);
  requireGenerated(folder);

  run(`${manager.exec} presharp add entities model --from schema.sql`);
  write(folder, TYPED);
  const errors = run(`${manager.exec} presharp --typecheck`, 2).match(/^.* error PS.*/gm);
  assert.match(String(errors), /^wrong\.txt\.presharp:1:\d+: error PS8001: [^,]*'string' is not assignable[^,]*$/);
  fs.rmSync(path.join(folder, "wrong.txt.presharp"));
  run(`${manager.exec} presharp`);
  assert.equal(read(folder, "tin.txt"), "grams");

  assert.match(run(`${manager.run} presharp:check`), /4 templates in 4 files: up to date/);
  run(`${manager.node} check.js`);
  assert.match(run(`git init --quiet && git add --all && ${manager.exec} presharp --staged`), /up to date/);
  write(folder, { "schema.sql": "create table pots (id integer primary key);" });
  assert.doesNotMatch(run(`git add --all && ${manager.exec} presharp --staged`, 1), /warning/);
  assert.equal(fs.existsSync(path.join(folder, "node_modules")), !isPlugAndPlay);
}

/** Installs presharp alone, and gives the size of what that brings. */
function weighPlainInstall() {
  const modules = path.join(installed(tarball), "node_modules");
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

export const installs = [
  ...documentedInstalls().map((install) => [install.name, () => tryInstall(install)]),
  ["size of a plain install", weighPlainInstall],
];
