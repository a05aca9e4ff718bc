// Times loadTypes on a large declaration file, whole and for one type, against tsc's check of the same file.
// `node bench/types.js <file> <export>` takes a file of your own. Run it after `npm run build`.
import fs from "node:fs";
import path from "node:path";
import { cli, inFolder, median, medianRatio, printTable, timeInTurn } from "./measure.js";

const LIMITS = { whole: 20, one: 10 };
const ROUNDS = 3;

/** Shaped like the types of an OpenAPI document: literals within literals, which share their schemas. */
function apiOf(size) {
  const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join("\n");
  const kinds = ["string", "number | null", '"open" | "closed" | "draft"', "string[]", "{ url: string; id?: number }"];
  const fields = times(
    30,
    (index) => `/** Field ${index}. */ field${index}${index % 3 ? "" : "?"}: ${kinds[index % 5]};`,
  );
  const schema = (index) => `components["schema${index}"]`;
  return `export interface components {
    ${times(size, (index) => `schema${index}: { ${fields} ${index >= 10 ? `owner: ${schema(index % 10)}` : ""} };`)}
  }
  export interface operations {
    ${times(size, (index) => `get${index}: { query?: { page?: number }; responses: { 200: ${schema(index)}[] } };`)}
  }
  export type One = ${schema(size - 1)};`;
}

const [own, one = "One"] = process.argv.slice(2);
const text = own ? fs.readFileSync(own, "utf8") : apiOf(1000);
const template = (options) =>
  `<% import { loadTypes } from "presharp/models" %><%= (await loadTypes("api.ts", ${options})).entities.length %>`;
const files = [
  ["package.json", "{}"],
  ["api.ts", text],
  ["whole.presharp", template("{}")],
  ["one.presharp", template(JSON.stringify({ include: one }))],
];

inFolder(files, (folder) => {
  const tsc = path.join(import.meta.dirname, "../node_modules/typescript/bin/tsc");
  const dropCache = () => fs.rmSync(path.join(folder, "node_modules"), { recursive: true, force: true });
  const sides = Object.keys(LIMITS).map((name) => [folder, [cli, "--stdout", `${name}.presharp`]]);
  const [base, ...times] = timeInTurn(ROUNDS, [[folder, [tsc, "--noEmit", "--strict", "api.ts"]], ...sides], dropCache);
  const rows = Object.entries(LIMITS).map(([name, limit], index) => {
    const ratio = medianRatio(times[index], base);
    if (ratio >= limit) process.exitCode = 1;
    return [`loadTypes, ${name}`, median(times[index]).toFixed(), ratio.toFixed(1), limit];
  });
  const head = [`${(text.length / 1e6).toFixed(1)} MB of types`, "ms", "times tsc", "limit"];
  printTable([head, ["tsc --noEmit", median(base).toFixed(), "", ""], ...rows]);
});
