import { catalogue, type DiagnosticName } from "./catalogue.js";

/** A place in a user's file. Lines and columns count from 1; columns in UTF-16 code units, as editors do. */
export interface Location {
  /** An absolute path. */
  file: string;
  line: number;
  column: number;
  /** The text of that line, for the code frame. */
  sourceLine?: string;
}

export interface Note {
  message: string;
  location: Location;
}

export interface Diagnostic {
  severity: "error" | "warning";
  /** A stable code, such as `PS3001`. */
  code: string;
  message: string;
  /** Absent when the diagnostic is about the run and not about a file. */
  location?: Location;
  /** Other places that explain it, such as the template line that called a helper. */
  notes: Note[];
}

export function error(name: DiagnosticName, message: string, location?: Location, notes: Note[] = []): Diagnostic {
  return { severity: "error", code: catalogue[name].code, message, ...(location && { location }), notes };
}

export function warning(name: DiagnosticName, message: string, location?: Location, notes: Note[] = []): Diagnostic {
  return { ...error(name, message, location, notes), severity: "warning" };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

export function startOf(file: string): Location {
  return { file, line: 1, column: 1 };
}

const PROBLEM = Symbol.for("presharp.problem");

/** A diagnostic on its way up the stack. Thrown without a location, it gets that of the template line that led to it. */
export class Problem extends Error {
  readonly [PROBLEM] = true;
  diagnostic: Diagnostic;

  constructor(name: DiagnosticName, message: string, location?: Location, notes?: Note[]) {
    super(message);
    this.diagnostic = error(name, message, location, notes);
  }

  static from(diagnostic: Diagnostic): Problem {
    return Object.assign(new Problem("internal", diagnostic.message), { diagnostic });
  }

  /** Places the problem there or, when it has a place of its own, adds that as a note. */
  calledFrom(location: Location, note: string): this {
    const { diagnostic } = this;
    this.diagnostic = diagnostic.location
      ? { ...diagnostic, notes: [...diagnostic.notes, { message: note, location }] }
      : { ...diagnostic, location };
    return this;
  }
}

/** Not `instanceof`, because each bundle has its own copy of the class. */
export function isProblem(thrown: unknown): thrown is Problem {
  return thrown instanceof Error && PROBLEM in thrown;
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The diagnostic for anything thrown by presharp's own code. */
export function diagnosticOf(thrown: unknown, fallback?: Location): Diagnostic {
  if (!isProblem(thrown)) {
    return error("internal", `presharp failed unexpectedly: ${messageOf(thrown)}. Please report this.`, fallback);
  }
  return thrown.diagnostic.location || !fallback ? thrown.diagnostic : { ...thrown.diagnostic, location: fallback };
}
