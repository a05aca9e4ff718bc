import { describe, expect, test } from "vitest";
import { transform } from "../dist/index.js";
import { biome, prettier } from "./support/formatters.js";
import { block, lines, region } from "./support/project.js";

const RAW = "let   a='a'\n";
const NEAT = 'let a = "a";\n';
const writing = (...names) => names.map((name) => `<% PreSharp.setOutput(${JSON.stringify(name)}) %>\n${RAW}`).join("");

describe.each([
  { ...prettier, crlf: '{ "endOfLine": "crlf" }' },
  { ...biome, crlf: '{ "formatter": { "lineEnding": "crlf" } }' },
])("$name", (tool) => {
  test("formats whole files by their own paths, and leaves a type that it does not know", () => {
    const names = ["new/deep/b.ts", "-[id] (x), é.ts"];
    const folder = tool.project({
      "a.json.presharp": '{"a":[1,\n2]}',
      "many.presharp": writing(...names, "c.unknown"),
      "host.py": lines("# PRESHARP_TEMPLATE", '# <% PreSharp.setOutput("d.ts") %>', `# ${RAW}`),
    });
    folder.generate();
    expect(folder.read("a.json")).toBe('{ "a": [1, 2] }\n');
    for (const name of [...names, "d.ts"]) expect(folder.read(name)).toBe(NEAT);
    expect(folder.read("c.unknown")).toBe(RAW);
    tool.check(folder, ".");
  });

  test("formats more files than one command line holds", () => {
    const names = Array.from({ length: 300 }, (_, index) => `${"long".repeat(30)}/${index}.ts`);
    const folder = tool.project({ "many.presharp": writing(...names) }).generate();
    expect(new Set(names.map((name) => folder.read(name)))).toEqual(new Set([NEAT]));
  });

  test("gives a new file its line ends, and leaves those of an old one", () => {
    const folder = tool.project({ "old.ts.presharp": RAW }).generate();
    folder.write({ [tool.config]: tool.crlf, "new.ts.presharp": RAW }).generate();
    expect(folder.read("new.ts")).toBe(NEAT.replace("\n", "\r\n"));
    expect(folder.read("old.ts")).toBe(NEAT);
  });

  test("rejects an output with its position, and none of the template's files is written", () => {
    const folder = tool.project({ "many.presharp": `${writing("good.ts", "bad.ts")}let b = = 1\n` });
    const output = folder.exits(2);
    expect(output).toMatch(/^many\.presharp:3:\d+: error PS7003: \w+ rejects line 2, column 9 of bad\.ts/m);
    expect(output).toContain("2 | let b = = 1");
    expect(folder.exists("good.ts") || folder.exists("bad.ts")).toBe(false);
  });

  test("has done its work when another template reads the file", () => {
    const folder = tool.project({ "a.txt.presharp": '<%= PreSharp.readText("z.ts") %>', "z.ts.presharp": RAW });
    expect(folder.generate().read("a.txt")).toBe(NEAT);
  });

  test("formats for --stdout, standard input and transform", async () => {
    const text = region(RAW.trim());
    const expected = text + block(NEAT.trim());
    const folder = tool.project({
      "a.ts": text,
      "b.ts.presharp": RAW,
      "biome.json": '{ "linter": { "enabled": false } }',
    });
    expect(folder.run("--stdout", "a.ts").stdout).toBe(expected);
    expect(folder.run("--stdout", "b.ts.presharp").stdout).toBe(NEAT);
    expect(folder.run("-", "--stdin-filepath", "no/such.ts", { input: text }).stdout).toBe(expected);
    expect(await transform(text, { cwd: folder.dir })).toEqual({ text: expected, diagnostics: [] });
    expect(folder.read("a.ts")).toBe(text);
  });
});

test("a file that Prettier changes again at a second pass is written as it ends up", () => {
  const plugin = `import { parsers as own } from "prettier/plugins/babel";
    export const parsers = { babel: { ...own.babel, preprocess: (text) => text.replace("xx", "x") } };`;
  const folder = prettier.project({ ".prettierrc": "plugins: [./p.mjs]", "p.mjs": plugin, "a.js.presharp": "xxx" });
  expect(folder.generate().read("a.js")).toBe("x;\n");
});

test("a file that is too large for Biome is left as it is", () => {
  const folder = biome.project({
    "biome.json": '{ "files": { "maxSize": 100 } }',
    "big.ts.presharp": RAW.repeat(20),
    "a.ts.presharp": RAW,
  });
  folder.generate();
  expect([folder.read("big.ts"), folder.read("a.ts")]).toEqual([RAW.repeat(20), NEAT]);
  folder.write({ "big.ts.presharp": RAW.repeat(30) }).generate();
});
