// Packs presharp, and tries the package as its users get it. Arguments select checks by name, as in
// `node scripts/check-packed.js tarball pnpm`.
import fs from "node:fs";
import path from "node:path";
import { installs } from "./packed/installs.js";
import { oldestTools } from "./packed/oldest-tools.js";
import { runtimes } from "./packed/runtimes.js";
import { root, scratch, shell, tarball } from "./packed/support.js";
import { types } from "./packed/types.js";

const words = process.argv.slice(2);
const checks = [...installs, ...runtimes, ...types, ...oldestTools].filter(([name]) =>
  words.every((word) => name.includes(word)),
);

try {
  if (checks.length === 0) throw new Error("No check has such a name.");
  shell(root, `npm pack --pack-destination "${scratch}"`);
  fs.renameSync(path.join(scratch, fs.readdirSync(scratch)[0]), tarball);
  for (const [name, attempt] of checks) {
    const start = performance.now();
    try {
      console.log(`${name}: ${attempt() ?? "works"} (${Math.round((performance.now() - start) / 1000)} s)`);
    } catch (thrown) {
      console.error(`${name}: FAILS\n${thrown.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
