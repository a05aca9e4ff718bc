// The oldest release of each formatter and bundler that the manual names, and of PGlite. .ci/databases has the drivers.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { installed, read, root, scratch, shell, tarball, write } from "./support.js";

const region = (code) => `// PRESHARP_TEMPLATE\n// ${code}\n`;

/** "1.6" in the manual means 1.6.0. */
function oldest(page, pattern) {
  const [, version] = pattern.exec(read(root, `docs/${page}.md`));
  return `${version}.0.0`.split(".").slice(0, 3).join(".");
}

/** A project with those packages, and a link to one install of presharp. */
function projectWith(packages, files) {
  const folder = fs.mkdtempSync(path.join(scratch, "oldest-"));
  write(folder, { "package.json": { private: true }, ...files });
  shell(folder, `npm install --save-dev --no-audit --no-fund ${packages.join(" ")}`);
  fs.symlinkSync(path.join(installed(tarball), "node_modules/presharp"), path.join(folder, "node_modules/presharp"));
  return folder;
}

const presharp = (folder, args = "") => shell(folder, `node node_modules/presharp/bin/presharp.js ${args}`);

/** Each config asks for single quotes. `check` is how the tool itself judges the result. */
const FORMATTERS = {
  Biome: {
    name: "@biomejs/biome",
    files: { "biome.json": { javascript: { formatter: { quoteStyle: "single" } } } },
    check: "biome format a.js",
  },
  Prettier: { name: "prettier", files: { ".prettierrc": { singleQuote: true } }, check: "prettier --check a.js" },
  oxfmt: { name: "oxfmt", files: { ".oxfmtrc.json": { singleQuote: true } }, check: "oxfmt --check a.js" },
  dprint: {
    name: "dprint",
    also: ["@dprint/typescript@0.86"],
    files: {
      "dprint.json": {
        typescript: { quoteStyle: "alwaysSingle" },
        plugins: ["./node_modules/@dprint/typescript/plugin.wasm"],
      },
    },
    check: "dprint check a.js",
  },
  ESLint: {
    name: "eslint",
    files: {
      ".eslintrc.json": { root: true, rules: { quotes: ["error", "single"], semi: "error" } },
      "presharp.config.json": { format: "eslint" },
    },
    check: "eslint a.js",
  },
};

function tryFormatter(title, { name, also = [], files, check }) {
  const version = oldest("formatters", new RegExp(`^\\| ${title} +\\| ([\\d.]+)`, "m"));
  const folder = projectWith([`${name}@${version}`, ...also], { ...files, "a.js": region('use("<%= 1 %>")') });
  presharp(folder);
  assert.match(read(folder, "a.js"), /^use\('1'\);$/m);
  shell(folder, `npx --no -- ${check}`);
  presharp(folder, "--check");
  return `${version} works`;
}

/** Each is the body of an async function, which builds main.js into dist/out.js and throws if the build fails. */
const BUNDLERS = {
  vite: `await require("vite").build({
    plugins, build: { lib: { entry: "main.js", formats: ["es"], fileName: () => "out.js" } },
  })`,
  rollup: `await (await require("rollup").rollup({ input: "main.js", plugins })).write({ file: "dist/out.js", format: "es" })`,
  esbuild: `await require("esbuild").build({ entryPoints: ["main.js"], bundle: true, outfile: "dist/out.js", plugins })`,
  webpack: `const config = { mode: "development", entry: "./main.js", output: { filename: "out.js" }, plugins };
    const stats = await require("node:util").promisify((done) => require("webpack")(config, done))();
    if (stats.hasErrors()) throw new Error(stats.toString())`,
};

function tryBundler(name, version = oldest("setup", new RegExp(`^\\| \`presharp/${name}\` +\\| ([\\d.]+)`, "m"))) {
  const folder = projectWith([`${name}@${version}`], {
    "main.js.presharp": 'import { word } from "./word.js";\nconsole.log(word);\n',
    "word.js": region('export const word = "tea<%= 1 + 1 %>";'),
    "build.cjs": `const plugins = [require("presharp/${name}")()];\n(async () => { ${BUNDLERS[name]} })();`,
  });
  // Early webpack hashes with MD4.
  const command = "node --openssl-legacy-provider build.cjs";
  shell(folder, command);
  assert.match(read(folder, "dist/out.js"), /tea2/);
  write(folder, { "word.js": `${region("<%= missing %>")}export const word = 1;\n` });
  assert.match(shell(folder, command, {}, 1), /PS3001.*missing is not defined/);
  return `${version} works`;
}

function tryPglite() {
  const version = oldest("models", /PGlite\s+([\d.]*\d)/);
  const folder = projectWith([`@electric-sql/pglite@${version}`], {
    "db/migrations/0001_teas.up.sql": `create extension if not exists "uuid-ossp";
      create table teas (id serial primary key, tags text[], code uuid default uuid_generate_v4());`,
  });
  presharp(folder, "add entities model --from db/migrations");
  presharp(folder);
  assert.match(read(folder, "model/entities/Tea.ts"), /tags: string\[\] \| null/);
  return `${version} works`;
}

export const oldestTools = [
  ...Object.entries(FORMATTERS).map(([title, tool]) => [`oldest ${title}`, () => tryFormatter(title, tool)]),
  ...Object.keys(BUNDLERS).map((name) => [`oldest ${name}`, () => tryBundler(name)]),
  // It has no `compiler.webpack`, like 4, and the watching of 5.
  ["oldest webpack 5", () => tryBundler("webpack", "5.0.0")],
  ["oldest PGlite", tryPglite],
];
