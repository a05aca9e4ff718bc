import { createHash } from "node:crypto";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { run } from "../../dist/index.js";
import { check, oneOf, patience } from "../properties/check.js";
import { lines, project } from "../support/project.js";
import { isWindows, snapshot } from "./support.js";

const entry = (file, content, template = "gone.presharp") =>
  `${JSON.stringify(file)} ${JSON.stringify(template)} ${createHash("sha256").update(content).digest("hex").slice(0, 16)}`;

test.skipIf(isWindows).each([[[]], [["--clean"]], [["--force"]]])(
  "whatever a lock says, only an unedited file inside the root is deleted: %j",
  (words) => {
    const kept = {
      "outside/a.txt": "a",
      "root-beside/a.txt": "a",
      "root/.git/HEAD": "a",
      "root/sub/.git": "a",
      "root/presharp.config.json": "{}",
      "root/edited.txt": "edited",
      "root/target.txt": "a",
      "root/folder/a.txt": "a",
      "root/other/a.presharp.ts": "a",
    };
    const folder = project({ ...kept, "root/generated.txt": "a" });
    const links = {
      "root/out": "../outside",
      "root/link.txt": "target.txt",
      "root/far.txt": "../outside/a.txt",
      "root/loop": "loop",
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, folder.path(name));
    const listed = [
      ..."generated.txt ../outside/a.txt ../root-beside/a.txt folder/../../outside/a.txt out/a.txt link.txt far.txt".split(
        " ",
      ),
      ..."loop loop/a .git/HEAD sub/.git edited.txt folder . .. presharp.lock other/a.presharp.ts".split(" "),
      folder.path("outside/a.txt"),
      "target.txt\0",
      `${"a/".repeat(40_000)}a`,
    ];
    const rows = [
      ...listed.map((file) => entry(file, "a")),
      entry("presharp.config.json", "{}"),
      entry("target.txt", "a", "../gone.presharp"),
      entry("folder/a.txt", "a", ".."),
      `"${"a".repeat(10_000_000)}`,
    ];
    folder.write({ "root/presharp.lock": lines("version 1", ...rows) });

    const output = folder.exits(0, ...words, { cwd: folder.path("root") });
    expect(output).toMatch(/PS4011.*outside the root/);
    expect(snapshot(folder)).toEqual(kept);
    for (const [name, target] of Object.entries(links)) expect(fs.readlinkSync(folder.path(name))).toBe(target);
  },
);

test.skipIf(isWindows)("a lock that is a link is not written through", () => {
  const folder = project({ "root/a.txt.presharp": "a", "notes.txt": "mine" });
  fs.symlinkSync("../notes.txt", folder.path("root/presharp.lock"));
  folder.exits(0, { cwd: folder.path("root") });
  expect(folder.read("notes.txt")).toBe("mine");
});

test("a huge file in the place of a listed one is kept, unread", () => {
  const folder = project({ "a.txt": "\r", "presharp.lock": entry("a.txt", "a") });
  fs.truncateSync(folder.path("a.txt"), 1024 ** 3);
  expect(folder.exits(0)).toContain("PS4010");
  expect(folder.exists("a.txt")).toBe(true);
});

test("a lock with random damage is repaired, and no file is lost", patience, async () => {
  const folder = project({ "a.txt.presharp": "a", "b.txt.presharp": "b", "mine.txt": "mine" }).generate();
  const sound = snapshot(folder);
  const insertions = oneOf(
    "",
    '"',
    "\\",
    "\n",
    "\r",
    "\0",
    " ",
    "../",
    "mine.txt",
    "é",
    "0",
    "\n=======\n",
    "\n<<<<<<< a\n",
  );
  const edits = fc.array(fc.tuple(fc.nat(110), fc.nat(14), insertions), { minLength: 1, maxLength: 4 });
  await check(edits, 150, async (damage) => {
    let lock = sound["presharp.lock"];
    for (const [back, length, text] of damage) {
      const at = Math.max(0, lock.length - back);
      lock = lock.slice(0, at) + text + lock.slice(at + length);
    }
    fc.pre(!/^\s*version (?!0*[01]\s*$)\d+\s*$/m.test(lock));
    folder.write({ "presharp.lock": lock });
    const { exitCode, diagnostics } = await run({ cwd: folder.dir });
    expect(exitCode, JSON.stringify(diagnostics)).toBe(0);
    const now = snapshot(folder);
    expect({ ...now, "presharp.lock": now["presharp.lock"].replace(/\r\n?/g, "\n") }).toEqual(sound);
  });
});
