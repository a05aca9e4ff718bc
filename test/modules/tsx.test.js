import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { packageRoot, Project } from "../support/project.js";
import { GROUPS } from "./probes.js";

const TSX = pathToFileURL(`${packageRoot}/node_modules/tsx/dist/loader.mjs`).href;
const RUN_ALL = `const results = [];
for (const main of process.argv.slice(2)) results.push(await import(main).then((m) => m.default, () => "error"));
console.log(JSON.stringify(results));`;

describe.each(GROUPS)("as under tsx, with target $compilerOptions.target", ({ compilerOptions, files, probes }) => {
  const cases = Object.entries(probes).map(([name, probe], index) => {
    const { fails = false, differs, ...sources } = typeof probe === "string" ? { "main.ts": probe } : probe;
    return {
      name,
      index,
      fails,
      differs,
      sources,
      main: Object.keys(sources).find((file) => file.startsWith("main.")),
    };
  });
  let p, byTsx, messages;

  beforeAll(() => {
    p = new Project().write({
      ...files,
      "package.json": `{"type":"module"}`,
      "tsconfig.json": JSON.stringify({ compilerOptions }),
      "run-all.js": RUN_ALL,
    });
    for (const { index, sources, main } of cases) {
      for (const [file, text] of Object.entries(sources)) p.write({ [`${index}/${file}`]: text });
      p.write({ [`${index}/result.txt.presharp`]: `<% import v from "./${main}" %><%= JSON.stringify([v]) %>` });
    }
    const mains = cases.map(({ index, main }) => `./${index}/${main}`);
    const tsx = spawnSync(process.execPath, ["--import", TSX, "run-all.js", ...mains], {
      cwd: p.dir,
      encoding: "utf8",
    });
    expect(tsx.status, tsx.stderr).toBe(0);
    byTsx = JSON.parse(tsx.stdout);
    messages = p.run().output.split("\n");
  }, 100_000);
  afterAll(() => p.remove());

  test.each(cases)("$name", ({ index, fails, differs }) => {
    const own = p.exists(`${index}/result.txt`) ? JSON.parse(p.read(`${index}/result.txt`))[0] : "error";
    const said = messages.filter((line) => line.startsWith(`${index}/`)).join("\n");
    expect([byTsx[index], own], said).toEqual(differs ?? [byTsx[index], byTsx[index]]);
    if (!differs) expect(own === "error").toBe(fails);
    if (fails) expect(said).toContain("has no export");
  });
});
