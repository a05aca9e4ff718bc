import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { block, lines, project, region } from "./support/project.js";

const git = (folder, ...words) =>
  execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.invalid", ...words], {
    cwd: folder.dir,
    stdio: "pipe",
  });
const commit = (folder) =>
  [
    ["init", "-q"],
    ["add", "-A"],
    ["commit", "-qm", "c"],
  ].map((each) => git(folder, ...each));
const changed = (folder, ...args) =>
  [...folder.run("--check", ...args).stdout.matchAll(/^\+\+\+ b\/(.*)/gm)].map(([, name]) => name);

describe("nearest configs", () => {
  const who = "<%= PreSharp.defines.who %>";
  const monorepo = {
    "presharp.config.json": '{ "defines": { "who": "top", "onlyTop": "1" } }',
    "top.txt.presharp": who,
    "plain/package.json": "{}",
    "plain/a.txt.presharp": who,
    "one/package.json": '{ "presharp": { "defines": { "who": "one" }, "libraries": ["lib.ts"], "exclude": ["old"] } }',
    "one/lib.ts": "export const shout = (text: string) => text.toUpperCase();",
    "one/a.txt.presharp": '<%= shout(PreSharp.defines.who) %><%= PreSharp.defines.onlyTop ?? "" %>',
    "one/old/a.txt.presharp": "<% throw 1 %>",
    "two/presharp.config.ts": 'export default { include: ["src"], seal: true };',
    "two/src/a.ts": region("<%= typeof shout %>"),
    "two/other/a.txt.presharp": "<% throw 1 %>",
  };

  test("a run from the top equals a run in each package", () => {
    const folder = project(monorepo).generate();
    expect(["top.txt", "plain/a.txt", "one/a.txt"].map((name) => folder.read(name))).toEqual(["top", "top", "ONE"]);
    expect(folder.read("two/src/a.ts")).toMatch(/\nundefined\n.*Generated.*[\da-f]{8}/);
    for (const name of ["plain", "one", "two"]) folder.exits(0, "--check", { cwd: folder.path(name) });
    expect(folder.run("--stdout", "../one/a.txt.presharp", { cwd: folder.path("two") }).stdout).toBe("ONE");
  });

  test("options override every config, and --config replaces them", () => {
    const folder = project(monorepo);
    expect(folder.run("--stdout", "one/a.txt.presharp", "-D", "who=me").stdout).toBe("ME");
    expect(folder.exits(2, "one/a.txt.presharp", "--config", "presharp.config.json")).toContain("shout is not defined");
  });

  test("a broken config fails its own package alone, once", () => {
    const folder = project({
      ...monorepo,
      "plain/presharp.config.json": '{ "sael": true }',
      "plain/b.txt.presharp": "",
    });
    expect(folder.exits(2).match(/plain\/presharp\.config\.json:1:3/g)).toHaveLength(1);
    expect([folder.exists("plain/a.txt"), folder.exists("one/a.txt")]).toEqual([false, true]);
  });

  test("a JSON config in a legacy encoding is refused, or read with --encoding", () => {
    const config = Buffer.from('{ "defines": { "who": "Zoë" } }', "latin1");
    const folder = project({ "presharp.config.json": config, "a.txt.presharp": who });
    expect(folder.exits(2)).toContain("--encoding");
    expect(folder.generate("--encoding", "latin1").read("a.txt")).toBe("Zoë");
  });
});

describe("git", () => {
  test("a walk stops at nested repositories, worktrees and submodules, unless one is named", () => {
    const library = project({ "s.ts": region("s") });
    const folder = project({ "a.ts": region("a") });
    [library, folder].forEach(commit);
    git(folder, "worktree", "add", "-q", "tree");
    git(folder, "-c", "protocol.file.allow=always", "submodule", "add", "-q", library.dir, "module");
    git(folder, "clone", "-q", library.dir, "clone");
    expect(changed(folder)).toEqual(["a.ts"]);
    expect(changed(folder, "module")).toEqual(["module/s.ts"]);
  });

  test("a tracked file is never ignored", () => {
    const names = ["build/deep/kept.ts", "build/loose.ts", "kept.gen.ts", "loose.gen.ts"];
    const folder = project({
      ".gitignore": "build/\n*.gen.ts\n",
      ...Object.fromEntries(names.map((name) => [name, region("x")])),
    });
    commit(folder);
    git(folder, "add", "-f", "build/deep/kept.ts", "kept.gen.ts");
    expect(changed(folder)).toEqual(["build/deep/kept.ts", "kept.gen.ts"]);
  });

  test("core.excludesFile counts from an included config file", () => {
    const home = project({ "ignore list": "a.ts\n", more: '[core]\nexcludesFile = "~/ignore list" ; why\n' });
    home.write({ system: '[includeIf "gitdir:/"]\npath = more\n' });
    const folder = project({ "a.ts": region("a"), "b.ts": region("b") });
    git(folder, "init", "-q");
    expect(changed(folder, { env: { HOME: home.dir, GIT_CONFIG_SYSTEM: home.path("system") } })).toEqual(["b.ts"]);
  });
});

test("a backslash separates folders in every path that a template gives", () => {
  const folder = project({
    "d/t.txt": "t",
    "d/n.json": "1",
    "d/_r.presharp": "r",
    "d/h.ts": 'export const h = "h";',
    "d/s.sql": "create table things (id integer primary key);",
    "a.presharp": String.raw`<%@ Output Path="out\a.txt" %><% import { h } from ".\\d\\h"; import { loadDatabase } from "presharp/models" %><%=
      [h, PreSharp.readText("d\\t.txt"), PreSharp.readData("d\\n.json"), await PreSharp.render("d\\_r.presharp"),
      (await loadDatabase("d\\s.sql")).entities.length].join() %><% PreSharp.setOutput("out\\b.txt") %>b`,
  }).generate();
  expect([folder.read("out/a.txt"), folder.read("out/b.txt")]).toEqual(["h,t,1,r,1", "b"]);
});

describe("stale generated code", () => {
  const barrel = [
    '<% for (const name of PreSharp.glob(["*.ts", "!index.ts"])) { %>',
    'export { <%= Object.keys(await import("./" + name)).join(", ") %> } from "./<%= name.slice(0, -3) %>";',
    "<% } %>",
  ];
  const modules = {
    "a.ts": "export class A {}",
    "c.ts": 'import * as all from "./index";\nexport const c = () => all;',
    "gone.ts": "export const gone = 1;",
    "lost.ts": "export const lost = 1;",
  };
  const fresh = ['export { A } from "./a";', 'export { c } from "./c";'];

  test.each([
    ["a block", { "index.ts": region(...barrel) }, region(...barrel) + block(...fresh)],
    ["a whole file", { "index.ts.presharp": lines(...barrel), "index.ts": "" }, lines(...fresh)],
  ])("in %s does not block its own regeneration", (_, files, expected) => {
    const folder = project({
      ...modules,
      ...files,
      "use.txt.presharp": '<%= Object.keys(await import("./index")).join() %>',
    });
    folder.generate("--force");
    for (const name of ["gone.ts", "lost.ts"]) fs.rmSync(folder.path(name));
    expect(folder.exits(1, "--check")).toContain('-export { gone } from "./gone";');
    expect([folder.generate().read("index.ts"), folder.read("use.txt")]).toEqual([expected, "A,c"]);
  });

  test("the statements that are sound stay, for modules that need them as they load", () => {
    const template = region('<% import { B } from "./b" %>', 'export * from "./a"; // <%= B.name %>');
    const folder = project({
      "a.ts": modules["a.ts"],
      "b.ts": 'import { A } from "./index";\nexport class B extends A {}',
      "index.ts": template + block('export * from "./a";', "export const old = missing();"),
    });
    expect(folder.generate().read("index.ts")).toBe(template + block('export * from "./a"; // B'));
  });

  test("code that does not parse is got past too", () => {
    const template = region('<% import "./c" %>', "export const a = 1;");
    const folder = project({ "c.ts": modules["c.ts"], "index.ts": template + block("export const = ;") });
    expect(folder.generate().read("index.ts")).toBe(template + block("export const a = 1;"));
  });

  test("a template that still fails changes nothing, and nor do those that read its file", () => {
    const index = region('<% import "./c"; PreSharp.fail("no") %>') + block('export * from "./gone";');
    const folder = project({
      "c.ts": modules["c.ts"],
      "index.ts": index,
      "copy.txt.presharp": '<%= PreSharp.readText("index.ts") %>',
    });
    expect(folder.exits(2)).toMatch(/: no[^]*Cannot find "\.\/gone"|Cannot find "\.\/gone"[^]*: no/);
    expect([folder.read("index.ts"), folder.read("copy.txt")]).toEqual([index, index]);
  });

  test("new output that is itself at fault is an error", () => {
    const index = region('<% import "./c" %>', 'export * from "./gone";') + block('export * from "./lost";');
    const folder = project({ "c.ts": modules["c.ts"], "index.ts": index });
    expect(folder.exits(2)).toContain('Cannot find "./gone"');
    expect(folder.read("index.ts")).toBe(index);
  });
});
