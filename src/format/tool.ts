import { Problem, startOf } from "../diagnostics/diagnostic.js";
import type { ToolName } from "./detect.js";

interface Tool {
  title: string;
  packageName: string;
  /** The first version that has all that presharp asks of it. */
  oldest: [major: number, minor: number];
  ignoreFiles: string[];
}

export const TOOLS: Record<ToolName, Tool> = {
  biome: {
    title: "Biome",
    packageName: "@biomejs/biome",
    oldest: [1, 6],
    ignoreFiles: [".gitignore", ".ignore", ".git/info/exclude"],
  },
  prettier: {
    title: "Prettier",
    packageName: "prettier",
    oldest: [2, 0],
    ignoreFiles: [".gitignore", ".prettierignore"],
  },
  oxfmt: { title: "oxfmt", packageName: "oxfmt", oldest: [0, 20], ignoreFiles: [".gitignore", ".prettierignore"] },
  dprint: { title: "dprint", packageName: "dprint", oldest: [0, 40], ignoreFiles: [".gitignore"] },
  eslint: { title: "ESLint", packageName: "eslint", oldest: [8, 0], ignoreFiles: [".gitignore", ".eslintignore"] },
};

/** A formatter that takes longer over one call is taken to hang. */
export const PATIENCE_MS = 120_000;

export interface Rejection {
  kind: "rejected";
  message: string;
  /** In the text that was given, counted from 1. */
  position?: { line: number; column: number };
}

/** A file is skipped when it is ignored, or of a type that the formatter does not know. */
export type Verdict = { kind: "formatted"; text: string } | { kind: "skipped" } | Rejection;

/** One formatter as it applies to the files of one folder. */
export interface Setup {
  tool: ToolName;
  /** The real folder of the project's own copy. */
  installation: string;
  /** The nearest config file. */
  config: string | undefined;
  /** The folder that the user would run the formatter in. */
  home: string;
  /** The text of each file that decides the result. */
  files: Map<string, string>;
  /** A hash of all this. */
  fingerprint: string;
}

/** What the child process that holds Prettier and ESLint is asked. */
export interface Request extends Omit<Setup, "files"> {
  file: string;
  text: string;
}

export type Reply = Verdict | { kind: "failed"; message: string };

export function failure({ tool, config }: Setup, reason: string): Problem {
  const message = `${TOOLS[tool].title} cannot run. Mend its set-up, or pass --format none. It says:\n${reason.trim()}`;
  return new Problem("formatterFailed", message, config === undefined ? undefined : startOf(config));
}
