import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { Folder } from "./folder.js";

export const packageRoot = path.resolve(import.meta.dirname, "../..");
export const cli = path.join(packageRoot, "bin/presharp.js");

/** What runs the CLI. Set `PRESHARP_TEST_RUNTIME="deno run -A"` to try another. */
const RUNTIME = process.env.PRESHARP_TEST_RUNTIME?.split(" ") ?? [process.execPath];

export const START = "// #region PreSharp Generated\n";
export const END = "// #endregion PreSharp Generated\n";
export const lines = (...rows) => rows.map((row) => `${row}\n`).join("");
export const region = (...rows) => lines("// PRESHARP_TEMPLATE", ...rows.map((row) => (row ? `// ${row}` : "//")));
export const block = (...rows) => START + lines(...rows) + END;

const environment = (extra) => ({ ...process.env, NO_COLOR: "1", GITHUB_ACTIONS: "", ...extra });

/** A temporary folder holding those files, removed when the test ends. */
export function project(files = {}) {
  const created = new Project().write(files);
  onTestFinished(() => created.remove());
  return created;
}

export class Project extends Folder {
  constructor() {
    super("presharp-test-");
  }

  /** Makes packages of this checkout available in the project. `presharp` is the checkout itself. */
  install(...packages) {
    for (const name of packages) {
      const link = this.path(`node_modules/${name}`);
      fs.mkdirSync(path.dirname(link), { recursive: true });
      fs.symlinkSync(
        name === "presharp" ? packageRoot : path.join(packageRoot, "node_modules", name),
        link,
        "junction",
      );
    }
    return this;
  }

  bytes(name) {
    return fs.readFileSync(this.path(name));
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  /** Runs the built CLI. A last argument that is an object holds options for `spawnSync`, and may replace `command`. */
  run(...args) {
    const { command = [...RUNTIME, cli], ...options } = typeof args.at(-1) === "object" ? args.pop() : {};
    const { status, stdout, stderr } = spawnSync(command[0], [...command.slice(1), ...args], {
      cwd: this.dir,
      encoding: "utf8",
      maxBuffer: 1 << 28,
      timeout: 100_000,
      ...options,
      env: environment(options.env),
    });
    return { status, stdout, stderr, output: stdout + stderr };
  }

  /** Starts the built CLI without waiting for it. It is ended with the test. */
  start(...args) {
    const options = typeof args.at(-1) === "object" ? args.pop() : {};
    const child = spawn(RUNTIME[0], [...RUNTIME.slice(1), cli, ...args], {
      cwd: this.dir,
      ...options,
      env: environment(options.env),
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  }

  /** Requires that exit status, and returns all that was printed. */
  exits(status, ...args) {
    const result = this.run(...args);
    expect(result.status, result.output).toBe(status);
    return result.output;
  }

  /** Runs presharp, and requires that a check right after it passes. */
  generate(...args) {
    this.exits(0, ...args);
    this.exits(0, "--check", ...args);
    return this;
  }

  remove() {
    fs.rmSync(this.dir, { recursive: true, force: true });
  }
}
