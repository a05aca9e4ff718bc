import path from "node:path";
import type { NearestSettings } from "../config/nearest.js";
import { hasErrors, Problem } from "../diagnostics/diagnostic.js";
import type { Engine } from "../engine/client.js";
import { originOf } from "../pipeline/origin.js";
import { printDiagnostics } from "../report/pretty.js";
import { writeTo } from "../terminal.js";
import { readFile } from "../workspace/disk.js";
import { realPath, relativePath } from "../workspace/paths.js";

/** `--origin path:line`. A column may follow, as in what compilers print. Gives the exit status. */
export async function printOrigin(place: string, nearest: NearestSettings, engine: Engine): Promise<number> {
  const { cwd } = nearest.ofRun;
  const [, name, line] = /^(.+?):([1-9]\d*)(?::\d+)?$/s.exec(place) ?? [];
  if (name === undefined) {
    throw new Problem("usage", `--origin needs a file and a line, but got "${place}". Write --origin path:line.`);
  }
  const file = realPath(path.resolve(cwd, name));
  const bytes = readFile(file, true);
  if (!bytes) throw new Problem("usage", `There is no file ${name}. Check the path.`);

  const { origin, report } = await originOf({ file, bytes }, Number(line), nearest, engine);
  if (hasErrors(report.diagnostics)) {
    printDiagnostics(report, nearest.ofRun);
    return 2;
  }
  const answer = origin
    ? `${relativePath(cwd, origin.file)}:${origin.line}:${origin.column}`
    : `Line ${line} of ${relativePath(cwd, file)} is hand-written.`;
  writeTo(1, `${answer}\n`);
  return 0;
}
