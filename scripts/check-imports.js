// Fails where an import goes against the order of the layers, or files import each other in a cycle. Types count too.
// An argument names a folder to check in place of src/.
import fs from "node:fs";
import path from "node:path";
import { parseSync, Visitor } from "oxc-parser";

/** The folders and loose files of src/. Each may import from the rows below its own. */
const LAYERS = [
  ["cli", "lsp", "bundlers", "index.ts"],
  ["watch"],
  ["pipeline"],
  ["format", "typecheck", "report", "edits"],
  ["results"],
  ["presets"],
  ["models"],
  ["template-api.ts"],
  ["engine"],
  ["config", "typescript"],
  ["data", "text"],
  ["template"],
  ["workspace"],
  ["regions"],
  ["script", "terminal.ts", "common-lines.ts", "hash.ts", "orphans.ts"],
  ["load.ts"],
  ["native.ts"],
  ["diagnostics", "dialects.ts", "runtime.ts"],
];

/** Templates get these through the module loader, so a run that uses none does not load them. */
const FOR_TEMPLATES = ["presets", "models", "text"];

const source = path.resolve(process.argv[2] ?? path.join(import.meta.dirname, "../src"));
const partOf = (file) => file.split("/")[0];
const layerOf = (file) => LAYERS.findIndex((parts) => parts.includes(partOf(file)));

function importsOf(file) {
  const text = fs.readFileSync(path.join(source, file), "utf8");
  const imports = [];
  const note = ({ source: specifier }) => {
    if (typeof specifier?.value !== "string" || !/^\..*\.js$/.test(specifier.value)) return;
    const target = path.posix.join(path.posix.dirname(file), specifier.value).replace(/\.js$/, ".ts");
    imports.push({ target, place: `${file}:${text.slice(0, specifier.start).split("\n").length}` });
  };
  new Visitor({
    ImportDeclaration: note,
    ImportExpression: note,
    TSImportType: note,
    ExportAllDeclaration: note,
    ExportNamedDeclaration: note,
  }).visit(parseSync(file, text).program);
  return imports;
}

function layerFaults(file, imports) {
  const part = partOf(file);
  if (layerOf(file) < 0) return [`${file}: ${part} is in no layer. Add it to LAYERS in scripts/check-imports.js.`];
  return imports.flatMap(({ target, place }) => {
    const other = partOf(target);
    if (other === part) return [];
    if (layerOf(target) <= layerOf(file)) {
      return `${place}: ${part} imports ${target}, which is not in a lower layer. Move what both need further down.`;
    }
    if (FOR_TEMPLATES.includes(other) && !FOR_TEMPLATES.includes(part)) {
      return `${place}: ${part} imports ${target}, which is only for templates.`;
    }
    return [];
  });
}

function cyclesIn(graph) {
  const cycles = [];
  const visited = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file]);
    if (visited.has(file)) return;
    visited.add(file);
    for (const target of new Set(graph.get(file)?.map((each) => each.target))) visit(target, [...trail, file]);
  };
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

const files = fs
  .readdirSync(source, { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => name.replaceAll(path.sep, "/"))
  .toSorted();
const graph = new Map(files.map((file) => [file, importsOf(file)]));
const faults = [
  ...[...graph].flatMap(([file, imports]) => layerFaults(file, imports)),
  ...cyclesIn(graph).map((cycle) => `A cycle: ${cycle.join(" -> ")}`),
];
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
else console.log(`Imports run one way in ${files.length} files.`);
