import { resolveSettings, type Settings } from "../config/settings.js";
import { Problem } from "../diagnostics/diagnostic.js";
import { exitCodeOf, runProject } from "../pipeline/run.js";
import { transformSource } from "../pipeline/single.js";
import { printDiagnostics } from "../report/pretty.js";
import { printReport } from "../report/print.js";
import { withExecutor } from "../sandbox/executor.js";
import { writeTo } from "../terminal.js";
import { Interrupts } from "./interrupts.js";
import { mendCommand } from "./mend.js";
import type { Invocation } from "./options.js";
import { Progress } from "./progress.js";
import { singleSource } from "./single.js";

/** The main command. Gives the exit status. */
export async function generate(invocation: Invocation, words: string[]): Promise<number> {
  if (invocation.watch) return (await import("./watch.js")).watch(invocation.overrides, mendCommand(words));
  const settings = await resolveSettings(invocation.overrides);
  return invocation.stdout || invocation.stdin
    ? generateOne(invocation, settings)
    : generateAll(invocation, settings, words);
}

async function generateAll({ overrides }: Invocation, settings: Settings, words: string[]): Promise<number> {
  const progress = settings.quiet ? undefined : Progress.onTerminal(settings.cwd);
  const interrupts = new Interrupts();
  const hooks = { onProgress: progress?.update, mayWrite: interrupts.mayWrite };
  const report = await withExecutor((executor) => runProject(overrides, settings, executor, hooks)).finally(() => {
    progress?.end();
    return interrupts.release();
  });
  printReport(report, { ...settings, mend: mendCommand(words) });
  if (interrupts.status !== undefined) writeTo(2, "Interrupted. Run presharp again for any remaining files.\n");
  return interrupts.status ?? exitCodeOf(report, settings.check);
}

async function generateOne(invocation: Invocation, settings: Settings): Promise<number> {
  if (invocation.stdout && (invocation.overrides.reporter ?? "pretty") !== "pretty") {
    throw new Problem("usage", "The result and the report cannot share standard output. Leave out --reporter.");
  }
  const source = await singleSource(invocation, settings);
  const { content, report } = await withExecutor((executor) => transformSource(source, settings, executor));
  if (!invocation.stdout) printReport(report, settings);
  else {
    printDiagnostics(report, settings);
    if (content) writeTo(1, content);
  }
  return exitCodeOf(report, settings.check);
}
