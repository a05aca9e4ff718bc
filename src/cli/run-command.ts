import { readSettings, type NearestSettings } from "../config/nearest.js";
import { Problem } from "../diagnostics/diagnostic.js";
import { exitCodeOf } from "../results/outcome.js";
import { runPipeline } from "../pipeline/run.js";
import { transformSource } from "../pipeline/single.js";
import { printDiagnostics } from "../report/pretty.js";
import { printReport } from "../report/print.js";
import { withEngine, type Engine } from "../engine/client.js";
import { writeTo } from "../terminal.js";
import { Interrupts } from "./interrupts.js";
import { mendCommand } from "./mend.js";
import type { Invocation } from "./options.js";
import { Progress } from "./progress.js";
import { singleSource } from "./single.js";

/** The main command. Gives the exit status. */
export async function runCommand(invocation: Invocation, words: string[]): Promise<number> {
  if (invocation.watch) return (await import("./watch.js")).watch(invocation.overrides, mendCommand(words));
  return withEngine(async (engine) => {
    const nearest = await readSettings(invocation.overrides, engine);
    const { origin } = invocation;
    if (origin !== undefined) return (await import("./origin.js")).printOrigin(origin, nearest, engine);
    const isSingle = invocation.stdout || invocation.stdin;
    return isSingle ? runOne(invocation, nearest, engine) : runAll(nearest, engine, words);
  });
}

async function runAll(nearest: NearestSettings, engine: Engine, words: string[]): Promise<number> {
  const settings = nearest.ofRun;
  const progress = settings.quiet ? undefined : Progress.onTerminal(settings.cwd);
  const interrupts = new Interrupts();
  const hooks = { onProgress: progress?.update, mayWrite: interrupts.mayWrite };
  const report = await runPipeline(nearest, engine, hooks).finally(() => {
    progress?.end();
    return interrupts.release();
  });
  printReport(report, { ...settings, mend: mendCommand(words) });
  if (interrupts.status !== undefined) writeTo(2, "Interrupted. Run presharp again for any remaining files.\n");
  return interrupts.status ?? exitCodeOf(report, settings.check);
}

async function runOne(invocation: Invocation, nearest: NearestSettings, engine: Engine): Promise<number> {
  const settings = nearest.ofRun;
  if (invocation.stdout && (invocation.overrides.reporter ?? "pretty") !== "pretty") {
    throw new Problem("usage", "The result and the report cannot share standard output. Leave out --reporter.");
  }
  const source = await singleSource(invocation, settings);
  const { content, report } = await transformSource(source, nearest, engine);
  if (!invocation.stdout) printReport(report, settings);
  else {
    printDiagnostics(report, settings);
    if (content) writeTo(1, content);
  }
  return exitCodeOf(report, settings.check);
}
