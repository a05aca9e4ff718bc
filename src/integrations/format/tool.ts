import { Problem, startOf } from "../../diagnostics/diagnostic.js";
import type { ToolName } from "./detect.js";

export const TOOLS = {
  biome: { title: "Biome", packageName: "@biomejs/biome" },
  prettier: { title: "Prettier", packageName: "prettier" },
} as const satisfies Record<ToolName, object>;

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

export function failure({ tool, config }: Setup, reason: string): Problem {
  const message = `${TOOLS[tool].title} cannot run. Mend its set-up, or pass --format none. It says:\n${reason.trim()}`;
  return new Problem("formatterFailed", message, config === undefined ? undefined : startOf(config));
}
