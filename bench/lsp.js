// How soon the language server answers, as an editor sees it. Node's own start is the yardstick.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Editor } from "../test/lsp/client.js";
import { env, folderWith, median, printTable, timeInTurn } from "./measure.js";
import { plainLines, tree } from "./workloads.js";

const STARTS = 5;
const EDITS = 60;
const OPEN_FILES = 20;
/** A quick typist. Every tenth key comes after a pause, in which the server checks the file. */
const [KEY_MS, PAUSE_MS] = [60, 400];

const NAME = "src/folder0/edited.ts";
const textWith = (code) => `${plainLines(40, "a")}// PRESHARP_TEMPLATE
// <% import { tables } from "../schema"; import { pascalCase } from "presharp/text" %>
// <% for (const table of tables) { %>
// export class <%= pascalCase(table.name) %> {} // <%= ${code} %>
// <% } %>
${plainLines(40, "b")}`;
const files = tree(1000, 10);
const folder = folderWith([
  ...files,
  ["src/schema.ts", 'import "./folder0/edited";\nexport const tables = [{ name: "user", columns: ["id"] }];'],
  ["src/all.ts", files.map(([name], id) => `export * as file${id} from "../${name}";\n`).join("")],
  ["tsconfig.json", '{ "compilerOptions": { "strict": true }, "include": ["src"] }'],
  [NAME, textWith("table.name")],
]);
// Most projects have Node's types, and they are most of what TypeScript reads.
fs.mkdirSync(path.join(folder, "node_modules/@types"), { recursive: true });
const TYPES = "node_modules/@types/node";
fs.symlinkSync(path.join(import.meta.dirname, "..", TYPES), path.join(folder, TYPES), "junction");

async function timed(body) {
  const start = performance.now();
  await body();
  return performance.now() - start;
}

async function complete(editor, code, expected) {
  const labels = await editor.labels(editor.type(NAME, textWith(code)));
  if (!labels.includes(expected)) throw new Error(`The completions of ${code} lack ${expected}.`);
}

async function typing(editor, codeAt, expected) {
  const times = [];
  for (let key = 0; key < EDITS; key++) {
    await sleep(key % 10 === 0 ? PAUSE_MS : KEY_MS);
    times.push(await timed(() => complete(editor, codeAt(key), expected)));
  }
  return times;
}

let editor;
try {
  const results = { "start to first completion": [] };
  for (let round = 0; round < STARTS; round++) {
    await editor?.stop();
    const time = await timed(async () =>
      complete((editor = await Editor.start(folder, { env })), "table.‸", "columns"),
    );
    results["start to first completion"].push(time);
  }
  results["edit to members"] = await typing(editor, (key) => `${key} + table.‸`, "columns");
  results["edit to all names"] = await typing(editor, (key) => `${key} + ‸`, "table");
  for (let id = 0; id < OPEN_FILES; id++) await editor.check(`src/folder${Math.floor(id / 10)}/file${id * 10}.ts`);
  results[`edit to members, ${OPEN_FILES} more templates open`] = await typing(
    editor,
    (key) => `${key} - table.‸`,
    "columns",
  );
  const fromAll = (key) => `(await import("../all")).file${key}.value${key}_0.‸`;
  results["edit to members, all 1,000 files imported"] = await typing(editor, fromAll, "call");

  const bare = median(timeInTurn(STARTS, [[folder, ["-e", ""]]])[0]);
  console.log(`Language server: 1,000 files, 100 with a region. Node starts in ${bare.toFixed(0)} ms.\n`);
  const rows = Object.entries(results).map(([name, times]) => [
    name,
    median(times).toFixed(0),
    Math.max(...times).toFixed(0),
    (median(times) / bare).toFixed(2),
  ]);
  printTable([["", "median ms", "slowest ms", "median / Node's start"], ...rows]);
} finally {
  await editor?.stop();
  fs.rmSync(folder, { recursive: true, force: true });
}
