import fs from "node:fs";
import path from "node:path";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { cacheFolder, usualCacheFolder } from "../workspace/cache-place.js";
import type { Pattern } from "../workspace/patterns.js";
import { gitRootOf, realPath } from "../workspace/paths.js";
import { FileView } from "../workspace/view.js";
import type { Config, RunOptions } from "./config.js";
import { readConfig, type ConfigFile, type ConfigRun } from "./read.js";
import { canonicalZone } from "./validate.js";

const DEFAULT_TIMEOUT_SECONDS = 30;

/** The settings that the engine needs. */
export interface JobSettings {
  defines: Record<string, string>;
  /** Specifiers, and the file that they are resolved from. */
  libraries: { specifiers: string[]; from: string };
  /** Each target is an absolute path or a package. */
  alias: Record<string, string | false>;
  /** The variables that a config written as code has set or deleted. */
  environment: ConfigRun["environment"];
  locale: string;
  timeZone: string;
  isolate: boolean;
  timeout: number;
  encoding: string | undefined;
  cacheFolder: string;
  /** For `--origin`: results say what wrote each part of their text. */
  tracesOutput?: boolean;
  /** Where `--debug` keeps compiled templates. */
  debugFolder: string | undefined;
  /** The folder that paths in messages are relative to. */
  cwd: string;
}

/** Runs configs that are written as code. */
export interface ConfigRunner {
  runConfig(file: string, settings: JobSettings, view: FileView): Promise<ConfigRun>;
}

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
  makeWritable: string | undefined;
  reporter: NonNullable<Config["reporter"]>;
  quiet: boolean;
}

export type Overrides = RunOptions & Pick<Config, "reporter" | "quiet">;

/** The settings of a run that starts in the folder `start` and has that config file, as `view` has it. */
export async function settingsUnder(
  file: string | undefined,
  options: Overrides & { cwd: string },
  start: string,
  runner: ConfigRunner,
  view = new FileView(),
): Promise<Settings> {
  const run = (script: string): Promise<ConfigRun> => {
    const defaults = { ...settingsOf(undefined, { cwd: options.cwd }, start), encoding: options.encoding };
    return runner.runConfig(script, { ...defaults, timeout: Math.max(options.timeout ?? 0, defaults.timeout) }, view);
  };
  return settingsOf(file === undefined ? undefined : await readConfig(file, options, view, run), options, start);
}

function settingsOf(read: ConfigFile | undefined, options: Overrides & { cwd: string }, start: string): Settings {
  const { cwd } = options;
  const gitRoot = gitRootOf(start);
  const { file, config = {}, inputs = [], environment = {} } = read ?? {};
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
    alias: { ...aliasesFrom(folder, config.alias), ...aliasesFrom(cwd, options.alias) },
    environment,
    locale: options.locale ?? config.locale ?? "en-US",
    timeZone: canonicalZone(options.timeZone ?? config.timeZone) ?? "UTC",
    isolate: options.isolate ?? config.isolate ?? false,
    encoding: options.encoding ?? config.encoding,
    cacheFolder: cacheFolder(root),
    debugFolder: (options.debug ?? config.debug) ? path.join(usualCacheFolder(root), "debug") : undefined,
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

/** `"@/*": "./src/*"`, as a tsconfig has it, means the same as `"@": "./src"`. */
function aliasesFrom(base: string, aliases: Config["alias"] = {}): Settings["alias"] {
  const bare = (name: string): string => name.replace(/\/\*?$/, "");
  const targetOf = (text: string): string =>
    fs.existsSync(path.resolve(base, text)) ? path.resolve(base, text) : librarySpecifier({ base, text });
  return Object.fromEntries(Object.entries(aliases).map(([name, to]) => [bare(name), to && targetOf(bare(to))]));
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
