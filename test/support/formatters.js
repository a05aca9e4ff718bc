import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { packageRoot, project } from "./project.js";

const OLD = "test/old-tools";

/** `from` is the folder whose node_modules has the package. */
const tool = ({
  name,
  packageName,
  program,
  config,
  check,
  write,
  from = "",
  label = from ? `old ${name}` : name,
  files = { [config]: "{}\n" },
  plugins = [],
}) => ({
  name,
  packageName,
  config,
  label,
  /** A project that installs and configures this formatter. */
  project(others) {
    const folder = project({ ...files, ...others }).install(...plugins);
    const link = folder.path(`node_modules/${packageName}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(packageRoot, from, "node_modules", packageName), link, "junction");
    return folder;
  },
  run(folder, ...args) {
    const script = path.join(packageRoot, from, "node_modules", packageName, program);
    const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
      cwd: folder.dir,
      encoding: "utf8",
    });
    expect(status, stdout + stderr).toBe(0);
  },
  check(folder, ...names) {
    this.run(folder, ...check, ...names);
  },
  write(folder, ...names) {
    this.run(folder, ...write, ...names);
  },
});

const PRETTIER = {
  name: "Prettier",
  packageName: "prettier",
  config: ".prettierrc",
  check: ["--check"],
  write: ["--write"],
};
export const prettier = tool({ ...PRETTIER, program: "bin/prettier.cjs" });
export const prettier2 = tool({ ...PRETTIER, program: "bin-prettier.js", from: OLD });

const BIOME = { name: "Biome", packageName: "@biomejs/biome", program: "bin/biome", config: "biome.json" };
const SORTING = { check: ["check", "--linter-enabled=false"], write: ["check", "--linter-enabled=false", "--write"] };
export const biome = tool({ ...BIOME, check: ["format"], write: ["format", "--write"] });
export const biomeCheck = tool({ ...BIOME, ...SORTING });
export const biome1Check = tool({ ...BIOME, ...SORTING, from: OLD });
export const earlyBiomeCheck = tool({
  ...BIOME,
  ...SORTING,
  write: [...SORTING.check, "--apply"],
  from: "test/older-tools",
  label: "Biome 1.6",
});

export const oxfmt = tool({
  name: "oxfmt",
  packageName: "oxfmt",
  program: "bin/oxfmt",
  files: { ".oxfmtrc.json": '{ "sortImports": {}, "ignorePatterns": ["left"] }' },
  check: ["--check"],
  write: [],
});

export const dprint = tool({
  name: "dprint",
  packageName: "dprint",
  program: "bin.cjs",
  files: {
    // By its real path, so that dprint compiles it once for all tests.
    "dprint.json": JSON.stringify({
      plugins: [path.join(packageRoot, "node_modules/@dprint/typescript/plugin.wasm")],
      excludes: ["left"],
    }),
  },
  check: ["check"],
  write: ["fmt"],
});

const rules = { "simple-import-sort/imports": 2, "simple-import-sort/exports": 2, semi: 2, "no-multi-spaces": 2 };
const ESLINT = {
  name: "ESLint",
  packageName: "eslint",
  program: "bin/eslint.js",
  check: [],
  write: ["--fix"],
  plugins: ["eslint-plugin-simple-import-sort"],
};
const optIn = { "presharp.config.json": '{ "format": "eslint" }' };
export const eslint = tool({
  ...ESLINT,
  files: {
    ...optIn,
    "eslint.config.mjs": `import sort from "eslint-plugin-simple-import-sort";
      export default [{ ignores: ["left"] }, { plugins: { "simple-import-sort": sort }, rules: ${JSON.stringify(rules)} }];`,
  },
});
export const eslint8 = tool({
  ...ESLINT,
  from: OLD,
  files: {
    ...optIn,
    ".eslintrc.json": JSON.stringify({
      root: true,
      parserOptions: { ecmaVersion: 2022, sourceType: "module" },
      ignorePatterns: ["left"],
      plugins: ["simple-import-sort"],
      rules,
    }),
  },
});

/** A text without its generated blocks, and without the blank lines above them. */
export const handWritten = (text) =>
  text.replace(/(\r?\n)+.*region PreSharp Generated[^]*?endregion PreSharp Generated.*/g, "");
