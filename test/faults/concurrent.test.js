import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { changingProject, ending, expectWhole, sabotaged, snapshot } from "./support.js";

const together = (folder, ...commands) => Promise.all(commands.map((words) => ending(folder.start(...words))));
/** Slows each rename, so that runs overlap however they start. */
const slowed = (delay, path) => sabotaged({ calls: ["renameSync"], path, times: 1000, delay });

test("runs that do the same at once all succeed", async () => {
  const { folder, states } = await changingProject(15);
  const words = ["-D", "v=2", slowed(5)];
  for (const { status, output } of await together(folder, words, words, words)) expect(status, output).toBe(0);
  expect(snapshot(folder)).toEqual(states[2]);
});

test("runs that disagree leave whole files, and the next mends all", async () => {
  const { folder, states } = await changingProject(15);
  const results = await together(folder, ["-D", "v=2", slowed(5)], ["-D", "v=3", slowed(5)]);
  for (const { status, output } of results) expect(status === 0 || output.includes("PS4004"), output).toBe(true);
  expectWhole(folder, states[1], states[2], states[3]);
  folder.exits(0, "-D", "v=1");
  expect(snapshot(folder)).toEqual(states[1]);
});

test("a file that another run makes meanwhile stays listed", () => {
  const folder = project({ "a.txt.presharp": '<% PreSharp.setOutput(PreSharp.defines.v + ".txt") %>a' });
  folder.exits(0, "-D", "v=1", sabotaged({ calls: ["renameSync"], path: "1.txt", run: ["-D", "v=2"] }));
  expect([folder.exists("1.txt"), folder.exists("2.txt")]).toEqual([true, true]);
  folder.exits(0, "-D", "v=3");
  expect(Object.keys(snapshot(folder)).sort()).toEqual(["3.txt", "a.txt.presharp", "presharp.lock"]);
});

test("runs on different templates of one folder lose no line of its lock", async () => {
  const names = ["a", "b", "c", "d"].map((name) => `${name}.txt.presharp`);
  const folder = project(Object.fromEntries(names.map((name) => [name, "<%= PreSharp.defines.v %>"])));
  folder.generate("-D", "v=1");
  const results = await together(folder, ...names.map((name) => [name, "-D", "v=2", slowed(100, "presharp.lock")]));
  for (const { status, output } of results) expect(status, output).toBe(0);
  folder.exits(0, "--check", "-D", "v=2");
});
