// A project with old tools, whose template uses a helper, a package, a module of Node, a model and a formatter.
import assert from "node:assert/strict";
import { read } from "./support.js";

export const SAMPLE = {
  ".gitignore": "node_modules\n.yarn\n.pnp.*\n",
  ".prettierrc": { singleQuote: true },
  "package.json": {
    name: "app",
    private: true,
    type: "module",
    scripts: { build: "tsc --strict --noEmit --module nodenext api.ts" },
    devDependencies: {
      "@types/node": "20.11.30",
      typescript: "5.4.5",
      prettier: "2.8.8",
      rollup: "2.60.0",
      pg: "7.18.2",
      zod: "3.23.8",
    },
  },
  "schema.sql": "create table teas (id integer primary key, name text not null);",
  "helper.ts": `import { basename } from "node:path";
import { z } from "zod";
export const Name = z.string();
export const nameOf = (file: string): string => Name.parse(basename(file));
export interface Tin extends z.infer<typeof tin> {}
export const tin = z.object({ grams: z.number() });
`,
  "a.ts": `// PRESHARP_TEMPLATE
// <% import { pascalCase } from "presharp/text"; import { loadDatabase } from "presharp/models" %>
// <% import { nameOf } from "./helper.js" %>
// export type   <%= pascalCase((await loadDatabase("schema.sql")).entities[0]!.name) %>="<%= nameOf(PreSharp.file) %>"
`,
  "api.ts": `import { defineConfig, run } from "presharp";
import type { Teas } from "./a.js";
export const uses = [defineConfig({ seal: true }), run({ check: true }), "a.ts" satisfies Teas];
`,
  "check.js": 'import { run } from "presharp";\nprocess.exitCode = (await run({ check: true })).exitCode;\n',
};

export function requireGenerated(folder) {
  assert.match(read(folder, "a.ts"), /^export type Teas = 'a\.ts';$/m);
}
