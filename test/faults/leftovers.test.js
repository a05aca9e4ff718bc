import fs from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { until } from "../support/until.js";
import { git } from "../support/git.js";
import { project, region } from "../support/project.js";
import { ending, isLinux, isRunning, sabotaged, snapshot } from "./support.js";

const LOOP = 'require("node:fs").writeFileSync(__dirname + "/looping", ""); for (;;) {}';

function childrenOf(id) {
  const ids = fs.readFileSync(`/proc/${id}/task/${id}/children`, "utf8").split(" ").filter(Boolean).map(Number);
  return ids.flatMap((each) => [each, ...childrenOf(each)]);
}

async function expectToEnd(ids) {
  onTestFinished(() => ids.filter(isRunning).forEach((id) => process.kill(id, "SIGKILL")));
  expect(ids).not.toEqual([]);
  await until(() => expect(ids.filter(isRunning)).toEqual([]));
}

describe.runIf(isLinux)("a killed run leaves no process", () => {
  test("when its child has been sent an endless loop, and has yet to start", async () => {
    const folder = project({
      "a.ts": region("<% for (;;) {} %>"),
      // The child kills presharp once the job is on its way, and starts only as an orphan.
      "late.cjs": `
        const fs = require("node:fs");
        const wait = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
        if (process.argv[1].endsWith("start.js")) {
          const parent = process.ppid;
          fs.writeFileSync("id", String(process.pid));
          while (!fs.existsSync("sent")) wait();
          process.kill(parent, "SIGKILL");
          while (fs.readFileSync("/proc/self/status", "utf8").includes("PPid:\\t" + parent + "\\n")) wait();
        } else {
          require("node:diagnostics_channel").subscribe("child_process", ({ process: child }) =>
            process.nextTick(() => setTimeout(() => fs.writeFileSync("sent", ""), 300)),
          );
        }`,
    });
    const run = folder.start({ stdio: "ignore", env: { NODE_OPTIONS: "--require ./late.cjs" } });
    expect((await ending(run)).signal).toBe("SIGKILL");
    await expectToEnd([Number(folder.read("id"))]);
  });

  test.each([
    ["a config", { "presharp.config.js": 'import "./loop.cjs"; export default {};' }],
    ["Prettier's config", { "prettier.config.cjs": LOOP }],
  ])("while %s loops", async (_name, files) => {
    const folder = project({ "a.ts": region("a"), "loop.cjs": LOOP, ...files }).install("prettier");
    const run = folder.start({ stdio: "ignore" });
    await until(() => expect(folder.exists("looping")).toBe(true));
    const children = childrenOf(run.pid);
    run.kill("SIGKILL");
    await expectToEnd(children);
  });
});

describe("the next run removes what a killed one left", () => {
  test.each([
    ["Biome's copies", { "biome.json": "{}", "a.ts": region("a( )") }, [], "writeFileSync", "a.ts"],
    ["the staged copy", { "a.ts": "" }, ["--staged"], "writeFileSync", ".git"],
    ["the formatter's cache", { ".prettierrc": "{}", "a.ts": region("a( )") }, [], "renameSync", ".tmp"],
  ])("of %s", (_name, files, args, call, path) => {
    const folder = project({ ".gitignore": "node_modules", ...files }).install("@biomejs/biome", "prettier");
    git(folder, "init");
    git(folder, "add", ".");
    const temporary = project();
    const env = { TMPDIR: temporary.dir, TEMP: temporary.dir };
    const leftovers = () => [
      ...fs.readdirSync(temporary.dir).filter((name) => name.startsWith("presharp-")),
      ...Object.keys(snapshot(folder)).filter((name) => name.endsWith(".tmp")),
    ];
    folder.run(...args, { env: { ...env, ...sabotaged({ calls: [call], path, signal: "SIGKILL" }).env } });
    expect(leftovers()).not.toEqual([]);
    folder.exits(0, ...args, { env });
    expect(leftovers()).toEqual([]);
  });

  test("but not the folder of a run that is going on", () => {
    const folder = project({ "biome.json": "{}", "a.ts": region("a( )"), "b.ts": region("b( )") });
    folder.install("@biomejs/biome");
    // The second run starts when the first has made its folder, and the first still needs its copy of the config.
    folder.exits(0, "a.ts", sabotaged({ calls: ["writeFileSync"], path: "a.ts", run: ["b.ts"] }));
    expect([folder.read("a.ts"), folder.read("b.ts")]).toEqual([
      expect.stringContaining("a();"),
      expect.stringContaining("b();"),
    ]);
  });
});
