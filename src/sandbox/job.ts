import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";
import type { TemplateText } from "../regions/template-text.js";
import type { Glob } from "../workspace/view.js";

/** One template to run. Jobs and their results are plain data, because they may cross to another process. */
export interface Job {
  kind: "region" | "templateFile" | "generator";
  template: TemplateText;
  /** Where a diagnostic about the template as a whole goes. */
  location: Location;
}

/** What all jobs of a run share. */
export interface JobSettings {
  defines: Record<string, string>;
  /** Specifiers, and the file that they are resolved from. */
  libraries: { specifiers: string[]; from: string };
  encoding: string | undefined;
  /** Where `--debug` keeps compiled templates. */
  debugFolder: string | undefined;
  /** The folder that paths in messages are relative to. */
  cwd: string;
}

export interface Inputs {
  /** Real paths, those that were looked for and not found included. */
  files: string[];
  globs: Glob[];
}

export interface Output {
  /** Absolute, with links not yet followed. */
  file: string;
  text: string;
  /** Where the template named it. */
  location: Location;
}

export interface JobResult {
  /** A region's own output. That of a template file is among `outputs`, marked by `ownFile`. */
  text: string;
  outputs: Output[];
  ownFile?: string;
  inputs: Inputs;
  diagnostics: Diagnostic[];
  /** It has an error only because a library did not load. What it wrote may be what that library lacks. */
  isProvisional?: boolean;
  /** The process that ran it may no longer be as it started. */
  altersProcess?: boolean;
}

export function failedResult(diagnostics: Diagnostic[], inputs: Inputs = { files: [], globs: [] }): JobResult {
  return { text: "", outputs: [], inputs, diagnostics };
}
