// This type has a file of its own, so that the public declarations need no @types/node.
import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";

/** Paths are absolute. */
export interface RunResult {
  /** 0 done or current, 1 stale under `check`, 2 any error. */
  exitCode: 0 | 1 | 2;
  /** What was written and deleted or, under `check`, what is stale. */
  changes: {
    file: string;
    action: "create" | "update" | "delete";
    /** The path that an updated file had, where only its case has changed and the file system ignores case. */
    renamedFrom?: string;
  }[];
  templates: {
    kind: "region" | "library" | "templateFile" | "generator";
    location: Location;
    /** The files that it read, included or imported, and those that it looked for in vain. */
    inputs: string[];
    /** The globs that it listed. */
    globs: { folder: string; patterns: string[] }[];
    outputs: string[];
  }[];
  diagnostics: Diagnostic[];
}
