import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { packageRoot, project } from "./support/project.js";

const script = path.join(packageRoot, "scripts/check-imports.js");
const checked = (files) => spawnSync(process.execPath, [script, project(files).dir], { encoding: "utf8" });

test("imports that go down the layers pass, and text that only looks like an import is passed over", () => {
  const { status, stderr } = checked({
    "lsp/a.ts": 'import "../pipeline/b.js";',
    "pipeline/b.ts": '// import "../lsp/a.js"\nexport const text = `import "../lsp/a.js"`;',
    "presets/c.ts": 'export * from "../text/d.js";',
    "text/d.ts": "",
  });
  expect([status, stderr]).toEqual([0, ""]);
});

test.each([
  ['import { a } from "../pipeline/b.js";', "report/a.ts:2: report imports pipeline/b.ts, which is not in a lower"],
  ['import type { A } from "../pipeline/b.js";', "not in a lower layer"],
  ['export { a } from "../pipeline/b.js";', "not in a lower layer"],
  ['export * from "../pipeline/b.js";', "not in a lower layer"],
  ['await import("../pipeline/b.js");', "not in a lower layer"],
  ['type A = typeof import("../pipeline/b.js");', "not in a lower layer"],
  ['import "../format/b.js";', "not in a lower layer"],
  ['import "../models/b.js";', "only for templates"],
  ['import "./b.js";', "A cycle: report/a.ts -> report/b.ts -> report/a.ts"],
])("%s fails the check", (code, message) => {
  const { status, stderr } = checked({ "report/a.ts": `\n${code}`, "report/b.ts": 'import "./a.js";' });
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test("a new folder must be given a layer", () => {
  const { status, stderr } = checked({ "novel/a.ts": "" });
  expect([status, stderr]).toEqual([1, expect.stringContaining("novel is in no layer")]);
});
