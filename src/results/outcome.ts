import type { Settings } from "../config/settings.js";
import { hasErrors, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import type { Job, JsonValue, TracedText } from "../engine/protocol.js";
import { sameContent } from "../workspace/disk.js";
import type { Inputs } from "../workspace/reader.js";
import type { Change } from "../workspace/write.js";

/** A file that may hold templates. It is written whole or not at all, with all that its templates write. */
export interface Source {
  /** A real path. */
  file: string;
  bytes: Buffer;
  /** Those of its nearest config. */
  settings: Settings;
  /** Why that config cannot be used. The settings are then those of the run, and no template of the file is run. */
  configFault?: Diagnostic;
}

export interface TemplateRun {
  kind: Exclude<Job["kind"], "config"> | "library";
  location: Location;
  /** Absent for what is not run: a library region, or anything under `--clean`. */
  job: Job | undefined;
  inputs: Inputs;
  /** Real paths, the region's own file included. */
  outputs: string[];
  /** What wrote a region's own output. */
  trace?: TracedText[] | undefined;
}

/** A whole file that a template wrote. */
export interface Product {
  /** A real path. */
  file: string;
  /** That path in the case that the template gave. It can differ only where the file system ignores case. */
  spelling: string;
  content: Buffer;
  existing: Buffer | undefined;
  /** Its template is executable, and the file is not yet. */
  becomesExecutable: boolean;
  /** Where the template named it. */
  location: Location;
  trace: TracedText[] | undefined;
}

/** A value that a template sets in a hand-written JSON file, whose path is real. */
export interface JsonAssignment extends JsonValue {
  existing: Buffer;
  isStale: boolean;
  /** The text at those keys as presharp would write it, and as the project's formatter wants it. */
  layout?: { keys: JsonValue["keys"]; plain: string; formatted: string };
}

/** What running a source's templates gave. With errors, it holds what those that did not fail gave. */
export interface Outcome {
  source: Source;
  templates: TemplateRun[];
  diagnostics: Diagnostic[];
  /** The source with new generated blocks, where that differs. */
  rewritten: Buffer | undefined;
  /** The text of each of those blocks. */
  bodies?: string[];
  products: Product[];
  assignments: JsonAssignment[];
  /** The product that is a template file's own output. */
  ownFile?: string;
}

/** What is to be done for one source, or for a template that is gone. With errors, nothing is. */
export interface Plan {
  changes: Change[];
  /** On top of those of the outcome. */
  diagnostics: Diagnostic[];
}

export interface Report {
  outcomes: Outcome[];
  /** What was written and deleted or, under `--check`, what would be. */
  changes: Change[];
  diagnostics: Diagnostic[];
}

export function exitCodeOf({ changes, diagnostics }: Report, check: boolean): 0 | 1 | 2 {
  return hasErrors(diagnostics) ? 2 : check && changes.length > 0 ? 1 : 0;
}

export function changesOf({ source, rewritten, products }: Outcome): Change[] {
  const changes: Change[] = products
    .filter(({ existing, content, becomesExecutable }) => becomesExecutable || !sameContent(existing, content))
    .map(({ file, existing, content, becomesExecutable }) => ({
      file,
      before: existing,
      after: content,
      isExecutable: becomesExecutable,
    }));
  if (rewritten) changes.push({ file: source.file, before: source.bytes, after: rewritten, isSource: true });
  return changes;
}
