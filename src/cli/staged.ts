import fs from "node:fs";
import path from "node:path";
import { readSettings } from "../config/nearest.js";
import type { Overrides } from "../config/settings.js";
import { Problem } from "../diagnostics/diagnostic.js";
import { exitCodeOf } from "../results/outcome.js";
import { runPipeline } from "../pipeline/run.js";
import { printReport } from "../report/print.js";
import { withEngine } from "../engine/client.js";
import { writeTo } from "../terminal.js";
import { gitRootOf, realPath } from "../workspace/paths.js";
import { useMapInCopy } from "../workspace/plug-n-play.js";
import { makeScratchFolder } from "../workspace/scratch.js";
import { StagedCopy } from "../workspace/staged.js";
import { STATUS } from "./interrupts.js";

/** `--check` on what git has staged. Gives the exit status. */
export async function checkStaged(given: Overrides, mend: string): Promise<number> {
  const copy = enterStagedCopy();
  const inCopy = (name: string): string => (path.isAbsolute(name) ? copy.pathOf(realPath(name)) : name);
  const overrides: Overrides = { ...given, paths: (given.paths ?? []).map(inCopy) };
  if (given.config !== undefined) overrides.config = inCopy(given.config);

  const [settings, whole] = await withEngine(async (engine) => {
    const nearest = await readSettings(overrides, engine);
    return [nearest.ofRun, await runPipeline(nearest, engine)] as const;
  });
  // An ignored output goes into no commit, so it cannot make one stale.
  const ignored = copy.ignoredAmong(whole.changes.map(({ file }) => file));
  const report = { ...whole, changes: whole.changes.filter(({ file }) => !ignored.has(file)) };
  printReport(report, { ...settings, mend });
  const status = exitCodeOf(report, true);
  if (status !== 0)
    writeTo(2, "The staged files were checked. Stage templates, inputs and outputs together with git add.\n");
  return status;
}

/** The copy stays until the process ends, because an error that is thrown is printed with lines read from it. */
function enterStagedCopy(): StagedCopy {
  const cwd = realPath(".");
  const gitRoot = gitRootOf(cwd);
  if (gitRoot === undefined) throw new Problem("usage", "--staged needs a git repository. Use --check here.");
  const scratch = makeScratchFolder("staged");
  process.on("exit", () => {
    process.chdir(cwd);
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });
  for (const [signal, status] of Object.entries(STATUS)) process.on(signal, () => process.exit(status));

  const copy = new StagedCopy(gitRoot, scratch);
  Object.assign(process.env, copy.checkOut());
  useMapInCopy((file) => copy.pathOf(file));
  fs.mkdirSync(copy.pathOf(cwd), { recursive: true });
  process.chdir(copy.pathOf(cwd));
  return copy;
}
