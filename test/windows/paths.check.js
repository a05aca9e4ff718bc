// These need a file system that ignores case. With TMPDIR on one, they run on any system.
import assert from "node:assert/strict";
import path from "node:path";
import { check, lines, region, writing } from "./support.js";

const listed = (project) =>
  [...project.read("presharp.lock").matchAll(/^"(.*?)" "(.*?)"/gm)].map((row) => row.slice(1).join(" "));

check("outputs and their folders take a new case, and a barrel follows in the same run", (project) => {
  const before = { "User.ts": "u", "Gen/Deep/Same.ts": "s", "Gen/b.ts": "1\n", "Gen/gone.ts": "g" };
  project
    .write({ "t.presharp": writing(before), "index.txt.presharp": '<%= PreSharp.glob("**/*.ts").join() %>' })
    .exits(0);
  const after = { "user.ts": "u", "gen/deep/same.ts": "s", "gen/b.ts": "2\n", "gen/new.ts": "n" };
  project.write({ "t.presharp": writing(after), "Gen/.DS_Store": "" });

  const files = project.files();
  const diff = project.exits(1, "--check");
  assert.match(diff, /^diff --git a\/User.ts b\/user.ts\nrename from User.ts\nrename to user.ts\n\n/m);
  assert.match(diff, /^--- a\/Gen\/b.ts\n\+\+\+ b\/gen\/b.ts\n@@.*\n-1\n\+2\n/m);
  assert.deepEqual(project.files(), files);

  assert.deepEqual(project.generate().split("\n").slice(0, -2), [
    "renamed Gen/b.ts to gen/b.ts",
    "renamed Gen/Deep/Same.ts to gen/deep/same.ts",
    "deleted gen/gone.ts",
    "created gen/new.ts",
    "updated index.txt",
    "updated presharp.lock",
    "renamed User.ts to user.ts",
  ]);
  const names = Object.keys(after).sort();
  assert.deepEqual(
    project.files().filter((name) => name.endsWith(".ts")),
    names,
  );
  assert.deepEqual(
    names.map((name) => project.read(name)),
    ["2\n", "s", "n", "u"],
  );
  assert.equal(project.read("index.txt"), names.join());
  assert.deepEqual(
    listed(project),
    [...names.map((name) => `${name} t.presharp`), "index.txt index.txt.presharp"].sort(),
  );
});

check("a template takes its output to a new case, and so does a lock from another system", (project) => {
  project.write({ "Api.ts.presharp": "a", "t.presharp": writing({ "gen/b.ts": "b" }) }).exits(0);
  // As git leaves them when it pulls such a change.
  project.rename("Api.ts.presharp", "api.ts.presharp").rename("gen/b.ts", "gen/B.ts").rename("gen", "GEN");
  const { changes, diagnostics } = JSON.parse(project.exits(0, "--reporter", "json"));
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(changes, [
    { file: "api.ts", action: "update", renamedFrom: "Api.ts" },
    { file: "gen/b.ts", action: "update", renamedFrom: "GEN/B.ts" },
    { file: "presharp.lock", action: "update" },
  ]);
  assert.deepEqual(listed(project), ["api.ts api.ts.presharp", "gen/b.ts t.presharp"]);
  project.rename("api.ts", "API.ts").exits(0, "--clean");
  assert.deepEqual(project.files(), ["api.ts.presharp", "t.presharp"]);
});

check("a hand-written file and its folder keep their names", (project) => {
  project.write({
    "Src/Mine.ts": "mine",
    "a.presharp": writing({ "Src/mine.ts": "a" }),
    "b.presharp": writing({ "src/b.ts": "b" }),
  });
  const printed = project.exits(2, "--force");
  assert.match(printed, /a\.presharp:1:\d+: error PS4008: Src\/mine\.ts and Src\/Mine\.ts differ only in case/);
  assert.match(printed, /b\.presharp:1:\d+: warning PS4008: The folder Src is spelled "src" here/);
  project.exits(0, "--check", "b.presharp");
  assert.deepEqual(project.files(), ["Src/Mine.ts", "Src/b.ts", "a.presharp", "b.presharp", "presharp.lock"]);
  assert.equal(project.read("Src/Mine.ts"), "mine");
  assert.deepEqual(listed(project), ["src/b.ts b.presharp"]);
});

check("arguments in any spelling name one file", (project) => {
  project.write({ "Src/App.ts.presharp": "a", "Src/Bad.ts": region("<%= nothing %>") });
  const names = ["src/app.TS.presharp", "SRC", `sRC${path.sep}*.ts`, project.path("SRC/BAD.ts")];
  const { changes, templates, diagnostics } = JSON.parse(project.exits(2, "--reporter", "json", ...names));
  assert.deepEqual(
    changes.map(({ file }) => file),
    ["Src/App.ts", "Src/presharp.lock"],
  );
  assert.deepEqual(
    templates.map(({ location }) => location.file),
    ["Src/App.ts.presharp", "Src/Bad.ts"],
  );
  assert.deepEqual(
    diagnostics.map(({ location }) => location.file),
    ["Src/Bad.ts"],
  );
});

check("a report has one spelling, whatever the drive letter, the working folder and the templates say", (project) => {
  project.write({
    "Presharp.Config.json": "{}",
    "Src/Data.json": "1",
    "Src/_Part.presharp": "",
    "Src/Count.ts": lines(
      "let n = 0;",
      "export const next = () => ++n;",
      "export const fail = () => { throw new Error() };",
    ),
    "Src/A.ts": region(
      '<%@ Include Path="_PART.presharp" %>',
      '<% import { next } from "./COUNT"; import { next as again } from "../src/count.ts" %>',
      '<%= PreSharp.readData("..\\\\SRC\\\\data.json") %> <%= next() %> <%= again() %> <%= PreSharp.glob("../SRC/*.json").length %>',
    ),
    "Src/B.ts": region('<% import { fail } from "./count"; fail() %>'),
  });
  const cwd = project.dir.toLowerCase();
  const names = [
    `${cwd}\\src\\a.ts`,
    `${project.dir.toUpperCase().replaceAll("\\", "/")}/SRC/A.TS`,
    `\\\\?\\${cwd}\\src\\b.ts`,
  ];
  const report = project.exits(2, "--reporter", "json", "--config", "PRESHARP.CONFIG.JSON", ...names, { cwd });
  const { changes, templates, diagnostics } = JSON.parse(report);
  assert.deepEqual(changes, [{ file: "Src/A.ts", action: "update" }], report);
  assert.equal(project.blockOf("Src/A.ts"), "1 1 2 1\n");
  const existing = new Set(project.files().map((name) => name.toLowerCase()));
  assert.deepEqual(
    templates.map(({ inputs }) => inputs.filter((name) => existing.has(name.toLowerCase()))),
    [["Src/Count.ts", "Src/Data.json", "Src/_Part.presharp"], ["Src/Count.ts"]],
  );
  assert.deepEqual(
    diagnostics.flatMap((each) => [each, ...each.notes].map(({ location }) => `${location.file}:${location.line}`)),
    ["Src/Count.ts:3", "Src/B.ts:2"],
  );
});

check("a glob takes backslashes between folders, and as escapes", (project) => {
  const names = ["app/(shop)/a.ts", "app/[id]/b.ts", "lib/c.ts", "lib/deep/d.ts"];
  project.write(Object.fromEntries([...names, "app/shop/other.ts"].map((name) => [name, region("<%= 1 %>")])));
  const globs = ["app/\\(shop\\)/*.ts", "app\\[id]\\*.ts", project.path("lib\\*.ts"), `${project.dir}/lib\\deep/*.ts`];
  const { changes } = JSON.parse(project.exits(0, "--reporter", "json", ...globs));
  assert.deepEqual(
    changes.map(({ file }) => file),
    names,
  );
});
