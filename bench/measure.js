import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const cli = path.join(import.meta.dirname, "../bin/presharp.js");

export const env = { ...process.env };
// It adds about 50 ms to each start of Node, which would flatter every ratio.
delete env.NODE_EXTRA_CA_CERTS;
delete env.NODE_COMPILE_CACHE;

/** A new temporary folder that holds those files, given as pairs of name and content. */
export function folderWith(files) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-bench-"));
  for (const [name, content] of files) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** Runs `body` with such a folder, and removes it. */
export function inFolder(files, body) {
  const folder = folderWith(files);
  try {
    return body(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export const node = (folder, words) => run(folder, process.execPath, words);

/** Runs a program to its end. A side that fails has measured nothing, so it stops the benchmark. */
export function run(folder, program, words) {
  const stdio = ["ignore", "pipe", "pipe", "pipe"];
  const result = spawnSync(program, words, { cwd: folder, env, stdio, maxBuffer: 1 << 28 });
  if (result.status !== 0) throw new Error(`${program} ${words.join(" ")} failed:\n${result.stdout}${result.stderr}`);
  return result;
}

/** Runs the sides in turn, after one round to warm the file cache. Gives each side's milliseconds for each round. */
export function timeInTurn(rounds, sides, prepare = () => {}) {
  const times = sides.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, [folder, words, program = process.execPath]] of sides.entries()) {
      prepare();
      const start = performance.now();
      run(folder, program, words);
      if (round > 0) times[index].push(performance.now() - start);
    }
  }
  return times;
}

export function peakMegabytes(folder, words) {
  return Number(node(folder, ["--require", path.join(import.meta.dirname, "peak.cjs"), ...words]).output[3]) / 1024;
}

export function median(values) {
  return values.toSorted((first, second) => first - second)[values.length >> 1];
}

/** Each round is compared within itself, so that a machine whose speed drifts does not skew the result. */
export function medianRatio(times, baseTimes) {
  return median(times.map((time, round) => time / baseTimes[round]));
}

export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => String(cell).padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    );
  console.log();
}
