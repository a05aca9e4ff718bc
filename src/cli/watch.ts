import type { Overrides } from "../config/settings.js";
import { catalogue } from "../diagnostics/catalogue.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Report } from "../results/outcome.js";
import { printDiagnostics, type Presentation } from "../report/pretty.js";
import { printReport } from "../report/print.js";
import { counted, visible } from "../report/style.js";
import { writeTo } from "../terminal.js";
import { Watcher } from "../watch/watcher.js";
import { realPath, relativePath } from "../workspace/paths.js";
import { STATUS } from "./interrupts.js";

const MOST_NAMES = 5;

/** `--watch`. It ends only by a signal. */
export async function watch(overrides: Overrides, mend: string): Promise<never> {
  const { reporter = "pretty", check = false, quiet = false } = overrides;
  const withoutConfig = { cwd: realPath("."), reporter, check, quiet, encoding: undefined, debugFolder: undefined };
  const presentation = (): Presentation => ({ ...(watcher.updater.settings ?? withoutConfig), mend });
  let isFirst = true;

  const watcher: Watcher = new Watcher(overrides, {
    onRun(report) {
      printRun(report, watcher.updater.diagnostics, presentation(), isFirst);
      isFirst = false;
    },
    onWarning: (diagnostic) =>
      printDiagnostics({ outcomes: [], changes: [], diagnostics: [diagnostic] }, withoutConfig),
  });
  for (const [signal, status] of Object.entries(STATUS)) {
    process.on(signal, () => void watcher.close().then(() => process.exit(status)));
  }
  await watcher.updater.update();
  if (isChatty(presentation())) writeTo(1, "Watching for changes. Press Ctrl-C to stop.\n");
  return new Promise(() => {});
}

/** `standing` is all that is wrong in the project, of which the report holds what this run found. */
function printRun(report: Report, standing: Diagnostic[], presentation: Presentation, isFirst: boolean): void {
  if (presentation.reporter === "json") return printReport({ ...report, diagnostics: standing }, presentation);

  // The save that this speaks of starts the next run by itself.
  const diagnostics = report.diagnostics.filter(({ code }) => code !== catalogue.changedMeanwhile.code);
  const isEmpty = report.changes.length + diagnostics.length === 0;
  if (isEmpty && diagnostics.length < report.diagnostics.length) return;
  if (isFirst || !isEmpty || report.outcomes.some(({ templates }) => templates.length > 0)) {
    printReport({ ...report, diagnostics }, presentation);
  } else if (isChatty(presentation)) writeTo(1, "Nothing to run.\n");

  const here = new Set(report.diagnostics.map(placeOf));
  const elsewhere = standing.filter((each) => each.severity === "error" && !here.has(placeOf(each)));
  if (elsewhere.length === 0 || !isChatty(presentation)) return;
  const files = [...new Set(elsewhere.flatMap(({ location }) => location?.file ?? []))];
  const names = files.slice(0, MOST_NAMES).map((file) => visible(relativePath(presentation.cwd, file)));
  const more = files.length > MOST_NAMES ? ` and ${counted(files.length - MOST_NAMES, "more file")}` : "";
  writeTo(1, `Still to mend: ${counted(elsewhere.length, "error")} in ${names.join(", ")}${more}.\n`);
}

function placeOf({ location }: Diagnostic): string {
  return JSON.stringify(location) ?? "";
}

function isChatty({ reporter, quiet }: Presentation): boolean {
  return reporter === "pretty" && !quiet;
}
