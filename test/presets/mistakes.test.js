import { expect, test } from "vitest";
import { project, region } from "../support/project.js";
import { inScript } from "./support.js";

test("a preset that ends up writing nothing is a warning, unless that is as meant", () => {
  const output = project({
    "lib/a.ts": "export {};\n",
    "lib/unwritten.ts": region("<% PreSharp.presets.barrel() %>"),
    "awaited.md": '<!-- PRESHARP_TEMPLATE <% await PreSharp.presets.api("lib/a.ts") %> -->\n',
    "lib/from-top.ts": inScript('barrel({ include: "lib/*.ts" })'),
    "folder.ts": inScript('barrel({ include: "lib" })'),
    "kept.ts": region('<% const text = PreSharp.presets.barrel({ include: "lib/a.ts" }) %>', "<%= text %>"),
    "elsewhere.ts": region('<% PreSharp.setJson("a.json", "a", PreSharp.presets.table([{ a: 1 }])) %>'),
    "a.json": "{}",
    "empty/index.ts": inScript("barrel()"),
    "excluded.ts": inScript('barrel({ include: "lib/a.ts", exclude: "lib" })'),
    "early.ts": inScript('barrel({ include: "later/*.ts" })'),
    "later/b.ts.presharp": "export {};\n",
  }).exits(0);
  expect(output.match(/^\S+ warning PS3022: \S+ \S+ \S+/gm)).toEqual([
    "awaited.md:1:50: warning PS3022: PreSharp.presets.api returns text,",
    "folder.ts:1:43: warning PS3022: No file matches",
    "lib/from-top.ts:1:43: warning PS3022: No file matches",
    "lib/unwritten.ts:2:24: warning PS3022: PreSharp.presets.barrel returns text,",
  ]);
});

test("PreSharp in the command's spelling gets its own", () => {
  const output = project({ "a.ts": region("<%= presharp.presets.barrel() %>") }).exits(2);
  expect(output).toContain('presharp is not defined. Did you mean "PreSharp"?');
});
