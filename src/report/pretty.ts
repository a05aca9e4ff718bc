import type { Settings } from "../config/settings.js";
import { actionOf } from "../results/result.js";
import type { Report } from "../results/outcome.js";
import { writeTo } from "../terminal.js";
import { relativePath } from "../workspace/paths.js";
import { unifiedDiff } from "./diff.js";
import { formatDiagnostic } from "./frame.js";
import { counted, paintFor, visible } from "./style.js";

const DONE = { create: "created", update: "updated", delete: "deleted" } as const;

export interface Presentation extends Pick<
  Settings,
  "cwd" | "check" | "quiet" | "reporter" | "encoding" | "debugFolder"
> {
  /** The command that makes a failed check pass, where there is one. */
  mend?: string | undefined;
  /** Standard error, unless diagnostics must keep their order among the other lines. */
  errorsTo?: 1 | 2;
}

export function printDiagnostics({ diagnostics }: Report, { cwd, debugFolder, errorsTo = 2 }: Presentation): void {
  for (const diagnostic of diagnostics) writeTo(errorsTo, formatDiagnostic(diagnostic, cwd, paintFor(errorsTo)));
  if (debugFolder !== undefined) writeTo(2, `Compiled templates are in ${visible(relativePath(cwd, debugFolder))}\n`);
}

export function printPretty(report: Report, presentation: Presentation): void {
  const { cwd, check, quiet, encoding, mend } = presentation;
  const { changes } = report;
  for (const change of quiet && !check ? [] : changes) {
    const [name, paint] = [relativePath(cwd, change.file), paintFor(1)];
    const action = actionOf(change);
    const oldName = relativePath(cwd, change.renamedFrom ?? change.file);
    const [verb, subject] = oldName === name ? [DONE[action], name] : ["renamed", `${oldName} to ${name}`];
    const line = `${paint(action === "delete" ? "red" : "green", verb)} ${visible(subject)}\n`;
    writeTo(1, check ? unifiedDiff(change, { a: oldName, b: name }, encoding, paint) : line);
  }
  printDiagnostics(report, presentation);
  const isStale = check && changes.length > 0;
  if (!quiet || isStale)
    writeTo(1, `${summaryOf(report, check)}${isStale && mend ? ` To update, run: ${mend}` : ""}\n`);
}

function summaryOf({ outcomes, changes, diagnostics }: Report, check: boolean): string {
  const files = outcomes.filter(({ templates }) => templates.length > 0);
  const templates = files.reduce((sum, outcome) => sum + outcome.templates.length, 0);
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  if (templates + changes.length + errors === 0) {
    return "No templates found. A template is a comment that begins with PRESHARP_TEMPLATE, a .presharp file whose name does not begin with _, or a .presharp.ts file with an EntryPoint.";
  }
  const parts = [
    changes.length > 0
      ? `${counted(changes.length, "file")} ${check ? "stale" : "changed"}`
      : errors === 0 && "up to date",
    errors > 0 && counted(errors, "error"),
    diagnostics.length > errors && counted(diagnostics.length - errors, "warning"),
  ];
  const scope = templates > 0 ? `${counted(templates, "template")} in ${counted(files.length, "file")}: ` : "";
  return `${scope}${parts.filter(Boolean).join(", ")}.`;
}
