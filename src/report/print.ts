import type { Report } from "../results/outcome.js";
import { writeTo } from "../terminal.js";
import { githubAnnotations } from "./github.js";
import { jsonReport } from "./json.js";
import { printDiagnostics, printPretty, type Presentation } from "./pretty.js";

export function printReport(report: Report, presentation: Presentation): void {
  if (presentation.reporter === "pretty") return printPretty(report, presentation);
  if (presentation.reporter === "json") {
    writeTo(1, `${jsonReport(report, presentation)}\n`);
    return printDiagnostics({ ...report, diagnostics: [] }, presentation);
  }
  writeTo(1, githubAnnotations(report, presentation));
  // The log holds users' text, in which the runner would obey anything that looks like a command.
  const token = `presharp-${crypto.randomUUID()}`;
  writeTo(1, `::stop-commands::${token}\n`);
  printPretty(report, { ...presentation, errorsTo: 1 });
  writeTo(1, `::${token}::\n`);
}
