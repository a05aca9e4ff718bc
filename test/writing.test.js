import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { block, lines, project, region } from "./support/project.js";

const source = region("a");
const generated = source + block("a");

test("a write keeps the mode and follows a link", () => {
  const folder = project({ "real/a.sh": source });
  fs.chmodSync(folder.path("real/a.sh"), 0o751);
  fs.symlinkSync("real/a.sh", folder.path("link.sh"));
  folder.generate("link.sh");
  expect(folder.read("real/a.sh")).toBe(generated);
  expect(fs.statSync(folder.path("real/a.sh")).mode & 0o777).toBe(0o751);
  expect(fs.lstatSync(folder.path("link.sh")).isSymbolicLink()).toBe(true);
});

test("a run with nothing to do touches nothing", () => {
  const folder = project({ "a.ts": source, "b.txt.presharp": "b" }).generate();
  const names = [".", "a.ts", "b.txt", "presharp.lock"];
  for (const name of names) fs.utimesSync(folder.path(name), 1, 1);
  folder.exits(0);
  expect(names.map((name) => fs.statSync(folder.path(name)).mtimeMs)).toEqual([1000, 1000, 1000, 1000]);
});

test("a file that is saved during the run is left alone, with all that it would write", () => {
  const saves = region(
    '<% import fs from "node:fs"; fs.writeFileSync(PreSharp.file, "saved") %>',
    '<% PreSharp.setOutput("side.txt") %>',
  );
  const folder = project({ "a.ts": saves });
  expect(folder.exits(2)).toMatch(/a\.ts:1:1: error PS4004/);
  expect(fs.readdirSync(folder.dir)).toEqual(["a.ts"]);
  expect(folder.read("a.ts")).toBe("saved");
});

test("a read-only file is an error, unless --make-writable mends it", () => {
  const name = "$(touch hacked); a.ts";
  const folder = project({ [name]: source, "my tool.cjs": 'require("fs").chmodSync(process.argv[2], 0o644)' });
  fs.chmodSync(folder.path(name), 0o444);
  expect(folder.exits(2)).toMatch(/error PS4003.*--make-writable/);
  expect(folder.exits(2, "--make-writable", "no-such-program")).toMatch(/error PS4003.*could not be started/);
  expect(folder.read(name)).toBe(source);
  expect(folder.generate("--make-writable", `"${process.execPath}" "my tool.cjs"`).read(name)).toBe(generated);
  expect(folder.exists("hacked")).toBe(false);
});

test("an output cannot leave the root through a link", () => {
  const outside = project();
  const folder = project({ "t.presharp": '<% PreSharp.setOutput("out/a.txt") %>a' });
  fs.symlinkSync(outside.dir, folder.path("out"), "junction");
  expect(folder.exits(2, "--force")).toMatch(/t\.presharp:1:13: error PS4009.*outside the root/);
  expect(fs.readdirSync(outside.dir)).toEqual([]);
});

test("when one output cannot be written, none of the template's is", () => {
  const folder = project({ "t.presharp": '<% PreSharp.setOutput("a"); PreSharp.setOutput("file/b") %>', file: "" });
  expect(folder.exits(2)).toMatch(/file\/b:1:1: error PS4002/);
  expect(fs.readdirSync(folder.dir).sort()).toEqual(["file", "t.presharp"]);
});

test("the root is the git repository, also from a folder inside it", () => {
  const folder = project({ ".git/HEAD": "", "sub/t.presharp": '<% PreSharp.setOutput("../a.txt") %>a' });
  folder.exits(0, { cwd: folder.path("sub") });
  expect(folder.read("a.txt")).toBe("a");
});

test("an executable template file makes its own output executable, be it new or up to date", () => {
  const folder = project({ "old.sh.presharp": "old", "plain.sh.presharp": "plain" }).generate();
  folder.write({ "new.sh.presharp": 'new<% PreSharp.setOutput("side.txt") %>side' });
  for (const name of ["old.sh.presharp", "new.sh.presharp"]) fs.chmodSync(folder.path(name), 0o755);
  folder.generate();
  const isExecutable = (name) => (fs.statSync(folder.path(name)).mode & 0o100) !== 0;
  expect(["old.sh", "new.sh", "plain.sh", "side.txt"].filter(isExecutable)).toEqual(["old.sh", "new.sh"]);
});

test("the diff of a check shows a missing executable bit, and git applies it to the right files", () => {
  const folder = project({ "a.sh.presharp": "a\n", "b.txt.presharp": "b\n", "c.sh.presharp": "c\n" }).generate();
  folder.write({ "b.txt.presharp": "B\n", "c.sh.presharp": "C\n", "d.sh.presharp": "d\n" });
  for (const name of ["a", "c", "d"]) fs.chmodSync(folder.path(`${name}.sh.presharp`), 0o755);
  const { status, stdout } = folder.run("--check");
  expect(status).toBe(1);
  expect(stdout).toContain(lines("diff --git a/a.sh b/a.sh", "old mode 100644", "new mode 100755"));
  execFileSync("git", ["apply"], { cwd: folder.dir, input: stdout });
  const isExecutable = (name) => (fs.statSync(folder.path(name)).mode & 0o100) !== 0;
  expect(["a.sh", "b.txt", "c.sh", "d.sh"].filter(isExecutable)).toEqual(["a.sh", "c.sh", "d.sh"]);
  folder.exits(0, "--check");
});
