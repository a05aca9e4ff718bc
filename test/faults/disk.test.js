import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { block, cli, project, region } from "../support/project.js";
import {
  changingProject,
  ending,
  expectWhole,
  generate,
  isLinux,
  isWindows,
  OBEYING_MODES,
  sabotaged,
  snapshot,
} from "./support.js";

describe("a write that fails", () => {
  test.skipIf(isWindows)("for want of room leaves that file as it was, and the others go on", () => {
    const large = '<%= "x".repeat(999).repeat(200) %>';
    const folder = project({ "a.ts": region(large), "b.txt.presharp": large, "c.ts": region("c") });
    const before = snapshot(folder);
    const limited = ["-c", 'ulimit -f 16 && exec "$@"', "sh", process.execPath, cli];
    const { status, stderr } = spawnSync("sh", limited, { cwd: folder.dir, encoding: "utf8" });
    expect(stderr).toMatch(/a\.ts:1:1: error PS4002.*EFBIG[^]*b\.txt:1:1: error PS4002/);
    expect(status).toBe(2);
    expect(snapshot(folder)).toEqual({ ...before, "c.ts": region("c") + block("c") });
  });

  test("as do all after it, as on a full disk, is mended by the next run", async () => {
    const { folder, states } = await changingProject(1);
    for (const at of [1, 3, 5, 7, 9, 11]) {
      const fault = { calls: ["writeFileSync"], at, times: 1000, code: "ENOSPC" };
      expect(folder.exits(2, "-D", "v=2", sabotaged(fault))).toMatch(/PS4002.*ENOSPC/);
      expectWhole(folder, states[1], states[2]);
      expect(Object.keys(snapshot(folder)).join()).not.toContain(".tmp");
      await generate(folder, 1);
      expect(snapshot(folder)).toEqual(states[1]);
    }
  });

  test.each([
    ["renameSync", "0.txt", 2],
    ["unlinkSync", "0.txt", 1],
  ])("in %s takes back the other files of its template", async (call, path, at) => {
    const { folder, states } = await changingProject(1);
    expect(folder.exits(2, "-D", "v=2", sabotaged({ calls: [call], path, at, code: "EIO" }))).toContain("PS4002");
    const ofThatTemplate = (state) => Object.entries(state).filter(([name]) => /0\.txt$|^src.*lock$/.test(name));
    expect(ofThatTemplate(snapshot(folder)).sort()).toEqual(ofThatTemplate(states[1]).sort());
    expect(folder.read("src/region0.ts")).toBe(states[2]["src/region0.ts"]);
  });

  test("while a file changes hands keeps it listed", async () => {
    const { folder, states } = await changingProject(0);
    folder.exits(2, "-D", "v=2", sabotaged({ calls: ["renameSync"], path: "handed.txt", code: "EIO" }));
    folder.exits(0, "-D", "v=2");
    expect(snapshot(folder)).toEqual(states[2]);
  });
});

describe("a file that is saved at the last moment", () => {
  test("is not replaced", () => {
    const folder = project({ "a.ts": region("a") });
    expect(folder.exits(2, sabotaged({ calls: ["fsyncSync"], save: ["a.ts", "mine"] }))).toContain("PS4004");
    expect(snapshot(folder)).toEqual({ "a.ts": "mine" });
  });

  test("is not deleted", async () => {
    const folder = await generate(project({ "a.txt.presharp": "a", "b.txt.presharp": "b" }));
    folder.write({ "a.txt.presharp": '<% PreSharp.setOutput("c.txt") %>c' });
    const fault = { calls: ["renameSync"], path: "c.txt", save: ["a.txt", "mine"] };
    expect(folder.exits(2, sabotaged(fault))).toContain("PS4004");
    expect(folder.read("a.txt")).toBe("mine");
  });

  test("where an output was to be made is not replaced, by the next run either", () => {
    const folder = project({ "a.txt.presharp": "a" });
    expect(folder.exits(2, sabotaged({ calls: ["renameSync"], save: ["a.txt", "mine"] }))).toContain("PS4004");
    expect(folder.exits(2)).toContain("PS4007");
    expect(folder.read("a.txt")).toBe("mine");
  });
});

describe.skipIf(isWindows)("what cannot be read", () => {
  const options = { command: [...OBEYING_MODES, process.execPath, cli] };

  test.each([
    ["a file", "sub/a.ts", 0o000, "sub/a.ts:1:1: error PS4001"],
    ["a template file", "sub/b.txt.presharp", 0o000, "sub/b.txt.presharp:1:1: error PS4001"],
    ["an output", "sub/b.txt", 0o000, "sub/b.txt:1:1: error PS4001"],
    ["a lock", "sub/presharp.lock", 0o000, "sub/presharp.lock:1:1: error PS4001"],
    ["a folder", "sub", 0o000, "sub:1:1: error PS4001"],
    ["a folder that can only be listed", "sub", 0o444, "sub/a.ts:1:1: error PS4001"],
    ["a folder that cannot be written", "sub", 0o555, "error PS4002"],
  ])("%s is reported, nothing of it is lost, and the others go on", async (_, name, mode, expected) => {
    const folder = await generate(project({ "sub/a.ts": region("a"), "sub/b.txt.presharp": "b" }));
    folder.write({ "sub/b.txt.presharp": "changed", "z.ts": region("z") });
    const before = snapshot(folder);
    fs.chmodSync(folder.path(name), mode);
    const { status, stderr } = folder.run(options);
    fs.chmodSync(folder.path(name), 0o755);
    expect(stderr).toContain(expected);
    expect(status).toBe(2);
    const goesOn = name === "sub/a.ts" ? { "sub/b.txt": "changed", "sub/presharp.lock": expect.any(String) } : {};
    expect(snapshot(folder)).toEqual({ ...before, ...goesOn, "z.ts": region("z") + block("z") });
  });

  test("a walk ends despite link loops and pipes", () => {
    const folder = project({ "sub/a.ts": region('<%= PreSharp.glob("../**").join() %>') });
    const links = {
      "sub/up": "..",
      "sub/self": "self",
      "x.ts": "y.ts",
      "y.ts": "x.ts",
      deep: "deep/deep",
      "z.presharp": "z.presharp",
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, folder.path(name));
    expect(spawnSync("mkfifo", [folder.path("pipe.ts")]).status).toBe(0);
    expect(folder.generate().read("sub/a.ts")).toContain(block("a.ts"));
  });

  test.each([
    ["an argument", "", ["loop"]],
    ["an input", '<%= PreSharp.readText("loop") %>', []],
    ["an include", '<%@ Include Path="loop/a" %>', []],
    ["an output", '<% PreSharp.setOutput("loop") %>a', []],
    ["an output's folder", '<% PreSharp.setOutput("loop/a") %>a', []],
  ])("a link loop as %s is an error", (_, template, words) => {
    const folder = project({ "a.ts": region(template) });
    fs.symlinkSync("loop", folder.path("loop"));
    expect(folder.exits(2, ...words)).toMatch(/PS4001.*ELOOP/);
    expect(snapshot(folder)).toEqual({ "a.ts": region(template) });
  });
});

describe("standard output", () => {
  const stale = {
    "a.ts": region("<% for (let i = 0; i < 99_999; i++) { %>", "line <%= i %>", "<% } console.log(1) %>"),
  };

  test.each([
    [0, []],
    [1, ["--check"]],
    [0, ["--stdout", "a.ts"]],
    [0, ["--reporter", "json"]],
  ])("and error that nobody reads do not change the exit status: %i %j", async (status, words) => {
    const child = project(stale).start(...words);
    child.stdout.destroy();
    child.stderr.destroy();
    expect((await ending(child)).status).toBe(status);
  });

  test("that is closed halfway, as by head, ends the run quietly", async () => {
    const child = project(stale).start("--check");
    child.stdout.once("data", () => child.stdout.destroy());
    const { status, output } = await ending(child);
    expect(output).not.toMatch(/EPIPE|PS\d{4}/);
    expect(status).toBe(1);
  });

  test.runIf(isLinux).each([[["--stdout", "a.ts"]], [["--reporter", "json"]]])(
    "that is full is an error: %j",
    (words) => {
      const full = fs.openSync("/dev/full", "w");
      const { status, stderr } = project({ "a.ts": region("a") }).run(...words, { stdio: ["ignore", full, "pipe"] });
      fs.closeSync(full);
      expect(stderr).toBe("presharp: error PS4002: Standard output cannot be written (ENOSPC).\n");
      expect(status).toBe(2);
    },
  );
});
