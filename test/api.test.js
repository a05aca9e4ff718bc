import { expect, onTestFinished, test, vi } from "vitest";
import * as presharp from "../dist/index.js";
import { block, project, region } from "./support/project.js";

const { run, transform, defineConfig } = presharp;
const source = region("<%= PreSharp.defines.n %>");

test("nothing else is exported", () => {
  expect(Object.keys(presharp).sort()).toEqual(["defineConfig", "run", "transform"]);
  expect(defineConfig({ seal: true })).toEqual({ seal: true });
});

test("run checks and writes", async () => {
  const folder = project({ "a.ts": source, "b.ts": source });
  const options = { cwd: folder.dir, paths: ["a.ts"], defines: { n: "1" } };
  const changes = [{ file: folder.path("a.ts"), action: "update" }];
  expect(await run({ ...options, check: true })).toMatchObject({ exitCode: 1, changes });
  expect(await run(options)).toMatchObject({ exitCode: 0, changes, diagnostics: [] });
  expect([folder.read("a.ts"), folder.read("b.ts")]).toEqual([source + block("1"), source]);
});

test("runs may overlap", async () => {
  const folders = ["1", "2", "3"].map((n) => project({ "a.txt.presharp": `<%= await ${n} %>` }));
  await Promise.all(folders.map((folder) => run({ cwd: folder.dir })));
  expect(folders.map((folder) => folder.read("a.txt"))).toEqual(["1", "2", "3"]);
});

test("a wrong option is a diagnostic", async () => {
  const { exitCode, diagnostics } = await run({ chekc: true });
  expect(exitCode).toBe(2);
  expect(diagnostics).toMatchObject([{ code: "PS5001", message: expect.stringContaining('"check"') }]);
});

test.each([
  ["regions", "a.ts", source, source + block("é")],
  ["a byte-order mark and half a character", "a.ts", `\uFEFF\uD800\n${source}`, `\uFEFF\uD800\n${source}${block("é")}`],
  ["half a character", "a.ts", `\uD800\n${source}`, `\uD800\n${source}${block("é")}`],
  ["no templates", "a.ts", "let a;", "let a;"],
  ["a template file", "a.txt.presharp", "<%= PreSharp.defines.n %>", "é"],
])("transform takes text with %s, and writes nothing", async (_, file, text, expected) => {
  const folder = project();
  expect(await transform(text, { cwd: folder.dir, file, defines: { n: "é" } })).toEqual({
    text: expected,
    diagnostics: [],
  });
  expect(folder.exists("a.ts") || folder.exists("a.txt")).toBe(false);
});

test("transform gives the text back with its errors", async () => {
  const folder = project();
  const location = { file: folder.path("a.ts"), line: 2, column: 4, sourceLine: "// <%= PreSharp.defines.n %>" };
  expect(await transform(source, { cwd: folder.dir, file: "a.ts" })).toMatchObject({
    text: source,
    diagnostics: [{ severity: "error", code: "PS3002", location }],
  });
});

test("calls in a row share a process, unless the environment has changed", async () => {
  const text = region('<% import { env, pid } from "node:process" %>', '<%= pid %> <%= env.TEA ?? "none" %>');
  const call = async () => /^(\d+) (\w+)$/m.exec((await transform(text, { format: "none" })).text).slice(1);
  // The spare process would otherwise end when a busy machine makes this slow.
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const [first] = await call();
  expect(await call()).toEqual([first, "none"]);
  vi.stubEnv("TEA", "sencha");
  expect(await call()).toEqual([expect.not.stringMatching(`^${first}$`), "sencha"]);
});
