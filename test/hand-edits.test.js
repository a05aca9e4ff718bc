import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { transform } from "../dist/index.js";
import { clone, commit, git, replaceIn } from "./support/git.js";
import { block, END, lines, project, region } from "./support/project.js";

const RECORD = "node_modules/.cache/presharp/blocks.log";
const empty = (...names) => Object.fromEntries(names.map((name) => [name, ""]));
const typeInto = (folder, name, text) => replaceIn(folder, name, END, `${text}\n${END}`);
const filesWith = (code, output) =>
  [...output.matchAll(new RegExp(`^(\\S+?):\\d+:\\d+: \\w+ ${code}`, "gm"))].map(([, name]) => name);

describe("an import that the template did not write", () => {
  const imports = region(
    '<% for (const n of PreSharp.readData("names.json")) { %>',
    'import { <%= n %> } from "./<%= n %>.js";',
    "<% } %>",
  );
  const statements = {
    "named.ts": 'import { mine } from "./mine.js";',
    "lines.ts": 'import {\n  one,\n  two as second,\n} from "./mine.js";',
    "type.ts": 'import type { Mine } from "./mine.js";',
    "effect.ts": 'import "./mine.js";',
    "default.tsx": 'import React from "react";',
    "attributes.ts": 'import names from "./names.json" with { type: "json" };',
    "star.ts": 'export * from "./mine.js";',
    "export.ts": 'export { mine as default } from "./mine.js";',
    "require.js": 'const mine = require("./mine.js");',
  };
  const names = [...Object.keys(statements), "merged.ts"].sort();
  const sorted = () => {
    const folder = project({
      "package.json": "{}",
      "names.json": '["a", "b", "c"]',
      ...empty("a.js", "b.js", "c.js", "mine.js"),
    });
    folder.write(Object.fromEntries(names.map((name) => [name, imports]))).exits(0);
    for (const [name, statement] of Object.entries(statements)) typeInto(folder, name, statement);
    return replaceIn(folder, "merged.ts", "import { a }", "import { a, merged }");
  };
  const refuses = (folder, ...args) => {
    const before = names.map((name) => folder.read(name));
    const output = folder.exits(2, ...args);
    expect(filesWith("PS1010", output)).toEqual(names);
    expect(names.map((name) => folder.read(name))).toEqual(before);
    return output;
  };

  test("is refused in any form, by every kind of run, until --force", () => {
    const folder = sorted();
    expect(refuses(folder)).toContain("two as second");
    refuses(folder, "--check");
    refuses(folder, "--clean");
    expect(folder.run("--stdout", "named.ts")).toMatchObject({ status: 2, stdout: "" });
    expect(filesWith("PS1009", folder.exits(0, "--force"))).toEqual(names);
    expect(folder.read("named.ts")).not.toContain("mine");
  });

  test("is refused in a fresh clone, also when an input changes, and without git", () => {
    const copy = clone(commit(sorted()));
    refuses(copy);
    refuses(copy, "--clean");
    expect(refuses(copy.write({ "names.json": '["a", "c"]' }))).not.toContain('"./b.js"');
    git(copy, "checkout", ".");
    fs.rmSync(copy.path(".git"), { recursive: true });
    refuses(copy);
  });

  test("is refused although the template once wrote it", () => {
    const folder = project({
      "package.json": "{}",
      "names.json": '["a", "b"]',
      "x.ts": imports,
      ...empty("a.js", "b.js"),
    });
    folder.exits(0);
    folder.write({ "names.json": '["a"]' }).exits(0);
    expect(typeInto(folder, "x.ts", 'import { b } from "./b.js";').exits(2)).toContain("PS1010");
  });

  test("is refused when a changed template's output uses its name, or a glob excludes its module", () => {
    const routes = region('import { home } from "./home";', "export const routes: Route[] = [home];");
    const barrel = region(
      '<% for (const f of PreSharp.glob(["m/*", "!m/own.ts"])) { %>',
      'export * from "./<%= f %>";',
      "<% } %>",
    );
    const folder = project({
      "routes.ts": routes,
      "barrel.ts": barrel,
      ...empty("home.ts", "route.ts", "m/a.ts", "m/b.ts", "m/own.ts"),
    });
    folder.exits(0);
    typeInto(folder, "routes.ts", 'import type { Route } from "./route";');
    const copy = clone(commit(typeInto(folder, "barrel.ts", 'export * from "./m/own.ts";')), "--depth=1");
    fs.rmSync(copy.path("m/b.ts"));
    replaceIn(copy, "routes.ts", "const routes", "const allRoutes");
    expect(filesWith("PS1010", copy.exits(2))).toEqual(["barrel.ts", "routes.ts"]);
  });

  test("survives Biome's sorter", () => {
    const mine = 'import { b } from "./b.js";\n';
    const folder = project({ "package.json": "{}", "biome.json": "{}", "names.json": '["a", "c"]' }).install(
      "@biomejs/biome",
    );
    folder.write({ "x.js": `${mine}\n${imports}\nconsole.log(a, b, c);\n` }).exits(0, "--format", "none");
    const biome = folder.path("node_modules/@biomejs/biome/bin/biome");
    execFileSync(process.execPath, [biome, "check", "--write", "x.js"], { cwd: folder.dir, stdio: "pipe" });
    folder.run("--format", "none");
    expect(folder.read("x.js")).toContain(mine);
  });
});

describe("an import that the template has stopped writing", () => {
  const each = (list, row) => region(`<% for (const n of ${list}) { %>`, row, "<% } %>");
  const star = 'export * from "./<%= n %>";';
  const files = {
    "package.json": "{}",
    "barrel.ts": each('PreSharp.glob("m/*.ts")', star),
    "narrowed.ts": each('PreSharp.glob(["k/*.ts"])', star),
    "listed.ts": each('["k/one", "k/two"]', star),
    "restyled.ts": each('["one", "two"]', 'export { <%= n %> } from "./k/<%= n %>";'),
    "data.ts": each('PreSharp.readData("names.json")', 'import { <%= n %> } from "./k/<%= n %>";'),
    "filtered.ts": each('PreSharp.readData("all.json")', 'export { <%= n %> } from "./k/<%= n %>";'),
    "all.json": '["one", "two"]',
    "keys.ts": region('export { <%= Object.keys(await import("./values.ts")).join(", ") %> } from "./values";'),
    "helped.ts": region('<% import { rows } from "./helper.ts" %>', "<%= rows %>"),
    "emptied.ts": region('import "./k/one";', "export const n = 1;"),
    "helper.ts": 'export const rows = ["one", "two"].map((n) => `export * from "./k/${n}";`).join("\\n");\n',
    "values.ts": "export const first = 1;\nexport const second = 2;\n",
    "names.json": '["one", "two"]',
    ...empty("m/a.ts", "m/b.ts", "k/one.ts", "k/two.ts"),
  };
  const change = (folder) => {
    fs.rmSync(folder.path("m/b.ts"));
    replaceIn(folder, "narrowed.ts", '"k/*.ts"', '"k/*.ts", "!k/two.ts"');
    replaceIn(folder, "listed.ts", ', "k/two"', "");
    replaceIn(folder, "restyled.ts", "export { <%= n %> }", "export *");
    replaceIn(folder, "filtered.ts", '"all.json")', '"all.json").slice(0, 1)');
    replaceIn(folder, "helper.ts", ', "two"', "");
    replaceIn(folder, "emptied.ts", '// import "./k/one";\n', "");
    return folder.write({ "names.json": '["one"]', "values.ts": "export const first = 1;\n" });
  };

  test("goes without a word: by the record, by git, and under --clean", () => {
    const folder = commit(project(files).generate());
    const [copy, committed, cleaned] = [clone(folder), clone(folder), clone(folder)];
    for (const checkout of [change(folder), change(copy), commit(change(committed))]) {
      expect(checkout.exits(0)).not.toContain("PS");
      expect(checkout.read("barrel.ts")).toBe(files["barrel.ts"] + block('export * from "./m/a.ts";'));
    }
    expect(cleaned.exits(0, "--clean")).not.toContain("PS");
  });

  test("goes with neither, when its module is deleted", () => {
    const stale = files["barrel.ts"] + block('export * from "./m/a.ts";', 'export * from "./m/b.ts";');
    expect(project({ "barrel.ts": stale, "m/a.ts": "" }).exits(0)).not.toContain("PS");
  });
});

describe("another edit in a block", () => {
  const values = region(
    '<% for (const n of PreSharp.readData("d.json")) { %>',
    "export const <%= n %> = { mask: 0xFF, name: '<%= n %>' }",
    "<% } %>",
  );
  const start = () => project({ "package.json": "{}", "d.json": '["a"]', "x.ts": values });

  test("is shown by a check, which writes nothing, and by the run that overwrites it", () => {
    const folder = start();
    folder.exits(1, "--check");
    expect(folder.exists("node_modules")).toBe(false);
    const copy = clone(commit(folder.generate()));
    expect(git(folder, "ls-files")).not.toContain("node_modules");
    // This run finds the block up to date.
    copy.exits(0);
    typeInto(copy, "x.ts", "export const typed = 2;");
    const warning = /x\.ts:7:1: warning PS1009[^]*7: export const typed = 2;/;
    expect(copy.exits(1, "--check")).toMatch(warning);
    expect(copy.write({ "d.json": '["b"]' }).exits(0)).toMatch(warning);
    expect(copy.read("x.ts")).not.toContain("typed");
  });

  test("is not seen in reformatting, a pull, a switch of branches, a squashed merge or a stash", () => {
    const folder = commit(start().generate());
    const runsQuietly = (names) =>
      expect(folder.write({ "d.json": JSON.stringify(names) }).exits(0)).not.toContain("PS");
    replaceIn(folder, "x.ts", "{ mask: 0xFF, name: 'a' }", lines("{", "  mask: 0xff,", '  name: "a",') + "};");
    runsQuietly(["a"]);

    const other = clone(folder);
    const publish = (branch, names) => {
      other.write({ "d.json": JSON.stringify(names) }).exits(0);
      git(folder, "fetch", "-q", commit(other).dir, `main:${branch}`);
    };
    publish("pulled", ["a", "b"]);
    git(folder, "merge", "-q", "pulled");
    runsQuietly(["c"]);
    git(folder, "stash");
    publish("squashed", ["d"]);
    git(folder, "merge", "-q", "--squash", "squashed");
    runsQuietly(["e"]);
    publish("switched", ["f"]);
    git(folder, "checkout", "-qf", "switched");
    runsQuietly(["g"]);
    git(folder, "checkout", "-qf", "main");
    git(folder, "stash", "pop");
    runsQuietly(["h"]);
  });

  test("is reported by transform, which does not take its own result or an unrelated text for one", async () => {
    const folder = start().generate();
    const codesFor = async (text, file) => {
      const result = await transform(text, { cwd: folder.dir, file });
      return [result.text, result.diagnostics.map(({ code }) => code)];
    };
    const [, codes] = await codesFor(folder.read("x.ts").replace(END, `typed();\n${END}`), "x.ts");
    expect(codes).toEqual(["PS1009"]);

    const [saved] = await codesFor(folder.read("x.ts").replace("mask", "bits"), "x.ts");
    expect(folder.write({ "x.ts": saved, "d.json": '["b"]' }).exits(0)).not.toContain("PS");
    await codesFor(region("one"), "text.ts");
    expect(await codesFor(region("two") + block("old"), "text.ts")).toEqual([region("two") + block("two"), []]);
  });

  test("a record that is damaged or cannot be written does no harm", () => {
    const folder = start().write({ [RECORD]: '\0\xff"x.ts"\t[1\n"x.ts"\t{}\n"x.ts"\t=\n\t\n' });
    expect(folder.exits(0)).not.toContain("PS");
    expect(typeInto(folder, "x.ts", "typed();").exits(0)).toContain("PS1009");
    const blocked = start().write({ "node_modules/.cache": "a file" });
    expect(blocked.exits(0)).not.toContain("PS");
  });

  test("the record keeps a few generations, however many there were", () => {
    const rows = Array.from({ length: 170 }, (_, n) => `"x.ts"\t["${n}${"x".repeat(100_000)}"]\n`);
    const folder = start().write({ [RECORD]: rows.join("") });
    folder.exits(0);
    expect(folder.bytes(RECORD).length).toBeLessThan(1_000_000);
  });
});

test("a generated import that a sorter moved out of its block is warned of, and kept", () => {
  const [a, m, z] = ["a", "m", "z"].map((name) => `import { ${name} } from "./${name}.js";`);
  const star = 'export * from "./z.js";';
  const folder = project({
    "import.ts": region(a, z) + block(a) + lines(m, z),
    "export.ts": region(a, star) + block(a) + lines(star),
    "fine.ts": region(a, z) + block(a) + lines(m, star),
  });
  const output = folder.exits(0);
  expect(filesWith("PS1011", output)).toEqual(["export.ts", "import.ts"]);
  expect(output).toContain("import.ts:8:10: warning PS1011");
  expect(folder.read("import.ts")).toBe(region(a, z) + block(a, z) + lines(m, z));
});
