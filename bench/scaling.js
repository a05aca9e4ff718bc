// How time and memory grow at ten times the size. Neither may grow more than 12 times.
import { cli, inFolder, median, medianRatio, node, peakMegabytes, printTable, timeInTurn } from "./measure.js";
import { growing } from "./workloads.js";

const check = [cli, "--check"];

const rows = Object.entries(growing).map(([name, [size, filesAt]]) =>
  inFolder(filesAt(size), (small) =>
    inFolder(filesAt(size * 10), (large) => {
      for (const folder of [small, large]) node(folder, [cli]);
      const [base, grown] = timeInTurn(5, [
        [small, check],
        [large, check],
      ]);
      const [less, more] = [small, large].map((folder) => peakMegabytes(folder, check));
      return [
        `${size.toLocaleString("en")} ${name}`,
        `${median(base).toFixed(0)} to ${median(grown).toFixed(0)} ms`,
        medianRatio(grown, base).toFixed(1),
        `${less.toFixed(0)} to ${more.toFixed(0)} MB`,
        (more / less).toFixed(1),
      ];
    }),
  ),
);
printTable([["Ten times", "Time", "Ratio", "Peak memory", "Ratio"], ...rows]);
