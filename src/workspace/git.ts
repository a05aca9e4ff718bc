import { load } from "../load.js";

const PATIENCE_MS = 60_000;
/** A file system monitor is a command from the repository's own config, and a folder that is only looked at runs nothing. */
const OPTIONS = ["--no-optional-locks", "--literal-pathspecs", "-c", "core.fsmonitor="];

/** What a git command prints, or `undefined` where it fails or git is not installed. */
export function git(cwd: string, words: string[], input?: string | Buffer): Buffer | undefined {
  const { spawnSync } = load<typeof import("node:child_process")>("node:child_process");
  const { status, stdout } = spawnSync("git", [...OPTIONS, ...words], {
    cwd,
    ...(input !== undefined && { input }),
    maxBuffer: Infinity,
    timeout: PATIENCE_MS,
    windowsHide: true,
  });
  return status === 0 ? stdout : undefined;
}

/** The items that a git command prints under `-z`. */
export function gitList(cwd: string, words: string[]): string[] | undefined {
  return git(cwd, words)?.toString().split("\0").slice(0, -1);
}
