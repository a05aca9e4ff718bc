import { applyPatch } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { unifiedDiff } from "../src/report/diff.ts";
import { project, region } from "./support/project.js";

test("--reporter json lists changes, diagnostics and what each template reads and writes", () => {
  const folder = project({
    "a.ts": region('<% import { n } from "./lib/n" %>', '<% console.log("noise"); PreSharp.warn(n) %>'),
    "lib/n.ts": 'export const n = "Careful.";',
    "lib/list.txt.presharp": '<%= PreSharp.glob("*.ts").join() %>',
  });
  const { status, stdout } = folder.run("--check", "--reporter", "json");
  const start = (file) => ({ file, line: 1, column: 1 });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toEqual({
    version: 1,
    exitCode: 1,
    changes: [
      { file: "a.ts", action: "update" },
      { file: "lib/list.txt", action: "create" },
      { file: "lib/presharp.lock", action: "create" },
    ],
    templates: [
      { kind: "region", location: start("a.ts"), inputs: ["lib/n.ts"], globs: [], outputs: ["a.ts"] },
      {
        kind: "templateFile",
        location: start("lib/list.txt.presharp"),
        inputs: [],
        globs: [{ folder: "lib", patterns: ["*.ts"] }],
        outputs: ["lib/list.txt"],
      },
    ],
    diagnostics: [
      {
        severity: "warning",
        code: "PS3005",
        message: "Careful.",
        location: { file: "a.ts", line: 3, column: 38, sourceLine: '// <% console.log("noise"); PreSharp.warn(n) %>' },
        notes: [],
      },
    ],
  });
});

test("--reporter json also reports a bad config", () => {
  const { stdout } = project({ "presharp.config.json": "[]" }).run("--reporter", "json");
  expect(JSON.parse(stdout)).toMatchObject({ exitCode: 2, diagnostics: [{ code: "PS5003" }] });
});

test("--reporter github annotates from the repository's root, and users' text stays text", () => {
  const folder = project({
    ".git/HEAD": "",
    "app/a,b:c.ts": region('<% PreSharp.fail("100%\\n::error::forged") %>'),
    "app/stale.ts": `first\n${region("::warning::forged")}`,
  });
  const { status, stdout } = folder.run("--check", "--reporter", "github", { cwd: folder.path("app") });
  const obeyed = stdout.replace(/^::stop-commands::(.+)\n[^]*^::\1::\n/m, "");
  expect(status).toBe(2);
  expect(obeyed.split("\n")).toEqual([
    "::error file=app/a%2Cb%3Ac.ts,line=2,col=16,title=PS3004::100%25%0A::error::forged",
    "::error file=app/stale.ts,line=4,title=Stale generated code::This file is out of date. To update, run: npx presharp",
    "",
  ]);
});

/** The added and removed lines of a diff, which must turn the one text into the other. */
function changedLines(old, fresh, ending = "\n") {
  const [before, after] = [`${old.join("\n")}\n`, fresh.join("\n") + ending];
  const diff = unifiedDiff(
    { before: Buffer.from(before), after: Buffer.from(after) },
    "a",
    undefined,
    (_, text) => text,
  );
  expect(applyPatch(before, diff)).toBe(after);
  return diff.match(/^[-+](?![-+])/gm)?.length ?? 0;
}

test("a diff applies", () => {
  const rows = fc.array(fc.constantFrom("a", "b", "c", "d", "e"), { minLength: 1, maxLength: 60, size: "max" });
  const property = fc.property(rows, rows, fc.constantFrom("\n", ""), (...texts) => void changedLines(...texts));
  fc.assert(property, { seed: 1 });
});

test("a diff of a large block holds only what changed", () => {
  const rows = Array.from({ length: 30_000 }, (_, index) => `row ${index}`);
  const scattered = (list, row) => list.map((old, index) => (index % 10 ? old : row));
  expect(changedLines(scattered(rows, "old"), rows)).toBe(6000);
  expect(changedLines(rows, [...rows.slice(2000), ...rows.slice(0, 2000)])).toBe(4000);
  const repeating = rows.map((_, index) => `row ${index % 7}`);
  expect(changedLines(repeating, scattered(repeating, "row 0"))).toBeLessThanOrEqual(6000);
});
