// eslint-plugin-codegen on the one-file workload. It is installed into a temporary folder, so this needs the registry.
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { cli, inFolder, median, medianRatio, node, printTable, timeInTurn } from "./measure.js";
import { plainLines, tree } from "./workloads.js";

const PACKAGES = "eslint@9 eslint-plugin-codegen @typescript-eslint/parser typescript@5";
const config = `module.exports = [{
  files: ["**/*.ts"],
  languageOptions: { parser: require("@typescript-eslint/parser") },
  plugins: { codegen: require("eslint-plugin-codegen") },
  rules: { "codegen/codegen": "error" },
}];`;
const generator = `exports.functions = () =>
  Array.from({ length: 11 }, (_, count) => {
    const types = Array.from({ length: count }, (_, index) => "T" + (index + 1));
    const parameters = types.map((type, index) => \`a\${index + 1}: \${type}\`);
    return \`export type Func\${count}<\${[...types, "R"].join(", ")}> = (\${parameters.join(", ")}) => R;\`;
  }).join("\\n");`;
const marked = "// codegen:start {preset: custom, source: ./functions.cjs, export: functions}\n// codegen:end\n";
const [own] = tree(1, 1);
const files = [
  own,
  ["package.json", "{}"],
  ["eslint.config.cjs", config],
  ["functions.cjs", generator],
  ["peer.ts", plainLines(40, 0) + marked + plainLines(47, 1)],
];

inFolder(files, (folder) => {
  execSync(`npm install --ignore-scripts --no-audit --no-fund --loglevel error ${PACKAGES}`, { cwd: folder });
  const eslint = ["node_modules/eslint/bin/eslint.js", "peer.ts"];
  node(folder, [...eslint, "--fix"]);
  node(folder, [cli, own[0]]);
  const read = (name) => fs.readFileSync(path.join(folder, name), "utf8");
  if (!read("peer.ts").includes("Func10<")) throw new Error("eslint-plugin-codegen generated nothing.");

  const { version } = JSON.parse(read("node_modules/eslint-plugin-codegen/package.json"));
  const sides = {
    Floor: [path.join(import.meta.dirname, "floor.cjs"), own[0]],
    presharp: [cli, "--check", own[0]],
    [`eslint-plugin-codegen ${version}`]: eslint,
  };
  const times = timeInTurn(
    11,
    Object.values(sides).map((words) => [folder, words]),
  );
  const rows = Object.keys(sides).map((name, index) => [
    name,
    `${median(times[index]).toFixed(0)} ms`,
    medianRatio(times[index], times[0]).toFixed(2),
  ]);
  printTable([["1 file, named", "Time", "Ratio"], ...rows]);
});
