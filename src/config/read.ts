import fs from "node:fs";
import path from "node:path";
import { parseData } from "../data/parse-data.js";
import { isRecord } from "../data/values.js";
import { Problem, startOf, type Location } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/lines.js";
import { readFile } from "../workspace/disk.js";
import { decode, decodeInput } from "../workspace/encoding.js";
import { foldersUp, realPath, relativePath } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import type { Config } from "./config.js";
import { CONFIG_RULES, firstComplaint } from "./validate.js";

export const CONFIG_NAMES = ["presharp.config.ts", "presharp.config.js", "presharp.config.json", "package.json"];

export interface ConfigRun {
  value: unknown;
  /** The config and all that it imports. */
  inputs: string[];
  /** The variables that it set, and with `null` those that it deleted. */
  environment: Record<string, string | null>;
}

export interface ConfigFile extends Omit<ConfigRun, "value"> {
  file: string;
  config: Config;
}

/** The config of the nearest folder that has one, up to the root of the git repository. */
export function findConfig(cwd: string, gitRoot: string | undefined): string | undefined {
  for (const folder of foldersUp(cwd)) {
    const file = configIn(folder);
    if (file !== undefined || folder === gitRoot) return file;
  }
  return undefined;
}

export function configIn(folder: string): string | undefined {
  const [first, second] = CONFIG_NAMES.map((name) => path.join(folder, name)).filter(holdsConfig);
  if (first === undefined || second === undefined) return first;
  const message = `This folder has a second config, in ${path.basename(second)}. Keep only one.`;
  throw new Problem("badConfig", message, startOf(first));
}

/** `encoding` is that of the command line: a config cannot name the one that it is itself read in. */
export async function readConfig(
  file: string,
  { cwd, encoding }: { cwd: string; encoding?: string },
  view: FileView,
  run: (script: string) => Promise<ConfigRun>,
): Promise<ConfigFile> {
  const bytes = view.read(realPath(file));
  if (!bytes) throw new Problem("badConfig", `There is no config file ${relativePath(cwd, file)}. Check the path.`);
  const isPackage = path.basename(file) === "package.json";
  const { value, ...rest } = /\.[cm]?[jt]s$/.test(file)
    ? await run(realPath(file))
    : { value: parseJson(file, bytes, encoding), inputs: [realPath(file)], environment: {} };
  const config = isPackage && isRecord(value) ? value["presharp"] : value;

  const { text } = decode(bytes);
  const start = isPackage ? Math.max(0, text.search(/"presharp"\s*:\s*[^"\s]/)) : 0;
  if (!isRecord(config)) {
    const place = isPackage ? 'the "presharp" key' : file.endsWith("json") ? "the file" : "the default export";
    const message = `The config must be an object. Make ${place} one, such as { "include": ["src"] }.`;
    throw new Problem("badConfig", message, locate(file, text, start));
  }
  const complaint = firstComplaint(config, CONFIG_RULES);
  if (complaint) throw new Problem("badConfig", complaint.message, placeOfKey(file, text, complaint.key, start));
  return { file, config, ...rest };
}

function holdsConfig(file: string): boolean {
  if (!fs.existsSync(file)) return false;
  if (path.basename(file) !== "package.json") return true;
  const bytes = readFile(file);
  if (!bytes || !decode(bytes).text.includes('"presharp"')) return false;
  // Only the key is looked for, so any reading of the bytes will do.
  const manifest = parseJson(file, bytes, "latin1");
  return isRecord(manifest) && "presharp" in manifest;
}

function parseJson(file: string, bytes: Buffer, encoding: string | undefined): unknown {
  if (!/\.json[c5]?$/.test(file))
    throw new Problem("badConfig", "A config is a .ts, .js or .json file.", startOf(file));
  const text = decodeInput(file, bytes, encoding);
  try {
    return JSON.parse(text);
  } catch {
    // The slower parser allows comments, and tells where a fault is.
    return parseData(file, bytes, encoding);
  }
}

function placeOfKey(file: string, text: string, key: string, from: number): Location {
  const pattern = new RegExp(`(?<![\\w$])["']?${key.replace(/\W/g, ".")}["']?\\s*[:,}]`, "g");
  pattern.lastIndex = from;
  return locate(file, text, pattern.exec(text)?.index ?? from);
}
