// These checks run on Windows' Node, with its own test runner, from a folder where the packed build is installed.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Folder } from "../support/folder.js";
import { SKIPPED } from "./skipped.js";

export const cli = path.resolve(process.env.PRESHARP_CLI ?? "bin/presharp.js");
const PATIENCE_MS = 60_000;
const env = { ...process.env, NO_COLOR: "1", GITHUB_ACTIONS: "" };

export const lines = (...rows) => rows.map((row) => `${row}\n`).join("");
export const region = (...rows) => lines("// PRESHARP_TEMPLATE", ...rows.map((row) => `// ${row}`));

/** A template file that writes those files, each with that text. */
export const writing = (files) =>
  `<% for (const [name, text] of Object.entries(${JSON.stringify(files)})) { PreSharp.setOutput(name) %><%= text %><% } %>`;

/** A test whose body gets a folder of its own. */
export function check(name, body) {
  test(name, { skip: SKIPPED.get(name) ?? false }, async () => {
    const project = new Project();
    try {
      await body(project);
    } finally {
      await project.remove();
    }
  });
}

/** Copies installed packages and what they depend on, since Wine makes no links. */
export function install(folder, names) {
  for (const name of names) {
    const [from, to] = [".", folder].map((each) => path.resolve(each, "node_modules", name));
    if (!fs.existsSync(from) || fs.existsSync(to)) continue;
    fs.cpSync(from, to, { recursive: true });
    const { dependencies, optionalDependencies } = JSON.parse(fs.readFileSync(path.join(from, "package.json")));
    install(folder, Object.keys({ ...dependencies, ...optionalDependencies }));
  }
}

/** Waits until `assertion` throws no more. */
export async function eventually(assertion) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(50)) {
    try {
      return assertion();
    } catch {
      // The last try below says what is wrong.
    }
  }
  return assertion();
}

class Project extends Folder {
  #started = [];

  constructor() {
    super("My Project (é) ");
  }

  blockOf(name) {
    return /region PreSharp Generated.*\r?\n([^]*?)^.*endregion/m.exec(this.read(name))?.[1];
  }

  /** Every file as the disk spells it, but for packages and caches. */
  files() {
    const names = fs.readdirSync(this.dir, { recursive: true }).map((name) => name.replaceAll(path.sep, "/"));
    return names.filter((name) => !name.startsWith("node_modules") && fs.statSync(this.path(name)).isFile()).sort();
  }

  /** In two steps, as Wine takes a change of case for no change. */
  rename(from, to) {
    fs.renameSync(this.path(from), this.path(`${from}~`));
    fs.renameSync(this.path(`${from}~`), this.path(to));
    return this;
  }

  /** Requires that exit status, and gives all that was printed. A last argument that is an object holds options. */
  exits(status, ...words) {
    const options = typeof words.at(-1) === "object" ? words.pop() : {};
    const settings = { cwd: this.dir, env, encoding: "utf8", timeout: PATIENCE_MS, ...options };
    const result = spawnSync(process.execPath, [cli, ...words], settings);
    const printed = result.stdout + result.stderr;
    assert.equal(result.status, status, `presharp ${words.join(" ")} ended with ${result.status}:\n${printed}`);
    return printed;
  }

  /** Runs presharp, and requires that a check right after it passes. */
  generate(...words) {
    const printed = this.exits(0, ...words);
    this.exits(0, "--check", ...words);
    return printed;
  }

  /** Starts presharp, which is ended with the test. `printed` grows as it runs, and `ended` gives its status. */
  start(...words) {
    const child = spawn(process.execPath, [cli, ...words], { cwd: this.dir, env });
    const running = { child, printed: "", ended: new Promise((resolve) => child.on("close", resolve)) };
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (running.printed += text));
    this.#started.push(running);
    return running;
  }

  async remove() {
    for (const { child } of this.#started) child.kill();
    await Promise.all(this.#started.map(({ ended }) => ended));
    await eventually(() => fs.rmSync(this.dir, { recursive: true, force: true }));
  }
}
