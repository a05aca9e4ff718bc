// `presharp --check` against a bare Node script that reads the same files.
import path from "node:path";
import { cli, inFolder, median, medianRatio, node, peakMegabytes, printTable, timeInTurn } from "./measure.js";
import { tree } from "./workloads.js";

const floor = path.join(import.meta.dirname, "floor.cjs");
const ownCode = (id) => `count${id}`;
const WORKLOADS = [
  { name: "1 file, named", files: tree(1, 1), named: ["src/folder0/file0.ts"], rounds: 41, target: "2.0" },
  { name: "1,000 files, a region in each", files: tree(1000, 1), target: "5.0" },
  { name: "10,000 files, 100 with a region", files: tree(10_000, 100), target: "1.8" },
  { name: "1,000 files, different code in each", files: tree(1000, 1, ownCode), target: "none" },
];

const rows = WORKLOADS.map(({ name, files, named = [], rounds = 21, target }) =>
  inFolder(files, (folder) => {
    node(folder, [cli]);
    const check = [cli, "--check", ...named];
    const [base, own] = timeInTurn(rounds, [
      [folder, [floor, ...named]],
      [folder, check],
    ]);
    const milliseconds = [base, own].map((times) => `${median(times).toFixed(0)} ms`);
    return [
      name,
      ...milliseconds,
      medianRatio(own, base).toFixed(2),
      target,
      `${peakMegabytes(folder, check).toFixed(0)} MB`,
    ];
  }),
);
printTable([["presharp --check", "Floor", "presharp", "Ratio", "At most", "Peak memory"], ...rows]);
