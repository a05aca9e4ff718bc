import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../dist/index.js";
import { sabotaged } from "./faults/support.js";
import { biome, prettier } from "./support/formatters.js";
import { project, region } from "./support/project.js";

const RAW = "if(a){b='b'}";
const DOUBLE = 'b = "b";';
const SINGLE = "b = 'b';";
const source = region(RAW);
const json = JSON.stringify;
const BIOME_SINGLE = { javascript: { formatter: { quoteStyle: "single" } } };

/** What a file's block holds, in short: the raw text, or the line with the assignment. */
const styleOf = (folder, name = "a.ts") => /Generated\n(?:if \(a\) \{\n)?(.*)/.exec(folder.read(name))[1];
const generated = (folder, ...args) => styleOf(folder.generate(...args)).trim();

describe("auto", () => {
  test.each([
    [".prettierrc", "singleQuote: true"],
    [".prettierrc.json5", "{ singleQuote: true }"],
    [".prettierrc.yml", "singleQuote: true"],
    [".prettierrc.toml", "singleQuote = true"],
    [".prettierrc.cjs", "module.exports = { singleQuote: true }"],
    ["prettier.config.mjs", "export default { singleQuote: true }"],
    ["package.json", json({ prettier: { singleQuote: true } })],
    ["package.yaml", "prettier:\n  singleQuote: true\n"],
    ["biome.jsonc", `// A comment\n${json(BIOME_SINGLE)}`],
    [".biome.json", json(BIOME_SINGLE)],
  ])("follows %s", (name, content) => {
    const folder = project({ [name]: content, "a.ts": source }).install("prettier", "@biomejs/biome");
    expect(generated(folder)).toBe(SINGLE);
  });

  test("leaves a formatter with no config alone, with a warning, until it is named", () => {
    const manifest = json({ devDependencies: { prettier: "3" } });
    const folder = project({ "package.json": manifest, "a.ts": source }).install("prettier", "@biomejs/biome");
    expect(folder.exits(0)).toContain("a.ts:1:1: warning PS7005: Prettier would change");
    expect(styleOf(folder)).toBe(RAW);
    expect(styleOf(folder.generate("--format", "prettier"))).toBe(`  ${DOUBLE}`);
    expect(styleOf(folder.generate("--format", "biome"))).toBe(`\t${DOUBLE}`);
  });

  test("does not look above the repository", () => {
    const folder = prettier.project({ "repo/.git/HEAD": "", "repo/a.ts": source });
    folder.exits(0, { cwd: folder.path("repo") });
    expect(styleOf(folder, "repo/a.ts")).toBe(RAW);
  });

  test.each([prettier, biome])("needs $name only where package.json lists it", (tool) => {
    const folder = project({ [tool.config]: "{}", "a.ts": source });
    expect(generated(folder)).toBe(RAW);
    expect(folder.exits(2, "--format", tool.name.toLowerCase())).toContain(`--save-dev ${tool.packageName}`);

    folder.write({ "package.json": json({ devDependencies: { [tool.packageName]: "*" } }, null, 2), "b.ts": source });
    const output = folder.exits(2);
    expect(output.match(/^.*PS7001.*?,/gm)).toEqual([
      `package.json:3:5: error PS7001: ${tool.name} is listed here but is not installed,`,
    ]);
    expect(folder.read("b.ts")).toBe(source);
    folder.exits(0, "--format", "none");
    folder.exits(0, "--clean");
  });

  test("with both, prefers the nearer config, then Biome, and offers Prettier what Biome leaves", () => {
    const folder = project({
      "biome.json": json({ files: { includes: ["**", "!left"] } }),
      ".prettierrc": "tabWidth: 3",
      "near/.prettierrc": "tabWidth: 5",
      ...Object.fromEntries(["a.ts", "left/a.ts", "near/a.ts"].map((name) => [name, source])),
      "neat.ts.presharp": "if (a) {\n\tb;\n}\n",
    });
    folder.install("prettier", "@biomejs/biome").generate();
    expect(styleOf(folder)).toBe(`\t${DOUBLE}`);
    expect(folder.read("neat.ts")).toBe("if (a) {\n\tb;\n}\n");
    expect(styleOf(folder, "left/a.ts")).toBe(`   ${DOUBLE}`);
    expect(styleOf(folder, "near/a.ts")).toBe(`     ${DOUBLE}`);

    folder.write({ "biome.json": json({ formatter: { enabled: false } }) });
    expect(styleOf(folder.generate())).toBe(`   ${DOUBLE}`);
  });

  test.each([
    [prettier, '{ "tabWidth": "wide" }', "tabWidth"],
    [prettier, '{ "plugins": ["no-such-plugin"] }', "no-such-plugin"],
    [prettier, "{ a: [", ".prettierrc"],
    [biome, '{ "unheardOf": 1 }', "unheardOf"],
  ])("reports a broken config once, and writes nothing (%#)", (tool, config, word) => {
    const folder = tool.project({ [tool.config]: config, "a.ts": source, "b.ts": source });
    const output = folder.exits(2);
    expect(output.match(/^.*error PS\d+/gm)).toEqual([`${tool.config}:1:1: error PS7002`]);
    expect(output.split("It says:")[1]).toContain(word);
    expect(output).not.toContain("presharp-biome-");
    expect(folder.read("a.ts")).toBe(source);
  });
});

describe("Prettier", () => {
  test("follows overrides, .editorconfig and ignore files, from whichever folder presharp runs in", () => {
    const names = ["app/a.ts", "app/single.ts", "app/skip/a.ts", "app/own.ts", "app/built.ts"];
    const folder = prettier.project({
      ".prettierrc": json({ overrides: [{ files: "single.ts", options: { singleQuote: true } }] }),
      ".editorconfig": "[*]\nindent_style = tab\n",
      ".prettierignore": "app/skip\n",
      ".gitignore": "built.ts\n",
      "app/package.json": "{}",
      "app/.prettierignore": "/own.ts\n",
      ...Object.fromEntries(names.map((name) => [name, source])),
    });
    folder.exits(0, ".", "built.ts", { cwd: folder.path("app") });
    expect(names.map((name) => styleOf(folder, name))).toEqual([`\t${DOUBLE}`, `\t${SINGLE}`, RAW, RAW, RAW]);
  });

  test("follows an ignore file that the same run generates", () => {
    const folder = prettier.project({ ".prettierignore": "# PRESHARP_TEMPLATE\n# a.ts\n", "a.ts": source });
    expect(generated(folder)).toBe(RAW);
  });

  test("is the copy of the file's own package, with that package's plugins", () => {
    const folder = project({
      "app/.prettierrc": "plugins: [prettier-plugin-shout]",
      "app/node_modules/prettier-plugin-shout/package.json": json({ type: "module", exports: { import: "./a.js" } }),
      "app/node_modules/prettier-plugin-shout/a.js": `
        console.log("noise");
        export const languages = [{ name: "shout", extensions: [".shout"], parsers: ["shout"] }];
        export const parsers = { shout: { parse: (text) => ({ text }), astFormat: "shout", locStart: () => 0, locEnd: () => 0 } };
        export const printers = { shout: { print: ({ node }) => node.text.toUpperCase() } };`,
      "app/a.shout.presharp": "hello\n",
    });
    fs.symlinkSync(
      fs.realpathSync(prettier.project().path("node_modules/prettier")),
      folder.path("app/node_modules/prettier"),
      "junction",
    );
    expect(folder.run("--stdout", "app/a.shout.presharp")).toMatchObject({ stdout: "HELLO\n", stderr: "noise\n" });
  });

  test("that ends its process is an error", () => {
    const folder = project({ ".prettierrc.cjs": "process.exit(7)", "a.ts": source }).install("prettier");
    expect(folder.exits(2)).toMatch(/PS7002[^]*exit status 7/);
  });
});

test("Biome follows extends, nested configs, overrides, .editorconfig and what it is to ignore", () => {
  const names = ["a.ts", "nested/a.ts", "wide/a.ts", "out/a.ts", "built.ts"];
  const folder = biome.project({
    "biome.json": json({
      extends: ["configs/base.json", "@acme/style/biome"],
      vcs: { enabled: true, clientKind: "git", useIgnoreFile: true },
      files: { includes: ["**", "!out"] },
      overrides: [{ includes: ["wide/**"], formatter: { indentWidth: 6 } }],
    }),
    "configs/base.json": json({ formatter: { useEditorconfig: true } }),
    "node_modules/@acme/style/package.json": json({ name: "@acme/style", exports: { "./biome": "./shared.json" } }),
    "node_modules/@acme/style/shared.json": json(BIOME_SINGLE),
    ".editorconfig": "[*]\nindent_style = space\nindent_size = 3\n",
    ".gitignore": "built.ts\nnode_modules\n",
    "nested/biome.json": json({ extends: "//", javascript: { formatter: { semicolons: "asNeeded" } } }),
    ...Object.fromEntries(names.map((name) => [name, source])),
  });
  folder.generate(".", "built.ts");
  expect(names.map((name) => styleOf(folder, name))).toEqual([
    `   ${SINGLE}`,
    "   b = 'b'",
    `      ${SINGLE}`,
    RAW,
    RAW,
  ]);
  biome.check(folder, ...names);
});

test("Biome gets what linked packages hold and pass on, and needs no link of its own", () => {
  const pattern = '`console.log($a)` as $call where { register_diagnostic(span=$call, message="no") }';
  const store = "node_modules/.pnpm/style/node_modules";
  const manifest = (name) => json({ name, exports: { biome: "./biome-manifest.json", default: "./index.js" } });
  const folder = biome.project({
    "biome.json": json({ extends: ["style/configs/quotes", "house/biome"], plugins: ["style/quiet"] }),
    [`${store}/style/package.json`]: manifest("style"),
    [`${store}/style/biome-manifest.json`]: json({
      version: 1,
      configs: ["base/configs/quotes"],
      plugins: { rules: [{ quiet: "./rules/quiet.grit" }] },
    }),
    [`${store}/style/rules/quiet.grit`]: pattern,
    [`${store}/base/package.json`]: manifest("base"),
    [`${store}/base/biome-manifest.json`]: json({ version: 1, configs: [{ quotes: "./deep/quotes.json" }] }),
    [`${store}/base/deep/quotes.json`]: json(BIOME_SINGLE),
    "packages/house/package.json": json({
      name: "house",
      exports: { "./biome": { biome: "./a.json", default: "./a.js" } },
    }),
    "packages/house/a.js": "",
    "packages/house/a.json": json({
      formatter: { indentStyle: "space", indentWidth: 5 },
      plugins: ["./node_modules/lints/a.grit"],
    }),
    "node_modules/lints/a.grit": pattern,
    "a.ts": source,
  });
  fs.symlinkSync(folder.path(`${store}/style`), folder.path("node_modules/style"), "junction");
  fs.symlinkSync(folder.path("packages/house"), folder.path("node_modules/house"), "junction");
  folder.exits(0, sabotaged({ calls: ["symlinkSync", "linkSync"], code: "ENOTSUP", times: 100 }));
  expect(styleOf(folder)).toBe(`     ${SINGLE}`);
  biome.check(folder, "a.ts");
});

describe("the cache", () => {
  const CACHE = "node_modules/.cache/presharp/format";
  const entries = (folder) => fs.readdirSync(folder.path(CACHE)).map((name) => `${CACHE}/${name}`);

  test("spares a run with nothing to do from loading Prettier", () => {
    const folder = project({
      ".prettierrc.cjs": 'console.error("loaded"); module.exports = {}',
      "a.ts": source,
      "b.md": "<!-- PRESHARP_TEMPLATE\n* a\n-->\n",
      "c.ts.presharp": RAW,
      "d.unknown.presharp": RAW,
    }).install("prettier");
    expect(folder.exits(0, "--seal")).toContain("loaded");
    expect(folder.exits(0, "--check")).not.toContain("loaded");
  });

  test("spares a run with nothing to do from starting Biome, whose copies are removed", () => {
    const folder = biome.project({ "a.ts": source, "tmp/kept": "" });
    folder.exits(0, { env: { TMPDIR: folder.path("tmp") } });
    expect(fs.readdirSync(folder.path("tmp"))).toEqual(["kept"]);
    const withNoRoom = { env: { TMPDIR: folder.path("missing") } };
    folder.exits(0, "--check", withNoRoom);
    expect(folder.write({ "a.ts": region("other") }).exits(2, withNoRoom)).toContain("PS7002");
  });

  test("changes no result when it is damaged, deleted or cannot be written", () => {
    const folder = prettier.project({ "a.ts": source }).generate();
    const [entry] = entries(folder);
    for (const content of [folder.read(entry).replaceAll('b = \\"b', 'c = \\"c'), "", "\0{"]) {
      expect(content).not.toBe(folder.read(entry));
      folder.write({ [entry]: content }).exits(0, "--check");
    }
    fs.rmSync(folder.path("node_modules/.cache"), { recursive: true });
    folder.write({ "node_modules/.cache": "a file in the way" });
    expect(folder.exits(0, "--check")).not.toContain("warning");
  });

  test("is bounded", () => {
    const folder = prettier.project({ "a.ts": source, [`${CACHE}/old`]: "" });
    fs.truncateSync(folder.path(`${CACHE}/old`), 200 * 1024 * 1024);
    fs.utimesSync(folder.path(`${CACHE}/old`), 1, 1);
    folder.generate();
    expect(entries(folder)).toHaveLength(1);
    expect(folder.exists(`${CACHE}/old`)).toBe(false);
  });

  test("serves runs that go on at once", async () => {
    const folder = prettier.project({ "a.ts": source }).generate();
    fs.rmSync(folder.path(CACHE), { recursive: true });
    const statuses = [1, 2, 3].map(() => new Promise((resolve) => folder.start("--check").on("close", resolve)));
    expect(await Promise.all(statuses)).toEqual([0, 0, 0]);
    expect(entries(folder)).toHaveLength(1);
  });

  const shared = { "node_modules/house-style/package.json": json({ main: "main.js" }) };
  test.each([
    ["the config", { ".prettierrc": "{}" }, ".prettierrc", "singleQuote: true"],
    ["a nearer config", { "../.prettierrc": "{}" }, ".prettierrc", "singleQuote: true"],
    [".editorconfig", { ".prettierrc": "{}" }, ".editorconfig", "[*]\nindent_style = tab"],
    ["the ignore file", { ".prettierrc": "{}" }, ".prettierignore", "a.ts"],
    [
      "a module that the config imports",
      { "prettier.config.mjs": 'export { default } from "./style.mjs"', "style.mjs": "export default {}" },
      "style.mjs",
      "export default { singleQuote: true }",
    ],
    [
      "a shared config",
      { "package.json": json({ prettier: "house-style" }), ...shared, "node_modules/house-style/main.js": "" },
      "node_modules/house-style/main.js",
      "exports.singleQuote = true",
    ],
    [
      "a package that Biome extends",
      { "biome.json": json({ extends: ["house-style/a.json"] }), ...shared, "node_modules/house-style/a.json": "{}" },
      "node_modules/house-style/a.json",
      json(BIOME_SINGLE),
    ],
    [
      "what Biome extends",
      { "biome.json": json({ extends: ["../base.json"] }), "../base.json": "{}" },
      "../base.json",
      json(BIOME_SINGLE),
    ],
  ])("and a process that lives on both notice a change of %s", async (_what, files, name, content) => {
    const inApp = (all) => Object.fromEntries(Object.entries(all).map(([file, text]) => [`app/${file}`, text]));
    const folder = project(inApp({ ...files, "a.ts": source })).install("prettier", "@biomejs/biome");
    const generate = async () => {
      expect((await run({ cwd: folder.dir })).diagnostics).toEqual([]);
      return folder.read("app/a.ts");
    };
    const before = await generate();
    folder.write(inApp({ [name]: content }));
    expect(await generate()).not.toBe(before);
    folder.exits(0, "--check");
  });
});

test("--watch follows the formatter's config", async () => {
  const folder = prettier.project({ "a.ts": source });
  folder.start("--watch");
  const holds = (text) => expect.poll(() => folder.read("a.ts"), { timeout: 60_000 }).toContain(text);
  await holds(DOUBLE);
  folder.write({ ".prettierrc": "singleQuote: true" });
  await holds(SINGLE);
  folder.write({ ".editorconfig": "[*]\nindent_style = tab\n" });
  await holds(`\t${SINGLE}`);
});
