import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { cli, packageRoot, project, region } from "./support/project.js";

const FILES = {
  ".gitignore": "node_modules\n",
  "package.json": "{}\n",
  "words/a.txt": "alpha",
  "a.ts": region(
    'export const words = "<%= PreSharp.glob("words/*").map((name) => PreSharp.readText(name)).join() %>";',
  ),
};

function run(folder, program, ...words) {
  const env = { ...process.env, NO_COLOR: "1", PRE_COMMIT_HOME: folder.path(".git/pre-commit") };
  const { status, stdout, stderr } = spawnSync(program, words, { cwd: folder.dir, env, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

const tryGit = (folder, ...words) =>
  run(folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", ...words);

function git(folder, ...words) {
  const { status, output } = tryGit(folder, ...words);
  expect(status, output).toBe(0);
  return output.trim();
}

function committed(folder) {
  git(folder, "init", "--quiet");
  git(folder, "add", "--all");
  git(folder, "commit", "--quiet", "--message", "First");
  return folder;
}

function generated(folder) {
  folder.exits(0);
  return committed(folder);
}

function withHook(folder, command) {
  fs.mkdirSync(folder.path("node_modules/.bin"), { recursive: true });
  fs.symlinkSync(cli, folder.path("node_modules/.bin/presharp"));
  folder.write({ ".git/hooks/pre-commit": `#!/bin/sh\n${command}\n` });
  fs.chmodSync(folder.path(".git/hooks/pre-commit"), 0o755);
  return folder;
}

function recipe(heading) {
  const setup = fs.readFileSync(path.join(packageRoot, "docs/setup.md"), "utf8");
  return new RegExp(`### ${heading}\n[^]*?\`\`\`\\w+\n([^]*?)\`\`\``).exec(setup)[1];
}

function expectOnlyWholeCommits(folder) {
  folder.write({ "words/a.txt": "beta" }).exits(0);
  git(folder, "add", "words");
  expect(tryGit(folder, "commit", "--message", "An input without its output")).toMatchObject({
    status: 1,
    output: expect.stringContaining('+export const words = "beta";'),
  });
  git(folder, "add", "a.ts");
  git(folder, "commit", "--message", "Both");

  folder.write({ "words/b.txt": "gamma" }).exits(0);
  git(folder, "add", "a.ts");
  expect(tryGit(folder, "commit", "--message", "An output without its untracked input")).toMatchObject({
    status: 1,
    output: expect.stringContaining('-export const words = "beta,gamma";'),
  });
}

test("--staged sees templates, inputs and outputs as staged, and leaves nothing behind", () => {
  const folder = generated(project(FILES));
  const temporary = project();
  const options = { env: { TMPDIR: temporary.dir } };
  folder.write({ "words/a.txt": "beta", "words/b.txt": "gamma", "new.ts": region("<% broken( %>") });
  git(folder, "add", "--intent-to-add", "words/b.txt");
  expect(folder.exits(0, "--staged", options)).toContain("1 template in 1 file: up to date");

  git(folder, "add", "words/a.txt");
  const stale = folder.exits(1, "--check", "--staged", folder.path("a.ts"), options);
  expect(stale).toMatch(/\+export const words = "beta";[^]*git add/);
  expect(stale).not.toContain("presharp-staged-");

  git(folder, "add", "new.ts");
  folder.write({ "new.ts": "" });
  expect(folder.exits(2, "--staged", options)).toMatch(/^new\.ts:2:[^]*broken\(/m);
  expect(folder.read("a.ts")).toContain('"alpha"');
  expect(fs.readdirSync(temporary.dir).filter((name) => name.startsWith("presharp"))).toEqual([]);
});

test("--staged takes ignored inputs from disk, a workspace's package as staged, and passes over ignored outputs", () => {
  const folder = project({
    ".gitignore": "node_modules/\nout/\nbuilt/\n*.local\n",
    "only/word.local": "local",
    "built/word.txt": "built",
    "lib/package.json": '{ "name": "@app/lib", "main": "index.ts" }',
    "lib/index.ts": 'export const word = "one";',
    "app/a.ts": region(
      '<% import { word } from "@app/lib"; import { x } from "installed" %>',
      '// <%= word + x + PreSharp.readText("../only/word.local") + PreSharp.readText("../built/word.txt") %>',
    ),
    "app/b.presharp": '<% PreSharp.setOutput("../out/deep/b.txt") %>b',
    "node_modules/installed/index.js": "exports.x = 1;",
  });
  fs.mkdirSync(folder.path("node_modules/@app"));
  fs.symlinkSync(folder.path("lib"), folder.path("node_modules/@app/lib"), "junction");
  generated(folder).write({ "lib/index.ts": 'export const word = "two";' });
  const inApp = { cwd: folder.path("app") };
  folder.exits(0, "--staged", inApp);
  fs.rmSync(folder.path("out"), { recursive: true });
  git(folder, "add", "lib");
  const { changes } = JSON.parse(folder.run("--staged", "--reporter", "json", inApp).stdout);
  expect(changes).toEqual([{ file: "a.ts", action: "update" }]);
});

test("--staged follows the index that git gives a hook, in a linked worktree too", () => {
  const main = withHook(generated(project(FILES)), `node "${cli}" --staged`);
  const folder = project();
  git(main, "worktree", "add", "--quiet", "--detach", folder.dir);
  for (const each of [main, folder]) {
    each.write({ "words/a.txt": "beta" }).exits(0);
    expect(tryGit(each, "commit", "--message", "One path", "words").output).toContain('+export const words = "beta"');
    git(each, "commit", "--all", "--message", "All");
  }
});

test("--staged refuses a folder without git, a conflict, and options that write", () => {
  const folder = project(FILES);
  expect(folder.exits(2, "--staged")).toMatch(/PS5001.*needs a git repository/);
  expect(folder.exits(2, "--staged", "--clean")).toMatch(/PS5001.*Leave out/);
  committed(folder).write({ "words/a.txt": "ours" });
  git(folder, "stash");
  git(folder.write({ "words/a.txt": "theirs" }), "commit", "--all", "--message", "Theirs");
  tryGit(folder, "stash", "pop");
  expect(folder.exits(2, "--staged")).toMatch(/PS5001: words\/a\.txt has a merge conflict/);
});

test("the lint-staged recipe lets only whole commits through", () => {
  const folder = generated(project({ ...FILES, "lint-staged.config.mjs": recipe("lint-staged") }));
  const lintStaged = path.join(packageRoot, "node_modules/lint-staged/bin/lint-staged.js");
  expectOnlyWholeCommits(withHook(folder, `node "${lintStaged}"`));
});

// .ci/run installs pre-commit.
test.skipIf(spawnSync("pre-commit", ["--version"]).error).each(["presharp", "presharp-check"])(
  "the pre-commit hook %s lets only whole commits through",
  (id) => {
    const manifest = fs.readFileSync(path.join(packageRoot, ".pre-commit-hooks.yaml"));
    const hooks = committed(project({ ".pre-commit-hooks.yaml": manifest }));
    const config = recipe("pre-commit")
      .replace("<the URL of this repository>", hooks.dir)
      .replace("<a commit>", git(hooks, "rev-parse", "HEAD"))
      .replace("id: presharp-check", `id: ${id}`);
    const folder = withHook(generated(project({ ...FILES, ".pre-commit-config.yaml": config })), "");
    expect(run(folder, "pre-commit", "install", "--overwrite").status).toBe(0);
    expectOnlyWholeCommits(folder);
  },
);

test("a template that reads from the working directory sees the staged file", () => {
  const reading = '<% import fs from "node:fs" %><%= fs.readFileSync("data.txt", "utf8") %>';
  const folder = generated(project({ "data.txt": "staged", "a.txt.presharp": reading }));
  folder.write({ "data.txt": "not staged" });
  // With options for Node, no child is started ahead.
  folder.exits(0, "--staged", { env: { NODE_OPTIONS: "" } });
});
