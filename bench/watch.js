// The time from a save to the written file under --watch, and memory over many edits. It needs POSIX signals.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cli, env, folderWith, median, node, printTable } from "./measure.js";
import { region, tree } from "./workloads.js";

const SAVES = 40;
const EDITS = Number(process.env.EDITS ?? 1000);
const PATIENCE_MS = 60_000;

const ISOLATED = '<% import { pid } from "node:process"; import { value } from "./helper" %><%= pid %> <%= value %>';
const FILES = [
  ["data.json", '"none"'],
  ["from-data.txt.presharp", '<%= PreSharp.readData("data.json") %>'],
  ["helper.ts", 'export const value: string = "none";'],
  ["isolated.txt.presharp", ISOLATED],
];

/** Each gives, for a word: the file to save, its text, the file that is to follow and what that is to hold. */
const KINDS = {
  region: (word) => ["src/folder0/file0.ts", region(word), "src/folder0/file0.ts", `Func${word}_10`],
  "data file": (word) => ["data.json", `"${word}"`, "from-data.txt", word],
  "helper, in the child process": (word) => [
    "helper.ts",
    `export const value: string = "${word}";`,
    "isolated.txt",
    word,
  ],
  "new template file": (word) => [`src/folder1/${word}.txt.presharp`, word, `src/folder1/${word}.txt`, word],
};

async function until(condition) {
  for (const start = performance.now(); !condition(); await sleep(1)) {
    if (performance.now() - start > PATIENCE_MS) throw new Error(`Waited in vain for ${condition}`);
  }
}

let saves = 0;

/** Saves by rename, as many editors do, and gives the milliseconds until the result is on disk. */
async function save(folder, kind) {
  const [name, text, output, expected] = kind(`v${++saves}x`);
  const [temporary, target] = [path.join(folder, `${name}~`), path.join(folder, output)];
  const start = performance.now();
  fs.writeFileSync(temporary, text);
  fs.renameSync(temporary, path.join(folder, name));
  await until(() => fs.existsSync(target) && fs.readFileSync(target, "utf8").includes(expected));
  return performance.now() - start;
}

async function memoryOf(child, id) {
  child.printed = "";
  process.kill(id, "SIGUSR2");
  const line = new RegExp(`^memory ${id} (.*)\n`, "m");
  // The process that runs templates hears a signal only during a job.
  for (let tries = 0; tries < 3; tries++) await save(folder, KINDS["data file"]);
  await until(() => line.test(child.printed));
  const { heapUsed, rss } = JSON.parse(line.exec(child.printed)[1]);
  return [heapUsed, rss].map((bytes) => (bytes / 2 ** 20).toFixed(1));
}

const folder = folderWith([...tree(10_000, 10), ...FILES]);
node(folder, [cli]);
const start = performance.now();
node(folder, [cli]);
const fullRun = performance.now() - start;

const NODE_OPTIONS = `--require ${JSON.stringify(path.join(import.meta.dirname, "memory.cjs"))}`;
const child = spawn(process.execPath, [cli, "--watch"], { cwd: folder, env: { ...env, NODE_OPTIONS } });
try {
  child.printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (child.printed += text));
  await until(() => child.printed.includes("Watching"));

  console.log(`Watch mode: 10,000 files, 1,000 with a region. A full run takes ${fullRun.toFixed(0)} ms.\n`);
  const rows = [["saved", "median ms", "slowest ms", "median / full run"]];
  for (const [name, kind] of Object.entries(KINDS)) {
    const times = [];
    while (times.length < SAVES) times.push(await sleep(150).then(() => save(folder, kind)));
    rows.push([name, median(times).toFixed(0), Math.max(...times).toFixed(0), (median(times) / fullRun).toFixed(3)]);
  }
  printTable(rows);

  const runner = Number.parseInt(fs.readFileSync(path.join(folder, "isolated.txt"), "utf8"));
  const edits = Object.values(KINDS).slice(0, 3);
  const memory = [["edits", "heap MB", "resident MB", "child's heap MB", "child's resident MB"]];
  for (let count = 0; count <= EDITS; count++) {
    if (count % (EDITS / 4) === 0)
      memory.push([count, ...(await memoryOf(child, child.pid)), ...(await memoryOf(child, runner))]);
    await save(folder, edits[count % edits.length]);
  }
  printTable(memory);
} finally {
  if (child.kill()) await once(child, "exit");
  fs.rmSync(folder, { recursive: true, force: true });
}
