// `presharp --check` against a bare Node script that reads the same files, and against cog where COG names its program.
import path from "node:path";
import { cli, inFolder, median, medianRatio, node, peakMegabytes, printTable, run, timeInTurn } from "./measure.js";
import { cogRegion, region, tree, writing } from "./workloads.js";

const floor = path.join(import.meta.dirname, "floor.cjs");
const cog = process.env.COG;
const ownCode = (id) => region(id, `count${id}`);
const helper = ["helper.ts", 'export const names: string[] = ["a", "b"];\n'];
const WORKLOADS = [
  { name: "1 file, named", size: [1, 1], named: ["src/folder0/file0.ts"], rounds: 41, hasCog: true },
  { name: "1,000 files, a region in each", size: [1000, 1], hasCog: true },
  { name: "10,000 files, 100 with a region", size: [10_000, 100], hasCog: true },
  {
    name: "50 regions with a helper",
    size: [50, 1],
    regionOf: writing("names.length", '{ names } from "../../helper"'),
  },
  {
    name: "50 regions with a node: import",
    size: [50, 1],
    regionOf: writing("path.sep.length", 'path from "node:path"'),
  },
];

function timesOverCog({ size, named }, rounds, own) {
  const files = tree(...size, cogRegion);
  const list = ["list.txt", (named ?? files.map(([name]) => name)).join("\n")];
  return inFolder([...files, list], (folder) => {
    run(folder, cog, ["-r", "--verbosity", "0", "@list.txt"]);
    return medianRatio(...timeInTurn(rounds, [own, [folder, ["--check", "--verbosity", "0", "@list.txt"], cog]]));
  });
}

const rows = WORKLOADS.map((workload) => {
  const { name, size, regionOf = ownCode, named = [], rounds = 11, hasCog } = workload;
  return inFolder([...tree(...size, regionOf), helper], (folder) => {
    node(folder, [cli]);
    const check = [cli, "--check", ...named];
    const [base, own] = timeInTurn(rounds, [
      [folder, [floor, ...named]],
      [folder, check],
    ]);
    return [
      name,
      ...[base, own].map((times) => `${median(times).toFixed(0)} ms`),
      medianRatio(own, base).toFixed(2),
      cog && hasCog ? timesOverCog(workload, rounds, [folder, check]).toFixed(2) : "",
      `${peakMegabytes(folder, check).toFixed(0)} MB`,
    ];
  });
});
printTable([["presharp --check", "Floor", "presharp", "Ratio", "Over cog", "Peak memory"], ...rows]);
