import { catalogue } from "../diagnostics/catalogue.js";
import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Outcome } from "../results/outcome.js";
import { identityOf, inOrder } from "../pipeline/present.js";
import { Dependents } from "../pipeline/dependents.js";
import type { Report } from "../results/outcome.js";
import type { Inputs } from "../workspace/reader.js";
import { lockFileOf } from "../workspace/lock.js";
import { isInside } from "../workspace/paths.js";
import type { Difference } from "./snapshot.js";

const LOSES_INPUTS: string[] = [catalogue.timeout.code, catalogue.crashed.code];

export interface LastRun {
  inputs: Inputs;
  outputs: string[];
  diagnostics: Diagnostic[];
}

/** What each source read, wrote and reported when it last ran. */
export class History {
  readonly sources = new Map<string, LastRun>();
  /** Sources whose output was not written. A change in any other source may lift the obstacle, so they join every run. */
  unwrittenSources = new Set<string>();
  /** The last run's diagnostics that come from no template, such as those about writing. */
  #general: Diagnostic[] = [];
  #readers = new Dependents();

  /** All that a plain run would report now. */
  get diagnostics(): Diagnostic[] {
    return inOrder([...this.#general, ...[...this.sources.values()].flatMap(({ diagnostics }) => diagnostics)]);
  }

  /** The sources with a template that timed out or crashed, so that its inputs are not known. */
  get interruptedSources(): string[] {
    return [...this.sources]
      .filter(([, { diagnostics }]) => diagnostics.some(({ code }) => LOSES_INPUTS.includes(code)))
      .map(([source]) => source);
  }

  affectedBy({ file, cameOrWent }: Difference): string[] {
    // An output may wait for a folder above it, or for a file whose name differs only in case.
    const waitsForIt = (source: string): boolean =>
      [source, ...(this.sources.get(source)?.outputs ?? [])].some((each) =>
        isInside(file.toLowerCase(), each.toLowerCase()),
      );
    return [
      ...this.#readers.of(file, cameOrWent),
      ...(cameOrWent ? [...this.unwrittenSources].filter(waitsForIt) : []),
    ];
  }

  /** `files` are all that the run was given, whether or not they held templates. */
  record(files: Set<string>, report: Report, check: boolean): void {
    const reported = new Map(report.diagnostics.map((diagnostic) => [identityOf(diagnostic), diagnostic]));
    const runs = report.outcomes
      .filter(({ templates, diagnostics }) => templates.length + diagnostics.length > 0)
      .map((outcome) => [outcome.source.file, this.#lastRunOf(outcome, reported)] as const);
    for (const file of files) this.sources.delete(file);
    for (const [source, run] of runs) this.sources.set(source, run);

    const own = new Set(runs.flatMap(([, { diagnostics }]) => diagnostics));
    this.#general = report.diagnostics.filter((diagnostic) => !own.has(diagnostic));
    this.#readers = new Dependents();
    for (const [source, { inputs, outputs }] of this.sources) {
      const lock = outputs.length > 0 ? [lockFileOf(source)] : [];
      this.#readers.add(source, { files: [source, ...inputs.files, ...outputs, ...lock], globs: inputs.globs });
    }

    const errors = this.#general.filter(({ severity }) => severity === "error");
    const unwritten = [...placesOf(errors), ...(check ? report.changes.map(({ file }) => file) : [])];
    const concerned = unwritten.flatMap((file) => [file, ...this.#readers.of(file, check)]);
    this.unwrittenSources = new Set(concerned.filter((file) => files.has(file)));
  }

  #lastRunOf({ source, templates, diagnostics }: Outcome, reported: Map<string, Diagnostic>): LastRun {
    // After a failure, keep the earlier inputs too: the template may have stopped before it read the file that mends it.
    const earlier = hasErrors(diagnostics) ? this.sources.get(source.file) : undefined;
    const runs = earlier ? [...templates, earlier] : templates;
    const files = new Set([...runs.flatMap(({ inputs }) => inputs.files), ...placesOf(diagnostics)]);
    for (const file of source.settings.configInputs) files.add(file);
    const globs = new Map(runs.flatMap(({ inputs }) => inputs.globs).map((glob) => [JSON.stringify(glob), glob]));
    return {
      inputs: { files: [...files], globs: [...globs.values()] },
      outputs: [...new Set(runs.flatMap(({ outputs }) => outputs))].filter((file) => file !== source.file),
      diagnostics: diagnostics.flatMap((diagnostic) => reported.get(identityOf(diagnostic)) ?? []),
    };
  }
}

export function placesOf(diagnostics: Diagnostic[]): string[] {
  return diagnostics.flatMap((each) => [each, ...each.notes].flatMap(({ location }) => location?.file ?? []));
}
