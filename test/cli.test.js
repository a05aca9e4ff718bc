import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { OPTIONS } from "../src/cli/options.ts";
import { block, cli, lines, project, region } from "./support/project.js";

const source = region("<%= PreSharp.readText('n.txt') %>");

test("--help shows each option, the commands and examples", () => {
  const help = project().exits(0, "--help");
  for (const part of [...OPTIONS.map(([flags]) => flags), "init", "Examples:"]) expect(help).toContain(part);
  expect(project().exits(0, "--version")).toMatch(/^\d+\.\d+\.\d+\n$/);
});

describe("standard input", () => {
  test("is run as the file that --stdin-filepath names, which stays as it is", () => {
    const folder = project({ "src/n.txt": "1", "src/a.ts": "on disk" });
    const result = folder.run("-", "--stdin-filepath", "src/a.ts", { input: source });
    expect(result).toMatchObject({ status: 0, stdout: source + block("1"), stderr: "" });
    expect(folder.read("src/a.ts")).toBe("on disk");
  });

  test("gives nothing on standard output when it has an error", () => {
    const result = project().run("-", { input: region("<% nope() %>") });
    expect(result).toMatchObject({ status: 2, stdout: "" });
    expect(result.stderr).toContain(lines("  2 | // <% nope() %>", "    |       ^"));
  });

  test("can be checked", () => {
    const folder = project({ "n.txt": "1" });
    expect(folder.exits(1, "--check", "-", { input: source })).toMatch(/^\+1$/m);
    folder.exits(0, "--check", "-", { input: source + block("1") });
  });
});

test("--stdout keeps what templates and packages print out of the result", () => {
  const noisy = region('<% import process from "node:process"; process.stdout.write("a"); console.log("b") %>');
  expect(project({ "a.ts": noisy }).run("--stdout", "a.ts")).toMatchObject({ stdout: noisy + block(), stderr: "ab\n" });
});

test.each([
  ["a small change", 3],
  ["a change too large to search for the shortest diff", 3000],
])("git can apply the diff of %s", (_, count) => {
  const counting = region(`<% for (let n = 0; n < ${count}; n++) { %>`, "<%= PreSharp.defines.name + n %>", "<% } %>");
  const files = { "a b.ts": `\uFEFFfirst\r\n${counting}last`, "new.txt.presharp": "no line end" };
  const folder = project(files).generate("-D", "name=old", "a b.ts");
  execFileSync("git", ["apply", "--whitespace=nowarn"], {
    cwd: folder.dir,
    input: folder.run("--check", "-D", "name=new").stdout,
  });
  folder.exits(0, "--check", "-D", "name=new");
});

test("a fault in presharp itself is a diagnostic, with no stack", () => {
  const folder = project({
    "a.ts": region("a"),
    "sabotage.cjs": 'require("node:child_process").spawn = () => { throw new Error("Broken") }',
  });
  const said = folder.exits(2, { env: { NODE_OPTIONS: "--require ./sabotage.cjs" } });
  expect(said).toBe("presharp: error PS9001: presharp failed unexpectedly: Broken. Please report this.\n");
});

// util-linux's script gives the command a terminal.
describe.runIf(process.platform === "linux")("on a terminal", () => {
  const onTerminal = (folder, env) =>
    spawnSync("script", ["-qec", '"$NODE" "$CLI"', "/dev/null"], {
      cwd: folder.dir,
      encoding: "utf8",
      env: { PATH: process.env.PATH, TERM: "xterm", NODE: process.execPath, CLI: cli, ...env },
    }).stdout;

  test("diagnostics have colour, unless NO_COLOR is set", () => {
    const folder = project({ "a.ts": region('<% PreSharp.fail("\\x1b[2J") %>') });
    expect(onTerminal(folder)).toContain("\x1b[31merror PS3004");
    expect(onTerminal(folder, { NO_COLOR: "1" })).toContain("a.ts:2:16: error PS3004: ␛[2J");
    expect(folder.exits(2, { env: { NO_COLOR: "", FORCE_COLOR: undefined } })).not.toContain("\x1b");
  });

  test("a long run shows what it is working on", () => {
    const slow = region('<% import { setTimeout } from "node:timers/promises"; await setTimeout(1500) %>');
    expect(onTerminal(project({ "slow.ts": slow }))).toMatch(/1\/1, \d+ s: slow\.ts/);
  });
});
