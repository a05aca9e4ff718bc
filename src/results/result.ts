import { byCodePoint } from "../workspace/paths.js";
import type { Change } from "../workspace/write.js";
import type { RunResult } from "./run-result.js";
import { exitCodeOf, type Report } from "./outcome.js";

export function resultOf(report: Report, check: boolean): RunResult {
  return {
    exitCode: exitCodeOf(report, check),
    changes: report.changes.map((change) => ({
      file: change.file,
      action: actionOf(change),
      ...(change.renamedFrom !== undefined && { renamedFrom: change.renamedFrom }),
    })),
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
