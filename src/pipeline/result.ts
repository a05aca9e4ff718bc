import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";
import { byCodePoint } from "../workspace/paths.js";
import type { Change } from "../workspace/write.js";
import { exitCodeOf, type Report } from "./run.js";

/** Paths are absolute. */
export interface RunResult {
  /** 0 done or current, 1 stale under `check`, 2 any error. */
  exitCode: 0 | 1 | 2;
  /** What was written and deleted or, under `check`, what is stale. */
  changes: { file: string; action: "create" | "update" | "delete" }[];
  templates: {
    kind: "region" | "library" | "templateFile" | "generator";
    location: Location;
    /** The files that it read, included or imported, and those that it looked for in vain. */
    inputs: string[];
    /** The globs that it listed. */
    globs: { folder: string; patterns: string[] }[];
    outputs: string[];
  }[];
  diagnostics: Diagnostic[];
}

export function resultOf(report: Report, check: boolean): RunResult {
  return {
    exitCode: exitCodeOf(report, check),
    changes: report.changes.map((change) => ({ file: change.file, action: actionOf(change) })),
    templates: report.outcomes.flatMap(({ templates }) =>
      templates.map(({ kind, location, inputs, outputs }) => ({
        kind,
        location,
        inputs: inputs.files.toSorted(byCodePoint),
        globs: inputs.globs,
        outputs: outputs.toSorted(byCodePoint),
      })),
    ),
    diagnostics: report.diagnostics,
  };
}

export function actionOf({ before, after }: Change): RunResult["changes"][number]["action"] {
  return !before ? "create" : after ? "update" : "delete";
}
