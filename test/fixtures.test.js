import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { catalogue } from "../src/diagnostics/catalogue.ts";
import { replay } from "./support/fixture.js";
import { packageRoot } from "./support/project.js";

const filesUnder = (folder, ending) =>
  fs
    .readdirSync(path.join(packageRoot, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => path.join(folder, name));
const read = (name) => fs.readFileSync(path.join(packageRoot, name), "utf8");

test.each(filesUnder("fixtures", ".fixture"))("%s", async (name) => {
  await expect(replay(read(name))).toMatchFileSnapshot(path.join(packageRoot, name));
});

test("each diagnostic has a code of its own, which a fixture or a test expects", () => {
  const codes = Object.values(catalogue).map(({ code }) => code);
  const files = [
    ...filesUnder("fixtures", ".fixture"),
    ...filesUnder("test", ".test.js"),
    ...filesUnder("scripts/packed", ".js"),
  ];
  const expected = files.map(read).join("\n");
  expect(new Set(codes).size).toBe(codes.length);
  expect(codes.filter((code) => !expected.includes(code))).toEqual([]);
});
