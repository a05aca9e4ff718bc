// Times the ready templates on a schema of 1,000 tables against one of 100. Run it after `npm run build`.
import fs from "node:fs";
import path from "node:path";
import { cli, inFolder, median, node } from "./measure.js";
import { schemaOf } from "./workloads.js";

const LIMIT = 12;
const ROUNDS = 5;

/** The milliseconds of a whole first run: starting, loading, generating and writing. */
function generate(size) {
  return inFolder([["schema.sql", schemaOf(size)]], (folder) => {
    for (const name of ["entities", "context", "tracking", "columns"]) node(folder, [cli, "add", name]);
    const start = performance.now();
    node(folder, [cli, "--quiet"]);
    const elapsed = performance.now() - start;
    const written = fs.readdirSync(path.join(folder, "entities")).length;
    if (written !== size) throw new Error(`Expected ${size} entities, but found ${written}.`);
    return elapsed;
  });
}

// Interleaved, so that a busy machine slows every size alike.
const sizes = [1, 100, 1000];
const rounds = Array.from({ length: ROUNDS }, () => sizes.map(generate));
const [start, small, large] = sizes.map((_, index) => median(rounds.map((round) => round[index])));

console.log(
  `Ready templates, median of ${ROUNDS}: 1 table ${start.toFixed()} ms, 100 tables ${small.toFixed()} ms, 1,000 tables ${large.toFixed()} ms`,
);
console.log(`1,000 tables take ${(large / small).toFixed(1)} times as long as 100 (limit ${LIMIT})`);
console.log(`Less the time of 1 table: ${((large - start) / (small - start)).toFixed(1)} times`);
if (large / small >= LIMIT) process.exitCode = 1;
