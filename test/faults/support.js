import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { run } from "../../dist/index.js";
import { lines, project, region } from "../support/project.js";

export const isWindows = process.platform === "win32";
export const isLinux = process.platform === "linux";

/** What to put before a command so that the modes of files hold for it, which they do not for root. */
export const OBEYING_MODES =
  process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override,-dac_read_search", "--inh-caps=-all"] : [];

/** Options for a run in which that fault happens. saboteur.cjs shows what a fault may hold. */
export function sabotaged(fault) {
  const preload = JSON.stringify(path.join(import.meta.dirname, "saboteur.cjs"));
  return { env: { NODE_OPTIONS: `--require ${preload}`, SABOTAGE: JSON.stringify(fault) } };
}

/** Each file's content by its name. */
export function snapshot({ dir }) {
  // Whether a recursive readdir follows links depends on the version of Node.
  const filesIn = (folder) =>
    fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const file = path.join(folder, entry.name);
      return entry.isDirectory() ? filesIn(file) : entry.isFile() ? [file] : [];
    });
  return Object.fromEntries(
    filesIn(dir).map((file) => [path.relative(dir, file).replaceAll(path.sep, "/"), fs.readFileSync(file, "utf8")]),
  );
}

/**
 * A project generated for `-D v=1`, in which `-D v=2` updates, creates and deletes files of each kind, and hands one
 * from a template to another. `states` holds its files as each value leaves them.
 */
export async function changingProject(size) {
  const v = "PreSharp.defines.v";
  const files = {
    ".gitignore": "ignored\n",
    "a/giver.txt.presharp": `a<% if (${v} === "1") PreSharp.withOutput("../handed.txt", () => { %>1<% }) %>`,
    "b/taker.txt.presharp": `b<% if (${v} !== "1") PreSharp.withOutput("../handed.txt", () => { %><%= ${v} %><% }) %>`,
  };
  for (let index = 0; index < size; index++) {
    files[`src/region${index}.ts`] = `before();\n${region(`run(${index}, <%= ${v} %>);`)}after();\n`;
    files[`src/file${index}.txt.presharp`] = lines(
      `own <%= ${v} %>`,
      `<% PreSharp.setOutput(\`../ignored/\${${v}}/${index}.txt\`) %>`,
      "other",
    );
  }
  const folder = project(files);
  const states = {};
  for (const value of [3, 2, 1]) {
    await generate(folder, value);
    states[value] = snapshot(folder);
  }
  return { folder, states };
}

/** Runs in this process, which is quicker, and requires that there is not even a warning. */
export async function generate(folder, value = "") {
  expect((await run({ cwd: folder.dir, defines: { v: String(value) } })).diagnostics).toEqual([]);
  return folder;
}

/** Requires that each file is as one of those states has it. A killed run may leave temporary files and a wider lock. */
export function expectWhole(folder, ...states) {
  const now = snapshot(folder);
  for (const name of Object.keys(Object.assign({}, now, ...states))) {
    if (/\.presharp-.*\.tmp$|presharp\.lock$/.test(name)) continue;
    expect(
      states.map((state) => state[name]),
      name,
    ).toContain(now[name]);
  }
}

/** How a started run ended, and all that it printed. */
export async function ending(child) {
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream?.on("data", (text) => (output += text));
  const [status, signal] = await once(child, "close");
  return { status, signal, output };
}

/** The test's own time limit ends the wait. */
export async function until(isSo) {
  while (!isSo()) await sleep(10);
}

/** On Linux. A process that has ended does not count, though its parent has yet to ask how. */
export function isRunning(id) {
  try {
    return !/^State:\s+Z/m.test(fs.readFileSync(`/proc/${id}/status`, "utf8"));
  } catch {
    return false;
  }
}
