import type { Location } from "../diagnostics/diagnostic.js";
import { resultOf } from "../results/result.js";
import type { Report } from "../results/outcome.js";
import { relativePath } from "../workspace/paths.js";
import type { Presentation } from "./pretty.js";

/** Fields may be added within a version. docs/cli.md describes them. */
const VERSION = 1;

/** The result of `run`, with paths relative to the working directory. */
export function jsonReport(report: Report, { cwd, check }: Presentation): string {
  const { exitCode, changes, templates, diagnostics } = resultOf(report, check);
  const name = (file: string): string => relativePath(cwd, file) || ".";
  const place = (location: Location): Location => ({ ...location, file: name(location.file) });
  return JSON.stringify({
    version: VERSION,
    exitCode,
    changes: changes.map((change) => ({
      ...change,
      file: name(change.file),
      renamedFrom: change.renamedFrom && name(change.renamedFrom),
    })),
    templates: templates.map(({ kind, location, inputs, globs, outputs }) => ({
      kind,
      location: place(location),
      inputs: inputs.map(name),
      globs: globs.map((glob) => ({ ...glob, folder: name(glob.folder) })),
      outputs: outputs.map(name),
    })),
    diagnostics: diagnostics.map((diagnostic) => ({
      ...diagnostic,
      location: diagnostic.location && place(diagnostic.location),
      notes: diagnostic.notes.map((note) => ({ ...note, location: place(note.location) })),
    })),
  });
}
