import { expect, test } from "vitest";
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
