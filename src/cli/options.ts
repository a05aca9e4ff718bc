import type { Overrides } from "../config/settings.js";
import { CONFIG_RULES, requireValid, RUN_RULES } from "../config/validate.js";
import { Problem } from "../diagnostics/diagnostic.js";

/** `--help` and docs/cli.md are made from this table. */
export const OPTIONS: [flags: string, does: string][] = [
  ["--check", "Write nothing; print a diff of what is stale, and exit with 1"],
  ["--staged", "Do --check on what git has staged, as in a commit hook"],
  ["--stdout", "Print the result for one file, and write nothing"],
  ["--stdin-filepath <path>", "Read standard input as if it were this file"],
  ["--origin <path:line>", "Print the place in a template that wrote this generated line, and write nothing"],
  ["--clean", "Empty generated blocks and remove generated files, without running templates"],
  ["--seal", "Seal generated blocks, so that editing one by hand is an error"],
  ["--force", "Overwrite edited sealed blocks, and files that presharp did not write"],
  ["-D, --define <name=value>", "Set PreSharp.defines.name; may be repeated"],
  ["--watch", "Keep running, and rerun the templates whose inputs change"],
  ["--lsp", "Be a language server for an editor, on standard input and output; --stdio may follow"],
  ["--typecheck", "Also type-check template code"],
  [
    "--format <formatter>",
    "Format generated text with auto (the default), prettier, biome, oxfmt, dprint, eslint or none",
  ],
  ["--isolate", "Load installed packages afresh for each template"],
  ["--debug", "Keep each compiled template with its source map, and print where"],
  ["--reporter <reporter>", "Report as pretty (the default), json or github"],
  ["--timeout <seconds>", "Time allowed for each template; 30 by default"],
  ["--encoding <name>", "The encoding of files that are neither UTF-8 nor UTF-16"],
  ["--make-writable <command>", "Run this for a read-only file, with its path as the last argument"],
  ["--config <path>", "Use this config file"],
  ["--quiet", "Print only what is wrong"],
];

export const COMMANDS = ["init", "add"];

/** The options as they are typed, by their names in camelCase. */
export type Flags = Record<string, string | string[] | boolean | undefined>;

export interface Invocation {
  overrides: Overrides;
  stdout: boolean;
  /** The name of what standard input holds, when that is read. */
  stdin: { name: string | undefined } | undefined;
  watch: boolean;
  staged: boolean;
  origin: string | undefined;
}

/** Editors add `--stdio` and their process id to what they are told to start. */
export function isServerCommand(words: string[]): boolean {
  const end = words.indexOf("--");
  if (!words.slice(0, end < 0 ? undefined : end).includes("--lsp")) return false;
  const other = words.find(
    (word, index) => !/^--(lsp|stdio|clientProcessId(=\d+)?)$/.test(word) && words[index - 1] !== "--clientProcessId",
  );
  if (other === undefined) return true;
  throw new Problem(
    "usage",
    `--lsp takes its files from the editor, and its settings from the config. Leave out ${other}.`,
  );
}

/** Reads a command line that holds only paths and switches, which most do, without loading commander. */
export function parsePlain(words: string[]): { paths: string[]; flags: Flags } | undefined {
  const switches = words.filter((word) => word.startsWith("-"));
  if (
    COMMANDS.includes(words[0] ?? "") ||
    !switches.every((word) => /^--\w+$/.test(word) && OPTIONS.some(([flags]) => flags === word))
  ) {
    return undefined;
  }
  const paths = words.filter((word) => !word.startsWith("-"));
  return { paths, flags: Object.fromEntries(switches.map((word) => [word.slice(2), true])) };
}

export function invocationOf(words: string[], flags: Flags): Invocation {
  const { stdout = false, stdinFilepath, watch = false, staged = false, origin, define, timeout, ...rest } = flags;
  const paths = words.filter((word) => word !== "-");
  const overrides: Overrides = { ...rest, paths, ...(staged && { check: true }) };
  if (Array.isArray(define)) overrides.defines = Object.fromEntries(define.map(splitDefine));
  if (typeof timeout === "string")
    overrides.timeout = (Number.isNaN(Number(timeout)) ? timeout : Number(timeout)) as number;
  const spell = (key: string): string =>
    key === "paths" ? "The paths" : `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  requireValid(overrides, { ...CONFIG_RULES, ...RUN_RULES }, spell);

  const readsStdin = words.includes("-") || stdinFilepath !== undefined;
  const clashes: [boolean | undefined, string][] = [
    [
      staged === true && (stdout === true || readsStdin || watch === true || overrides.clean),
      "--staged checks git's index once. Leave out --stdout, --watch, --clean and standard input.",
    ],
    [
      origin !== undefined &&
        (words.length > 0 || readsStdin || Boolean(stdout || watch || overrides.check || overrides.clean)),
      "--origin asks about one line. Leave out other paths, --check, --staged, --stdout, --watch and --clean.",
    ],
    [readsStdin && paths.length > 0, "Standard input cannot be mixed with paths. Name it with --stdin-filepath."],
    [stdinFilepath === "", "--stdin-filepath needs a path."],
    [stdout === true && !readsStdin && paths.length !== 1, "--stdout prints one file. Name exactly one."],
    [stdout === true && overrides.check, "--stdout and --check do not go together. Leave one out."],
    [watch === true && (stdout === true || readsStdin), "--watch writes files, so it cannot print one. Leave it out."],
    [watch === true && overrides.clean, "--watch and --clean do not go together. Leave one out."],
  ];
  const clash = clashes.find(([applies]) => applies);
  if (clash) throw new Problem("usage", clash[1]);
  return {
    overrides,
    stdout: stdout === true || (readsStdin && !overrides.check),
    stdin: readsStdin ? { name: stdinFilepath as string | undefined } : undefined,
    watch: watch === true,
    staged: staged === true,
    origin: origin as string | undefined,
  };
}

function splitDefine(definition: string): [name: string, value: string] {
  const equals = definition.indexOf("=");
  if (equals > 0) return [definition.slice(0, equals), definition.slice(equals + 1)];
  throw new Problem("usage", `-D needs a name and a value, but got "${definition}". Write -D name=value.`);
}
