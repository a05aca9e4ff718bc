import fs from "node:fs";
import { expect, test } from "vitest";
import { clone, commit, git, replaceIn } from "./support/git.js";
import { lines, project } from "./support/project.js";

const amend = '<% const old = PreSharp.readData("package.json") %><%= JSON.stringify({ ...old, exports: {} }) %>\n';

test("files that were there first, or are amended, outlive --clean and their templates, also in a clone", () => {
  const templates = {
    "package.json.presharp": amend,
    "forced.txt.presharp": "new\n",
    "same.txt.presharp": "same\n",
    "made.txt.presharp": "made\n",
  };
  const folder = project({ ...templates, "package.json": "{}\n", "forced.txt": "old\n", "same.txt": "same\n" });
  const copy = clone(commit(folder.generate("--force")));
  const present = () => ["package.json", "forced.txt", "same.txt", "made.txt"].filter((name) => copy.exists(name));
  expect(copy.read("presharp.lock")).toMatch(/^version 1\n"made.txt" .*\n(# keep ".*" ".*" [\da-f]{16}\n){3}$/m);

  copy.exits(0, "--clean");
  expect(present()).toEqual(["package.json", "forced.txt", "same.txt"]);
  copy.exits(0);
  expect(git(copy, "status", "--short")).toBe("");

  replaceIn(copy, "package.json", "{", '{"version":"2.0.0",');
  expect(copy.exits(0, "--check")).not.toContain("PS");

  for (const name of Object.keys(templates)) fs.rmSync(copy.path(name));
  expect(copy.exits(0)).not.toContain("PS");
  expect(present()).toEqual(["package.json", "forced.txt", "same.txt"]);
  expect(copy.exists("presharp.lock")).toBe(false);
});

test("a module that its template made, and then reads and amends, is kept too", () => {
  const template = '<% let old = ""; try { old = PreSharp.readText("ids.ts") } catch {} %><%= old || "// ids" %>';
  const folder = project({ "ids.ts.presharp": template }).generate();
  folder.exits(0, "--clean");
  expect(folder.read("ids.ts")).toBe("// ids");
});

test("where a lock has no marks, git tells which files were there first", () => {
  const folder = commit(project({ "first.txt": "old\n" }));
  folder.write({ "first.txt.presharp": "new\n", "made.txt.presharp": "made\n" }).exits(0, "--force");
  commit(replaceIn(folder, "presharp.lock", "# keep ", ""));
  git(folder, "mv", "made.txt.presharp", "other.presharp");
  folder.write({ "other.presharp": '<% PreSharp.setOutput("made.txt") %>made\n' }).exits(0);
  folder.exits(0, "--clean");
  expect([folder.exists("first.txt"), folder.exists("made.txt")]).toEqual([true, false]);
});

test("a lock that was deleted comes back as it was", () => {
  const folder = commit(project({ "a.txt.presharp": "a\n" }).generate());
  for (const checkout of [folder, clone(folder)]) {
    fs.rmSync(checkout.path("presharp.lock"));
    checkout.exits(0);
    expect(git(checkout, "status", "--short")).toBe("");
  }
});

test("git-ignored outputs of another branch are replaced or removed, unless they were edited", () => {
  const template = lines(
    '<% for (const [name, value] of Object.entries(PreSharp.readData("d.json"))) { %>',
    "<% PreSharp.setOutput(`gen/${name}`) %><%= value %>",
    "<% } %>",
  );
  const folder = project({
    ".gitignore": "gen/\n",
    "package.json": "{}",
    "d.json": '{"a":1,"b":1}',
    "t.presharp": template,
  });
  git(commit(folder.generate()), "checkout", "-qb", "topic");
  folder.write({
    "d.json": '{"a":2,"b":2,"c":2,"d":2,"edited":2}',
    "sub/u.presharp": '<% PreSharp.setOutput("../gen/u") %>u',
  });
  folder.exits(0);
  git(commit(folder), "checkout", "-q", "main");
  folder.write({ "d.json": '{"a":1,"c":3}', "gen/edited": "mine" });

  expect(folder.exits(0)).not.toContain("PS");
  const contents = fs.readdirSync(folder.path("gen")).map((name) => `${name}=${folder.read(`gen/${name}`).trim()}`);
  expect(contents.sort()).toEqual(["a=1", "c=3", "edited=mine"]);

  // Without the record, the locks of other branches still vouch for a file.
  fs.rmSync(folder.path("node_modules"), { recursive: true });
  expect(folder.write({ "gen/a": "2\n" }).exits(0)).not.toContain("PS");
  expect(folder.write({ "gen/a": "mine\n" }).exits(0)).toContain("PS4010");
});
