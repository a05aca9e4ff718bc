import fs from "node:fs";
import path from "node:path";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import type { JobSettings } from "../sandbox/job.js";
import type { Pattern } from "../workspace/patterns.js";
import { gitRootOf, realPath } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import type { Config, RunOptions } from "./config.js";
import { findConfig, readConfig } from "./read.js";

const DEFAULT_TIMEOUT_SECONDS = 30;

/** The config and the options of one run as one, with real paths and every default filled in. */
export interface Settings extends JobSettings {
  /** What overrides each config. */
  options: Overrides;
  configFile: string | undefined;
  root: string;
  gitRoot: string | undefined;
  /** The config and all that it imports. */
  configInputs: string[];
  include: Pattern[];
  exclude: Pattern[];
  check: boolean;
  clean: boolean;
  force: boolean;
  seal: boolean;
  typecheck: boolean;
  format: NonNullable<Config["format"]>;
  /** The options' commands come before the config's. */
  formatters: { pattern: Pattern; command: string }[];
  timeout: number;
  makeWritable: string | undefined;
  reporter: NonNullable<Config["reporter"]>;
  quiet: boolean;
}

export type Overrides = RunOptions & Pick<Config, "reporter" | "quiet">;

/** With `view`, the config is read as a run will leave it. */
export async function resolveSettings(options: Overrides, view?: FileView): Promise<Settings> {
  const cwd = realPath(path.resolve(options.cwd ?? "."));
  const file = options.config === undefined ? findConfig(cwd, gitRootOf(cwd)) : path.resolve(cwd, options.config);
  return settingsUnder(file, { ...options, cwd }, view, cwd);
}

/** The settings of a run that starts in the folder `start` and has that config file. */
export async function settingsUnder(
  file: string | undefined,
  options: Overrides & { cwd: string },
  view: FileView | undefined,
  start: string,
): Promise<Settings> {
  const { cwd } = options;
  const gitRoot = gitRootOf(start);
  const { config = {}, inputs = [] } = file === undefined ? {} : await readConfig(file, cwd, options.encoding, view);
  const folder = file === undefined ? cwd : realPath(path.dirname(file));

  const home = file === undefined ? (gitRoot ?? cwd) : folder;
  const root = realPath(
    options.root === undefined ? path.resolve(home, config.root ?? "") : path.resolve(cwd, options.root),
  );
  if (!fs.existsSync(root)) {
    throw new Problem("badConfig", `The root ${root} does not exist. Check "root".`, file ? startOf(file) : undefined);
  }
  const from = (base: string, patterns: string[] = []): Pattern[] => patterns.map((text) => ({ base, text }));
  const named = options.paths?.length ? from(cwd, options.paths) : config.include && from(folder, config.include);

  return {
    cwd,
    options,
    configFile: file,
    root,
    gitRoot,
    configInputs: inputs,
    include: named ?? from(start, ["."]),
    exclude: [...from(folder, config.exclude), ...from(cwd, options.exclude)],
    libraries: {
      specifiers: [...from(folder, config.libraries), ...from(cwd, options.libraries)].map(librarySpecifier),
      from: file ?? path.join(cwd, "package.json"),
    },
    defines: { ...config.defines, ...options.defines },
    encoding: options.encoding ?? config.encoding,
    debugFolder: (options.debug ?? config.debug) ? path.join(cacheFolder(root), "debug") : undefined,
    check: options.check ?? false,
    clean: options.clean ?? false,
    force: options.force ?? false,
    seal: options.seal ?? config.seal ?? false,
    typecheck: options.typecheck ?? config.typecheck ?? false,
    format: options.format ?? config.format ?? "auto",
    formatters: [...commandsFrom(cwd, options.formatters), ...commandsFrom(folder, config.formatters)],
    timeout: options.timeout ?? config.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    makeWritable: options.makeWritable ?? config.makeWritable,
    reporter: options.reporter ?? config.reporter ?? "pretty",
    quiet: options.quiet ?? config.quiet ?? false,
  };
}

function commandsFrom(base: string, commands: Config["formatters"] = {}): Settings["formatters"] {
  return Object.entries(commands).map(([text, command]) => ({ pattern: { base, text }, command }));
}

export function cacheFolder(root: string): string {
  return path.join(root, "node_modules", ".cache", "presharp");
}

/** Like the config's other paths, that of a library needs no leading `./`. */
function librarySpecifier({ base, text }: Pattern): string {
  const file = path.resolve(base, text);
  // A path may name a module that this run is yet to generate.
  if (/^\.|^\w.*\.[cm]?tsx?$/.test(text)) return file;
  const stem = file.replace(/\.([cm]?js|json)$/, "");
  const endings = [".ts", ".js", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"];
  return endings.some((ending) => fs.existsSync(stem + ending)) ? file : text;
}
