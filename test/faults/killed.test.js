import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, patience } from "../properties/check.js";
import { lines, project, region } from "../support/project.js";
import {
  changingProject,
  ending,
  expectWhole,
  generate,
  isLinux,
  isRunning,
  isWindows,
  sabotaged,
  snapshot,
  until,
} from "./support.js";

async function expectMended(folder, states, value) {
  expect(snapshot(await generate(folder, value))).toEqual(states[value]);
}

test("killed at any one of its writes, a run leaves whole files, and any next run mends all", async () => {
  const { folder, states } = await changingProject(1);
  let at = 1;
  for (; folder.run("-D", "v=2", sabotaged({ at, signal: "SIGKILL" })).status !== 0; at++) {
    expectWhole(folder, states[1], states[2]);
    await expectMended(folder, states, 1 + (at % 3));
    await expectMended(folder, states, 1);
  }
  expect(at).toBeGreaterThan(20);
});

test("killed from outside at random moments among many files, likewise", patience, async () => {
  const { folder, states } = await changingProject(25);
  await check(fc.noShrink(fc.nat(24)), 3, async (index) => {
    const child = folder.start("-D", "v=2");
    const ended = ending(child);
    await until(() => folder.exists(`ignored/2/${index}.txt`) || child.exitCode !== null);
    child.kill("SIGKILL");
    await ended;
    expectWhole(folder, states[1], states[2]);
    folder.exits(0, "-D", "v=2");
    expect(snapshot(folder)).toEqual(states[2]);
    await expectMended(folder, states, 1);
  });
});

test("a run on a named file removes what a killed one left", () => {
  const folder = project({ "a.txt.presharp": "a" });
  folder.run("a.txt.presharp", sabotaged({ calls: ["unlinkSync"], signal: "SIGKILL" }));
  expect(Object.keys(snapshot(folder)).join()).toContain(".tmp");
  folder.exits(0, "a.txt.presharp");
  expect(Object.keys(snapshot(folder)).sort()).toEqual(["a.txt", "a.txt.presharp", "presharp.lock"]);
});

test("the temporary file of a run that is going on is spared", () => {
  const name = `.presharp-${process.pid}-abc.tmp`;
  const folder = project({ "a.ts": region("a"), [name]: "" });
  expect(folder.generate().exists(name)).toBe(true);
});

test.runIf(isLinux)("that of a killed run is removed before its parent has noticed", () => {
  const folder = project({ "a.ts": region("a") });
  // Nothing is awaited, so this process does not get to ask how its child ended.
  const child = folder.start(sabotaged({ calls: ["renameSync"], signal: "SIGKILL" }));
  while (isRunning(child.pid)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  expect(Object.keys(snapshot(folder))).toHaveLength(2);
  expect(Object.keys(snapshot(folder.generate()))).toEqual(["a.ts"]);
});

describe.skipIf(isWindows)("Ctrl-C", () => {
  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
    ["SIGHUP", 129],
  ])("%s while files are written ends the run after the source at hand", async (signal, status) => {
    const { folder, states } = await changingProject(2);
    const fault = { calls: ["renameSync"], path: "giver.txt", signal, delay: 50 };
    folder.write({ "a/giver.txt.presharp": `${folder.read("a/giver.txt.presharp")}!` });
    expect(folder.exits(status, "-D", "v=2", sabotaged(fault))).toContain("Interrupted");
    const giver = {
      "a/giver.txt": "a!",
      "a/giver.txt.presharp": expect.any(String),
      "a/presharp.lock": expect.any(String),
    };
    expect(snapshot(folder)).toEqual({ ...states[1], ...giver });

    folder.write({ "a/giver.txt.presharp": states[1]["a/giver.txt.presharp"] });
    await expectMended(folder, states, 2);
  });

  test("during the last write is not lost", () => {
    const folder = project({ "a.ts": region("a") });
    folder.exits(130, sabotaged({ calls: ["renameSync"], signal: "SIGINT" }));
    folder.exits(0, "--check");
  });

  test.runIf(isLinux).each(["SIGINT", "SIGKILL"])("%s while a template loops leaves no process", async (signal) => {
    const looping = lines(
      '<% import fs from "node:fs"; import process from "node:process" %>',
      '<% fs.writeFileSync("id", `${process.pid}\\n`); for (;;) {} %>',
    );
    const folder = project({ "a.ts": region("a"), "b.txt.presharp": looping });
    const before = snapshot(folder);
    const child = folder.start("--timeout", "1000");
    const ended = ending(child);
    await until(() => folder.exists("id") && folder.read("id").endsWith("\n"));
    // Only presharp gets it, not the whole group as from a terminal.
    child.kill(signal);
    expect((await ended).signal).toBe(signal);
    await until(() => !isRunning(folder.read("id").trim()));
    expect(snapshot(folder)).toEqual({ ...before, id: expect.any(String) });
  });
});
