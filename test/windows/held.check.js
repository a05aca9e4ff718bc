import assert from "node:assert/strict";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { check, eventually, region, writing } from "./support.js";

/** libuv's flag for a file that nobody else may open, as Excel holds one. Without it, others may read but not replace. */
const EXCLUSIVE = 0x10000000;
const hold = (project, name, flags = 0) => fs.openSync(project.path(name), fs.constants.O_RDWR | flags);
const isWriting = (project) => assert.ok(project.files().some((name) => name.endsWith(".tmp")));

check("a file that is held for a moment is read and written all the same", async (project) => {
  const announce = '<% import fs from "node:fs"; fs.writeFileSync("reading", "") %>';
  project.write({ "d.json": "1", "a.ts": region(announce, '<%= PreSharp.readData("d.json") %>') });
  const [input, output] = [hold(project, "d.json", EXCLUSIVE), hold(project, "a.ts")];
  const run = project.start("a.ts");
  await eventually(() => project.read("reading"));
  await sleep(300);
  fs.closeSync(input);
  await eventually(() => isWriting(project));
  await sleep(300);
  fs.closeSync(output);
  assert.equal(await run.ended, 0, run.printed);
  assert.equal(project.blockOf("a.ts"), "1\n");
});

check("what the holder saves meanwhile is not overwritten", async (project) => {
  const descriptor = hold(project.write({ "a.ts": region("<%= 1 %>") }), "a.ts");
  const run = project.start();
  await eventually(() => isWriting(project));
  await sleep(300);
  fs.writeSync(descriptor, "// saved by hand just now\n", 0);
  // The holder lets go only after a try has seen the new text, or none could see it before its rename.
  await sleep(100);
  fs.closeSync(descriptor);
  assert.equal(await run.ended, 2, run.printed);
  assert.match(run.printed, /This file changed while presharp was running/);
  assert.match(project.read("a.ts"), /^\/\/ saved by hand/);
});

check("a file that stays held is an error that says so, and other files go on", (project) => {
  project.write({ "t.presharp": writing({ "Old/a.txt": "o" }), "u.presharp": writing({ "gone.txt": "g" }) }).exits(0);
  project.write({
    "t.presharp": writing({ "old/a.txt": "o" }),
    "u.presharp": writing({ "new.txt": "n" }),
    ".gitignore": "*.db",
    "ignored.db": "",
    ...Object.fromEntries(["unread.ts", "unwritten.ts", "free.ts"].map((name) => [name, region("<%= 1 %>")])),
  });
  const held = [
    ...["unread.ts", "ignored.db", "gone.txt"].map((name) => hold(project, name, EXCLUSIVE)),
    hold(project, "unwritten.ts"),
  ];
  const cwd = process.cwd();
  process.chdir(project.path("Old"));
  const printed = project.exits(2);
  process.chdir(cwd);
  held.forEach((descriptor) => fs.closeSync(descriptor));
  assert.match(printed, /^unread\.ts:1:1: error PS\d+: This cannot be read: another program has it open \(EBUSY\)/m);
  assert.match(printed, /^gone\.txt:1:1: error PS\d+: This cannot be read: another program has it open/m);
  assert.match(printed, /^unwritten\.ts:1:1: error PS\d+: This cannot be written: another program has it open/m);
  assert.match(printed, /^Old:1:1: error PS\d+: This cannot be renamed to old: another program has it open/m);
  assert.doesNotMatch(printed, /ignored\.db|\.tmp/);
  assert.equal(project.blockOf("free.ts"), "1\n");
  project.exits(0);
  assert.deepEqual(
    project.files().filter((name) => /\.(txt|tmp)$/.test(name)),
    ["new.txt", "old/a.txt"],
  );
});
