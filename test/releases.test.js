import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { surfaceOf } from "./releases/surface.js";
import { packageRoot, project } from "./support/project.js";

const records = path.join(import.meta.dirname, "releases");
const contentsOf = (folder, files) => Object.fromEntries(Object.keys(files).map((name) => [name, folder.read(name)]));

describe.each(fs.readdirSync(records).filter((name) => name.endsWith(".json")))("the release in %s", (name) => {
  const { surface, settings, written, runs, stored, edits, report } = JSON.parse(
    fs.readFileSync(path.join(records, name)),
  );

  test("has no export, flag, member of PreSharp or code that is gone", () => {
    const now = surfaceOf(packageRoot);
    for (const [kind, names] of Object.entries(surface)) {
      expect(names.length, kind).toBeGreaterThan(0);
      expect(
        names.filter((each) => !now[kind].includes(each)),
        kind,
      ).toEqual([]);
    }
  });

  test("has no config key or option that is now refused", () => {
    const choices = Object.entries(settings.choices).flatMap(([key, values]) =>
      values.map((value) => ({ [key]: value })),
    );
    const configs = [settings.config, ...choices].map((config, index) => [`${index}.json`, JSON.stringify(config)]);
    const script = `import { run, transform } from "presharp";
      const results = [await run(${JSON.stringify(settings.run)}), await transform("", ${JSON.stringify(settings.transform)})];
      for (const config of ${JSON.stringify(configs.map(([file]) => file))}) results.push(await run({ config }));
      console.log(JSON.stringify(results.flatMap(({ diagnostics }) => diagnostics)));`;
    const folder = project({ ...Object.fromEntries(configs), "presharp.config.json": "{}", "use.mjs": script });
    const { stdout, stderr } = spawnSync(process.execPath, ["use.mjs"], {
      cwd: folder.install("presharp").dir,
      encoding: "utf8",
    });
    expect(stdout + stderr).toBe("[]\n");
  });

  test("has templates that still give the same bytes", () => {
    const folder = project(written);
    for (const words of runs) folder.exits(0, ...words);
    expect(contentsOf(folder, stored)).toEqual(stored);
  });

  test("stored markers, seals and locks that are up to date, and still guard and own what they did", () => {
    const folder = project(stored);
    folder.exits(0, "--check");
    folder.exits(0);
    expect(contentsOf(folder, stored)).toEqual(stored);

    folder.write({ "sealed/a.ts": stored["sealed/a.ts"].replace("n1 = 0", "n1 = 5") });
    fs.rmSync(folder.path("many/files.presharp"));
    expect(folder.exits(2)).toMatch(/sealed\/a\.ts:\d+:\d+: error/);
    expect(folder.read("sealed/a.ts")).toContain("n1 = 5");
    expect(["many/out/é one.ts", "two.ts"].filter((file) => folder.exists(file))).toEqual([]);
  });

  test("has a JSON report whose fields are all still there", () => {
    const now = JSON.parse(project({ ...stored, ...edits }).run("--check", "--reporter", "json").stdout);
    // A message may be reworded, and a template may come to depend on more files.
    const loosely = (key, value) =>
      key === "message" ? expect.any(String) : key === "inputs" ? expect.arrayContaining(value) : value;
    expect(now).toMatchObject(JSON.parse(JSON.stringify(report), loosely));
  });
});
