import fs from "node:fs";
import { expect, test } from "vitest";
import { lines, project } from "./support/project.js";

test("yaml and zod take a template's arrays, objects, maps and dates", () => {
  const folder = project({
    "a.txt.presharp": lines(
      '<% import { stringify } from "yaml"; import { z } from "zod" %>',
      '<% const value = { list: [1], map: new Map([["k", "v"]]), date: new Date(0), record: { a: 1 } } %>',
      "<% const shape = { list: z.array(z.number()), map: z.map(z.string(), z.string()), date: z.date() } %>",
      "<%= stringify(z.object({ ...shape, record: z.record(z.string(), z.number()) }).parse(value)) -%>",
    ),
  }).install("yaml", "zod");
  expect(folder.generate().read("a.txt")).toBe(
    lines("list:", "  - 1", "map:", "  k: v", "date: 1970-01-01T00:00:00.000Z", "record:", "  a: 1"),
  );
});

test("a helper is compiled once, and its state does not pass from one template to the next", () => {
  const uses = '<% import { next } from "./counter" %><%= next() %>';
  const folder = project({
    "counter.ts": "let count: number = 0;\nexport const next = () => ++count;",
    "a.txt.presharp": uses,
    "b.txt.presharp": uses,
  });
  folder.exits(0, "--debug");
  const compiled = fs.readdirSync(folder.path("node_modules/.cache/presharp"), { recursive: true });
  expect(compiled.filter((name) => /counter.*\.js$/.test(name))).toHaveLength(1);
  expect([folder.read("a.txt"), folder.read("b.txt")]).toEqual(["1", "1"]);
});

test("templates that only use built-in objects share one process", () => {
  const uses = lines(
    '<% import { pid } from "node:process" %>',
    "<% Object.assign(Object.create(null), Object.freeze(Array.from([Math.PI === 3]))).a = 1 %>",
    "<%= pid %>",
  );
  const folder = project({ "a.txt.presharp": uses, "b.txt.presharp": uses });
  folder.exits(0);
  expect(folder.read("a.txt")).toBe(folder.read("b.txt"));
});
