// Jobs and their results are plain JSON, because they cross to another process.
import type { JobSettings } from "../config/settings.js";
import type { KeyPath } from "../data/json-edit.js";
import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";
import type { TemplateText } from "../regions/template-text.js";
import { NO_INPUTS, type Inputs } from "../workspace/reader.js";

/** One template to run, or one config that is written as code. */
export interface Job {
  kind: "region" | "templateFile" | "generator" | "config";
  template: TemplateText;
  /** Where a diagnostic about the template as a whole goes. */
  location: Location;
  settings: JobSettings;
}

/** A part of an output, and the text, tag or call that wrote it. */
export interface TracedText {
  text: string;
  location: Location;
  /** It stands in the template as it is, on one line. */
  isLiteral: boolean;
}

export interface Output {
  /** Absolute, with links not yet followed. */
  file: string;
  text: string;
  /** Where the template named it. */
  location: Location;
  trace?: TracedText[] | undefined;
}

/** What a template passed to `setJson`. */
export interface JsonValue extends Pick<Output, "file" | "location"> {
  keys: KeyPath;
  json: string;
}

export interface JobResult {
  /** A region's own output. That of a template file is among `outputs`, marked by `ownFile`. */
  text: string;
  trace?: TracedText[] | undefined;
  outputs: Output[];
  ownFile?: string;
  jsonValues?: JsonValue[];
  inputs: Inputs;
  diagnostics: Diagnostic[];
  /** It ran to its end, and has an error only for want of a library or an export, which its output may supply. */
  isProvisional?: boolean;
  /** Warnings at its reads of the clock and of random sources, to show if its output turns out to be stale. */
  ifStale?: Diagnostic[];
  /** A config's default export as node:v8 serializes it, in base64, and the environment variables that it set. */
  config?: { value: string; environment: JobSettings["environment"] };
}

export type Request =
  /** What was cached of the disk for earlier jobs no longer holds, nor do the changes. */
  | { type: "nextRun" }
  /** A file as the run will leave it. `null` is a deletion, and with no content an earlier change is withdrawn. */
  | { type: "change"; file: string; base64?: string | null }
  /** Those of the jobs that follow. */
  | { type: "settings"; settings: JobSettings }
  | { type: "job"; job: Omit<Job, "settings"> };

/** One for each job, in order. */
export interface Reply {
  /** Absent where the job must run again in a new process. */
  result: JobResult | undefined;
  /** The process is no longer as it started, and takes no more jobs. */
  isLast: boolean;
}

export function failedResult(diagnostics: Diagnostic[], inputs: Inputs = NO_INPUTS): JobResult {
  return { text: "", outputs: [], inputs, diagnostics };
}
