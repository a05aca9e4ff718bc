// What many regions cost that use one input, against one such region, each with no cache on disk.
import fs from "node:fs";
import path from "node:path";
import { cli, inFolder, median, medianRatio, node, printTable, timeInTurn } from "./measure.js";
import { schemaOf, tree, writing } from "./workloads.js";

const model = (loader, rest) =>
  writing(`(await ${loader}(${rest})).entities.length`, `{ ${loader} } from "presharp/models"`);
const INPUTS = [
  ["package.json", "{}"],
  ["types.ts", "export interface Shop { id: number }\nexport interface Item { id: number; shop: Shop }\n"],
  ["schema.sql", schemaOf(12)],
  [
    "items.yaml",
    Array.from({ length: 10_000 }, (_, id) => `- { id: ${id}, name: item ${id}, sizes: [s, m] }\n`).join(""),
  ],
];
const WORKLOADS = [
  ["50 regions on loadTypes", 50, model("loadTypes", '"../../types.ts"')],
  ["50 regions on a SQLite script", 50, model("loadDatabase", '"../../schema.sql"')],
  ["10 regions on a YAML file", 10, writing('PreSharp.readData("../../items.yaml").length')],
];

const rows = WORKLOADS.map(([name, count, regionOf]) =>
  inFolder([...tree(count, 1, regionOf), ...INPUTS], (folder) => {
    node(folder, [cli]);
    const dropCache = () => fs.rmSync(path.join(folder, "node_modules"), { recursive: true, force: true });
    const sides = [
      [cli, "--check", "src/folder0/file0.ts"],
      [cli, "--check"],
    ].map((words) => [folder, words]);
    const [one, all] = timeInTurn(7, sides, dropCache);
    return [name, ...[one, all].map((times) => `${median(times).toFixed(0)} ms`), medianRatio(all, one).toFixed(2)];
  }),
);
printTable([["presharp --check", "One region", "All", "Ratio"], ...rows]);
