// Times the ready templates on a schema of 1,000 tables against one of 100. Run it after `npm run build`.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const LIMIT = 12;
const ROUNDS = 5;
const cli = path.join(import.meta.dirname, "../bin/presharp.js");

/** Each table refers to the one before it and to the first, whose relations so grow with the schema. */
function schemaOf(size) {
  const table = (_, index) => `create table item_${index} (
    id integer primary key, code varchar(20) not null unique, title text, price numeric(10, 2) default 0,
    weight real, picture blob, created_at datetime not null default current_timestamp,
    previous_id integer references item_${Math.max(index - 1, 0)}, owner_id integer references item_0);\n`;
  return Array.from({ length: size }, table).join("");
}

/** The milliseconds of a whole first run: starting, loading, generating and writing. */
function generate(size) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-bench-"));
  const presharp = (...words) => execFileSync(process.execPath, [cli, ...words], { cwd });
  try {
    fs.writeFileSync(path.join(cwd, "schema.sql"), schemaOf(size));
    for (const name of ["entities", "context", "tracking", "columns"]) presharp("add", name);
    const start = performance.now();
    presharp("--quiet");
    const elapsed = performance.now() - start;
    const written = fs.readdirSync(path.join(cwd, "entities")).length;
    if (written !== size) throw new Error(`Expected ${size} entities, but found ${written}.`);
    return elapsed;
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}

// Interleaved, so that a busy machine slows every size alike.
const sizes = [1, 100, 1000];
const rounds = Array.from({ length: ROUNDS }, () => sizes.map(generate));
const [start, small, large] = sizes.map(
  (_, index) => rounds.map((round) => round[index]).sort((a, b) => a - b)[ROUNDS >> 1],
);

console.log(
  `Ready templates, median of ${ROUNDS}: 1 table ${start.toFixed()} ms, 100 tables ${small.toFixed()} ms, 1,000 tables ${large.toFixed()} ms`,
);
console.log(`1,000 tables take ${(large / small).toFixed(1)} times as long as 100 (limit ${LIMIT})`);
console.log(`Less the time of 1 table: ${((large - start) / (small - start)).toFixed(1)} times`);
if (large / small >= LIMIT) process.exitCode = 1;
