import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const root = path.resolve(import.meta.dirname, "../..");
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "presharp-packed-"));
export const tarball = path.join(scratch, "presharp.tgz");

/** Runs a command line, requires that exit status, and gives all that it printed. */
export function shell(cwd, command, variables = {}, expected = 0) {
  // Under CI, Yarn and pnpm refuse to change a lock file.
  const env = { ...process.env, CI: "", GITHUB_ACTIONS: "", NO_COLOR: "1", ...variables };
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: "utf8", timeout: 600_000 });
  assert.equal(status, expected, `${command}\n${stdout}${stderr}`);
  return stdout + stderr;
}

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

export const read = (folder, name) => fs.readFileSync(path.join(folder, name), "utf8");

/** A folder in which npm has installed those packages. Callers that ask for the same ones share it. */
export function installed(...packages) {
  const folder = path.join(scratch, String(packages).replaceAll(tarball, "presharp").replace(/\W/g, "-").slice(0, 100));
  if (fs.existsSync(path.join(folder, "package-lock.json"))) return folder;
  write(folder, { "package.json": { private: true } });
  shell(folder, `npm install --no-audit --no-fund ${packages.map((each) => `"${each}"`).join(" ")}`);
  return folder;
}

/** The search path, with the programs of that package first. */
export const pathWith = (name) => path.join(installed(name), "node_modules/.bin") + path.delimiter + process.env.PATH;
