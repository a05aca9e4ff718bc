import { describe, expect, test } from "vitest";
import {
  biome1Check,
  biomeCheck,
  dprint,
  earlyBiomeCheck,
  eslint,
  eslint8,
  handWritten,
  oxfmt,
  prettier,
  prettier2,
} from "./support/formatters.js";
import { block, packageRoot, project, region } from "./support/project.js";

const json = JSON.stringify;
const imports = (...names) => names.map((name) => `import { ${name} } from "./${name}.js";`);
const exports = (...names) => names.map((name) => `export * from "./${name}.js";`);
const bodyOf = (text) => /region PreSharp Generated.*\n([^]*?)\/\/ #endregion/.exec(text)[1];
const modulesIn = (text) => text.match(/(?<="\.\/)\w+/g).sort();

const FILES = {
  "plain.js": region("export const   a = 'a'"),
  "barrel.js": region(...exports("Zoom", "m", "add")),
  "imports.js": `${region(...imports("n", "m", "d"))}\nuse(d, m, n);\n`,
  "between.js": `${imports("a")}\n\n${region(...imports("n", "d"))}\n${imports("z")}\n\nuse(a, d, n, z);\n`,
  "exports-between.js": `${exports("a")}\n\n${region(...exports("n", "d"))}\n${exports("z")}\n`,
  "mixed.js": region(...imports("n", "d"), "", "export const   all = [n,d]"),
};
const WHOLE = { "new/whole.js.presharp": [...imports("n", "d"), "use(  d,n)", ...exports("z", "b"), ""].join("\n") };
const NAMES = [...Object.keys(FILES), "new/whole.js"];
const readAll = (folder) =>
  NAMES.map((name) => (name === "between.js" ? bodyOf(folder.read(name)) : folder.read(name)));

describe.each([prettier2, biomeCheck, biome1Check, earlyBiomeCheck, oxfmt, dprint, eslint, eslint8])(
  "$label",
  (tool) => {
    test("accepts what is generated, and leads to the same bytes from unformatted blocks", () => {
      const folder = tool.project({ ...FILES, ...WHOLE });
      expect(folder.exits(0)).not.toContain("warning");
      for (const [name, text] of Object.entries(FILES)) expect(handWritten(folder.read(name)), name).toBe(text);
      // Some sorters close the gaps between the hand-written lines of that one.
      tool.check(folder, ...NAMES.filter((name) => name !== "between.js"));

      const before = readAll(folder);
      folder.write({
        "plain.js": FILES["plain.js"] + block("export const   a = 'a'"),
        "new/whole.js": WHOLE["new/whole.js.presharp"],
      });
      tool.write(folder, ...NAMES);
      folder.exits(0, "--check");
      expect(readAll(folder)).toEqual(before);
    });

    test("is matched or warned of where a hand-written import sorts among generated ones, and nothing changes sides", () => {
      const text = `${imports("m")}\n${region(...imports("z", "a"))}${imports("b")}\n\nuse(a, b, m, z);\n`;
      const folder = tool.project({ "a.js": text });
      const output = folder.exits(0);
      expect(handWritten(folder.read("a.js"))).toBe(text);
      expect(modulesIn(bodyOf(folder.read("a.js")))).toEqual(["a", "z"]);
      if (output.includes("warning"))
        return expect(output).toMatch(new RegExp(`PS700[45]: ${tool.name} .* blank line`));
      tool.write(folder, "a.js");
      folder.exits(0, "--check");
    });

    test("names the line of output that it cannot parse", () => {
      const folder = tool.project({ "a.js": region("let b", "let c = = 1") });
      expect(folder.exits(2)).toContain(`PS7003: ${tool.name} rejects line 2, column 9 of the output`);
    });
  },
);

test.each([oxfmt, dprint, eslint, eslint8])(
  "$label leaves what it ignores or does not know, also in a new folder",
  (tool) => {
    const raw = "let   a\n";
    const folder = tool.project({ "a.presharp": `<% PreSharp.setOutput("left/a.js") %>${raw}`, "b.odd.presharp": raw });
    folder.generate();
    expect([folder.read("left/a.js"), folder.read("b.odd")]).toEqual([raw, raw]);
  },
);

test.each([
  [oxfmt, ".oxfmtrc.json"],
  [dprint, "dprint.json"],
  [eslint, "eslint.config.mjs"],
])("a broken config is reported as such (%#)", (tool, config) => {
  const folder = tool.project({ [config]: "{ a: [", "a.js": FILES["plain.js"] });
  expect(folder.exits(2)).toContain(`${config}:1:1: error PS7002: ${tool.name} cannot run`);
});

test("Biome 1.6 leaves to Prettier what it ignores, and not what it finds in order", () => {
  const raw = region('use("a");');
  const files = { "biome.json": json({ files: { ignore: ["left.js"] } }), ".prettierrc": json({ singleQuote: true }) };
  const folder = earlyBiomeCheck.project({ ...files, "kept.js": raw, "left.js": raw }).install("prettier");
  folder.exits(0);
  expect(["kept.js", "left.js"].map((name) => bodyOf(folder.read(name)))).toEqual(['use("a");\n', "use('a');\n"]);
});

test("Biome 2 is kept from sorting across a region by a blank line in the block", () => {
  const folder = biomeCheck.project({
    "a.js": `${exports("z")}\n\n${region(...exports("n", "d"))}\n${exports("e")}\n`,
  });
  expect(folder.exits(0)).not.toContain("warning");
  expect(folder.read("a.js")).toContain(block("", ...exports("d", "n")));
  biomeCheck.check(folder, "a.js");
});

test("Biome sorts only where its config says so, and also for a file that Prettier formats", () => {
  const files = { "a.js": region(...exports("n", "d")), ".prettierrc": "singleQuote: true" };
  const folder = biomeCheck
    .project({ ...files, "biome.json": json({ assist: { enabled: false } }) })
    .install("prettier");
  expect(folder.generate().read("a.js")).toContain(block(...exports("n", "d")));
  folder.write({ "biome.json": json({ formatter: { enabled: false } }) }).generate();
  expect(bodyOf(folder.read("a.js")).trim()).toBe("export * from './d.js';\nexport * from './n.js';");
});

test("ESLint's fixes are followed by the project's formatter", () => {
  const folder = eslint.project({ "a.js": region(...exports("n", "d")), ".prettierrc": "singleQuote: true" });
  folder.install("prettier").generate();
  expect(bodyOf(folder.read("a.js"))).toBe("export * from './d.js';\nexport * from './n.js';\n");
});

test("a formatter that is too old is named with its version", () => {
  const manifest = { "node_modules/prettier/package.json": json({ version: "1.19.1" }) };
  const folder = project({ ...manifest, ".prettierrc": "{}", "a.js": FILES["plain.js"] });
  expect(folder.exits(2)).toContain("PS5005: This project has Prettier 1.19.1, and presharp needs 2.0 or later");
});

test("a file that is up to date costs one call", () => {
  const plugin = `import { parsers as own } from "prettier/plugins/babel";
    export const parsers = { babel: { ...own.babel, preprocess: (text) => (console.error("called"), text) } };`;
  const config = { ".prettierrc": "plugins: [./count.mjs]", "count.mjs": plugin };
  const folder = prettier.project({ ...config, "a.js": FILES["plain.js"], "b.js.presharp": "let   b" }).generate();
  folder.write({ "count.mjs": `${plugin} // No cached result applies now.` });
  expect(folder.exits(0, "--check").match(/called/g)).toHaveLength(2);
});

describe("a tool that presharp does not follow", () => {
  test("Prettier with no config is warned of once, where the project uses it and it would change generated text", () => {
    const manifest = json({ devDependencies: { "brings-prettier": "1" } });
    const folder = project({
      "package.json": manifest,
      "a.js": FILES["plain.js"],
      "b.js.presharp": "let   b\n",
    }).install("prettier");
    expect(folder.exits(0)).not.toContain("warning");
    folder.write({ "package.json": json({ scripts: { format: "prettier --write ." } }) });
    expect(folder.exits(0, "--check").match(/PS7005/g)).toHaveLength(1);
    expect(folder.exits(0, "--format", "none")).not.toContain("warning");
    expect(folder.write({ "a.js": `let   mine\n${region("let a;")}` }).exits(0)).toMatch(/^b\.js\.presharp.*PS7005/m);
    expect(folder.write({ ".prettierignore": "b.js" }).exits(0)).not.toContain("warning");
  });

  test.each([prettier, biomeCheck, oxfmt])(
    "$name with no config is warned of where nothing else is installed",
    (tool) => {
      const folder = project({ "a.js": FILES["plain.js"] }).install(tool.packageName);
      expect(folder.exits(0)).toContain(`PS7005: ${tool.name} would change`);
      expect(folder.write({ "a.js": region("export const a = 1;") }).exits(0)).not.toContain("warning");
    },
  );

  test.each([biomeCheck, biome1Check, earlyBiomeCheck])(
    "the linter of $label is warned of where it would fix generated text",
    (tool) => {
      const fixable = "let a = 1;\nuse(a);\n";
      const folder = tool.project({ "a.js": fixable + region("debugger;"), "b.js.presharp": fixable });
      expect(folder.exits(0).match(/^.*PS7005.*/gm)).toEqual([
        expect.stringMatching(/^b\.js\.presharp.*Biome's linter/),
      ]);
      expect(folder.read("b.js")).toBe(fixable);
      expect(folder.write({ "biome.json": json({ linter: { enabled: false } }) }).exits(0)).not.toContain("warning");
    },
  );

  test.skipIf(process.platform === "win32")("dprint on the PATH is warned of, and its remedy works", () => {
    const folder = project({ "dprint.json": dprint.project().read("dprint.json"), "a.js": FILES["plain.js"] });
    const env = { PATH: `${packageRoot}/node_modules/.bin:${process.env.PATH}` };
    const [, command] = /PS7005: dprint .* give "(.*?)"/.exec(folder.exits(0, { env }));
    folder.write({ "presharp.config.json": json({ formatters: { "**/*.js": command } }) });
    expect(folder.exits(0, { env })).not.toContain("warning");
    dprint.check(folder, "a.js");
  });

  test("ESLint with rules of style is warned of once where it is the only formatter", () => {
    const files = { "presharp.config.json": "{}", "a.js": FILES["plain.js"], "b.js": region(...exports("n", "d")) };
    expect(
      eslint
        .project(files)
        .exits(0)
        .match(/^.*PS7005: \w+/gm),
    ).toEqual(["a.js:1:1: warning PS7005: ESLint"]);
  });

  test("ESLint with a sorter is warned of where it would sort, and is not started for other text", () => {
    const folder = eslint
      .project({ "presharp.config.json": "{}", ".prettierrc": "{}", "a.js": FILES["plain.js"] })
      .install("prettier");
    folder.write({ "eslint.config.mjs": `${folder.read("eslint.config.mjs")} console.error("started");` });
    expect(folder.exits(0)).not.toMatch(/started|warning/);
    expect(folder.write({ "a.js": region(...exports("d", "n")) }).exits(0)).not.toContain("warning");
    expect(folder.write({ "a.js": region(...exports("n", "d")) }).exits(0)).toMatch(
      /PS7005: ESLint.*"format": "eslint"/,
    );
    expect(folder.read("a.js")).toContain(block(...exports("n", "d")));
  });
});
