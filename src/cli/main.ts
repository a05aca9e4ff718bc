import { catalogue } from "../diagnostics/catalogue.js";
import { diagnosticOf } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { failedReport } from "../pipeline/present.js";
import type { Presentation } from "../report/pretty.js";
import { printReport } from "../report/print.js";
import { lacksPermissions } from "../runtime.js";
import { realPath } from "../workspace/paths.js";
import { runCommand } from "./run-command.js";
import { mendCommand } from "./mend.js";
import { invocationOf, isServerCommand, parsePlain, type Flags } from "./options.js";
import { runProgram } from "./program.js";

async function main(words: string[]): Promise<number> {
  if (lacksPermissions()) {
    // Even the usual way to print a diagnostic reads the environment.
    console.error(
      `presharp: error ${catalogue.needsNode.code}: Under Deno, presharp needs all permissions. Run it with deno run -A.`,
    );
    return 2;
  }
  let reporter: Flags[string];
  const run = async (paths: string[], flags: Flags): Promise<number> => {
    reporter = flags["reporter"];
    const invocation = invocationOf(paths, flags);
    if (invocation.staged) return (await import("./staged.js")).checkStaged(invocation.overrides, mendCommand(words));
    return runCommand(invocation, words);
  };
  try {
    if (isServerCommand(words)) {
      await load<{ serve(): Promise<void> }>("./dist/lsp.cjs").serve();
      return 0;
    }
    const plain = parsePlain(words);
    return await (plain ? run(plain.paths, plain.flags) : runProgram(words, run));
  } catch (thrown) {
    const report = failedReport(diagnosticOf(thrown));
    const presentation: Presentation = {
      cwd: realPath("."),
      reporter: reporter === "json" || reporter === "github" ? reporter : "pretty",
      check: false,
      quiet: true,
      encoding: undefined,
      debugFolder: undefined,
    };
    try {
      printReport(report, presentation);
    } catch {
      // Standard output is what failed.
      printReport(report, { ...presentation, reporter: "pretty" });
    }
    return 2;
  }
}

// Should the event loop ever run dry before the end, that must not look like success.
process.exitCode = 2;
void main(process.argv.slice(2)).then((status) => void (process.exitCode = status));
