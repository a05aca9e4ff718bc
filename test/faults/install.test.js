// A copy of the installed package that is damaged, patched or read-only.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lines, packageRoot, project, region } from "../support/project.js";
import { isLinux, OBEYING_MODES, snapshot } from "./support.js";

const PLATFORM = `${process.platform}-${process.arch}`;
const COPIED = /^(oxc-|typescript$)/;

/** A project with a copy of presharp, in which `leftOut` matches packages that are missing. */
function withCopy(files, leftOut = /^$/) {
  const folder = project({ "package.json": "{}", ...files });
  for (const part of ["bin", "dist", "package.json"]) {
    fs.cpSync(path.join(packageRoot, part), folder.path(`node_modules/presharp/${part}`), { recursive: true });
  }
  const installed = fs.readdirSync(path.join(packageRoot, "node_modules"));
  for (const name of installed.filter((each) => !each.startsWith(".") && !leftOut.test(each))) {
    // Through a link, a package would find its build in the checkout.
    if (!COPIED.test(name)) folder.install(name);
    else
      fs.cpSync(path.join(packageRoot, "node_modules", name), folder.path(`node_modules/${name}`), { recursive: true });
  }
  const command = [...OBEYING_MODES, process.execPath, folder.path("node_modules/presharp/bin/presharp.js")];
  const run = (args = [], options = {}) => folder.run(...args, { command, ...options });
  return { folder, run };
}

function expectOneError({ status, output }, ...parts) {
  expect(output.match(/error PS\d+/g), output).toEqual(["error PS5007"]);
  for (const part of parts) expect(output).toContain(part);
  expect(output).not.toMatch(/report/i);
  expect(status).toBe(2);
}

const TYPED = { "a.ts": region("<%= 1 as number %>"), "b.ts": region("<%= 2 as number %>") };
const IMPORTING = { "a.ts": region('<% import { one } from "./one" %><%= one %>'), "one.ts": "export const one = 1;" };

test.each([
  ["@oxc-transform", TYPED, []],
  ["@oxc-resolver", IMPORTING, []],
  ["@oxc-parser", { "index.ts": region("<%= PreSharp.presets.barrel({ style: 'named' }) %>"), ...IMPORTING }, []],
  ["@typescript", TYPED, ["--typecheck"]],
  ["@typescript", { "a.ts": region("<% class A { @((method) => method) m() {} } %>") }, []],
  [
    "@typescript",
    {
      "a.ts": region('<% import { loadTypes } from "presharp/models"; await loadTypes("t.ts") %>'),
      "t.ts": "export interface T { a: 1 }",
    },
    [],
  ],
])("a missing build of %s is named once, with the remedy (%#)", (scope, files, args) => {
  const { folder, run } = withCopy(files, new RegExp(`^${scope}$`));
  expectOneError(run(args), `The package ${scope}/`, PLATFORM, "is not installed", "lock file");
  expect(folder.read("a.ts")).toMatch(/^\/\/ PRESHARP_TEMPLATE\n/);
});

test.runIf(isLinux)("a build that cannot be run is named, with the system's reason", () => {
  const { folder, run } = withCopy(TYPED, /^@(oxc-transform|typescript)$/);
  const [oxc, tsc] = [`@oxc-transform/binding-${PLATFORM}-gnu`, `@typescript/typescript-${PLATFORM}`];
  folder.write({
    [`node_modules/${oxc}/package.json`]: '{ "main": "a.node" }',
    [`node_modules/${oxc}/a.node`]: "x".repeat(100),
  });
  expectOneError(run(), oxc, "cannot be run", "invalid ELF header");

  fs.rmSync(folder.path("node_modules/@oxc-transform"), { recursive: true });
  folder.install("@oxc-transform");
  folder.write({ [`node_modules/${tsc}/package.json`]: "{}", [`node_modules/${tsc}/lib/tsc`]: "" });
  expectOneError(run(["--typecheck"]), tsc, "cannot be run", "permission denied");
});

test("an unsupported platform is named", () => {
  const { folder, run } = withCopy({
    ...TYPED,
    "vax.cjs": 'Object.defineProperty(process, "arch", { value: "vax" });',
  });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(folder.path("vax.cjs"))}` };
  expectOneError(run([], { env }), `has no build for ${process.platform}-vax`);
});

test.each(["cli", "child"])(
  "a patch that keeps the length of the %s bundle takes effect, despite V8's cache",
  (name) => {
    const { folder, run } = withCopy(TYPED);
    const bundle = `node_modules/presharp/dist/${name}.cjs`;
    const source = folder.read(bundle);
    const patch = "console.error('patched');";
    let excess = patch.length;
    folder.write({ [bundle]: patch + source.replace(/^\t/gm, (tab) => (excess-- > 0 ? "" : tab)) });
    expect(folder.read(bundle).length).toBe(source.length);
    expect(run()).toMatchObject({ status: 0, output: expect.stringContaining("patched") });
  },
);

test.runIf(isLinux)("a read-only install, cache and temporary folder only cost time", () => {
  const { folder, run } = withCopy({
    ".prettierrc": "{}",
    "tsconfig.json": "{}",
    "schema.sql": "create table teas (id integer primary key);",
    "a.ts": region(
      '<% import { loadDatabase, loadTypes } from "presharp/models" %>',
      'const  a=\'<%= (await loadDatabase("schema.sql")).entities[0]!.name + (await loadTypes("t.ts")).entities.length %>\'',
    ),
    "t.ts": lines("export interface T { a: 1 }"),
    "b.txt.presharp": "b",
    "node_modules/.cache/presharp/other": "",
    "node_modules/tmp/other": "",
  });
  const options = { env: { TMPDIR: folder.path("node_modules/tmp"), HOME: folder.path("node_modules/tmp") } };
  const chmod = (mode) => execFileSync("chmod", ["-R", mode, folder.path("node_modules")]);
  chmod("a-w");
  try {
    const before = Object.keys(snapshot({ dir: folder.path("node_modules") }));
    expect(run(["--typecheck"], options)).toMatchObject({ status: 0 });
    expect(folder.read("a.ts")).toContain('\nconst a = "teas1";\n');
    expect(run(["--check"], options)).toMatchObject({ status: 0, output: expect.stringContaining("up to date") });
    expect(Object.keys(snapshot({ dir: folder.path("node_modules") }))).toEqual(before);
  } finally {
    chmod("u+w");
  }
});
