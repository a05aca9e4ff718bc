import fs from "node:fs";
import path from "node:path";
import { load } from "../load.js";
import { shimTarget } from "./cmd-shim.js";
import { leadsToFile, readFile } from "./disk.js";
import { foldersUp } from "./paths.js";

type Starters = Pick<typeof import("node:child_process"), "spawn" | "spawnSync">;

/** How to start a command so that each of its words reaches the program as it is. */
export interface Launch extends Starters {
  program: string;
  args: string[];
  env: NodeJS.ProcessEnv;
}

const isWindows = process.platform === "win32";
const PROGRAM_ENDINGS = [".com", ".exe"];
const BATCH_ENDINGS = [".bat", ".cmd"];

/** Each `node_modules/.bin` from `cwd` upward is first on the search path, as a package's scripts have it. */
export function launchOf([program = "", ...args]: string[], cwd: string, extra?: NodeJS.ProcessEnv): Launch {
  const { spawn, spawnSync } = load<Starters>("node:child_process");
  const folders = [...foldersUp(cwd)].map((folder) => path.join(folder, "node_modules", ".bin"));
  const env = withFirst({ ...process.env, ...extra }, "PATH", folders.filter(fs.existsSync));
  const launch = { spawn, spawnSync, program, args, env };
  return isWindows ? onWindows(launch, cwd) : launch;
}

/** Node starts only .com and .exe files there. */
function onWindows(launch: Launch, cwd: string): Launch {
  const { program, args, env } = launch;
  const searched = (env[keyOf(env, "PATH")] ?? "").split(path.delimiter).map((each) => each.replaceAll('"', ""));
  const isPath = path.basename(program) !== program;
  const folders = isPath ? [cwd] : [cwd, ...searched.filter(Boolean).map((each) => path.resolve(cwd, each))];
  const file = find(program, folders, [...PROGRAM_ENDINGS, ...BATCH_ENDINGS]);
  if (file === undefined) {
    const script = path.resolve(cwd, program);
    return isPath && readFile(script)?.toString("latin1", 0, 2) === "#!" ? throughCrossSpawn(launch, script) : launch;
  }
  if (!hasEnding(file, BATCH_ENDINGS)) return { ...launch, program: file };

  // Past a shim, there is no cmd.exe to refuse a line break or a long line, or to be killed in the program's place.
  const target = shimTarget(file, readFile(file)?.toString() ?? "");
  if (!target) {
    if (args.some((word) => /[\r\n]/.test(word))) throw new Error("a batch file takes no argument with a line break");
    return throughCrossSpawn(launch, file);
  }
  if (!target.nodeFlags) return { ...launch, program: target.file };
  return {
    ...launch,
    program: find("node", [path.dirname(file), ...folders], PROGRAM_ENDINGS) ?? process.execPath,
    args: [...target.nodeFlags, target.file, ...args],
    env: withFirst(env, "NODE_PATH", target.nodePath === undefined ? [] : [target.nodePath]),
  };
}

/** It quotes words for cmd.exe, and follows a `#!` line. */
function throughCrossSpawn(launch: Launch, program: string): Launch {
  const { spawn, sync } = load<{ spawn: Starters["spawn"]; sync: Starters["spawnSync"] }>("cross-spawn");
  return { ...launch, spawn, spawnSync: sync, program };
}

/** PATHEXT is not followed: it lists .js, so a prettier.js in the folder would be opened in place of Prettier. */
function find(name: string, folders: string[], endings: string[]): string | undefined {
  const names = hasEnding(name, endings) ? [name] : endings.map((ending) => name + ending);
  return folders.flatMap((folder) => names.map((each) => path.resolve(folder, each))).find(leadsToFile);
}

function hasEnding(file: string, endings: string[]): boolean {
  return endings.includes(path.extname(file).toLowerCase());
}

function withFirst(env: NodeJS.ProcessEnv, name: string, folders: string[]): NodeJS.ProcessEnv {
  const key = keyOf(env, name);
  return folders.length === 0 ? env : { ...env, [key]: [...folders, env[key]].filter(Boolean).join(path.delimiter) };
}

function keyOf(env: NodeJS.ProcessEnv, name: string): string {
  return (isWindows && Object.keys(env).find((key) => key.toUpperCase() === name)) || name;
}
