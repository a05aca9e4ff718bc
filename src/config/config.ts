/** The contents of `presharp.config.ts`. Paths are relative to the config's folder. */
export interface Config {
  /** Files, folders or globs to run when none is named. */
  include?: string[];
  /** Files, folders or globs that walks pass over. */
  exclude?: string[];
  /** Modules whose named exports are in scope in every template. */
  libraries?: string[];
  /** What templates see as `PreSharp.defines`. */
  defines?: Record<string, string>;
  /** What an import of each name, or of a path below it, loads instead: a path, a package, or with `false` nothing. */
  alias?: Record<string, string | false>;
  /** The default locale of templates. `en-US` unless set. */
  locale?: string;
  /** The time zone of templates, such as `Europe/Paris`. `UTC` unless set. */
  timeZone?: string;
  /** Load installed packages afresh for each template. */
  isolate?: boolean;
  /** The folder outside which no template may write. */
  root?: string;
  /** Seal generated blocks, so that editing one by hand is an error. */
  seal?: boolean;
  /** Also type-check template code. */
  typecheck?: boolean;
  /** What formats generated text. `auto` follows the project's formatter config. */
  format?: "auto" | "prettier" | "biome" | "oxfmt" | "dprint" | "eslint" | "none";
  /** Other formatters: for each glob, a command that reads text on standard input. `{file}` is the file's path. */
  formatters?: Record<string, string>;
  /** Keep each compiled template with its source map. */
  debug?: boolean;
  /** Seconds allowed for each template. */
  timeout?: number;
  /** The encoding of files that are neither UTF-8 nor UTF-16. */
  encoding?: string;
  /** A command that is run for a read-only file, with its path as the last argument. */
  makeWritable?: string;
  /** How the command line reports. */
  reporter?: "pretty" | "json" | "github";
  /** Make the command line print only what is wrong. */
  quiet?: boolean;
}

/** These override the config, but `alias`, `defines`, `exclude`, `formatters` and `libraries` add to it. Paths start at `cwd`. */
export interface RunOptions extends Omit<Config, "include" | "reporter" | "quiet"> {
  /** Files, folders or globs. Without any: the config's `include`, else `cwd`. */
  paths?: string[];
  /** Where the search for the config starts. The process's working directory by default. */
  cwd?: string;
  /** The config file, in place of the search. */
  config?: string;
  /** Write nothing, and report what is stale. */
  check?: boolean;
  /** Empty generated blocks and remove generated files, without running templates. */
  clean?: boolean;
  /** Overwrite edited sealed blocks, and files that presharp did not write. */
  force?: boolean;
}

export interface TransformOptions extends Omit<RunOptions, "paths" | "check" | "exclude" | "makeWritable"> {
  /** The path that the text is taken to have. Its name decides how it is read, and its folder where imports start. */
  file?: string;
}
