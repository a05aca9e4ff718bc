import type { DiagnosticName } from "../diagnostics/catalogue.js";

/** An error at an offset in a unit's program. */
export interface Fault {
  name: DiagnosticName;
  message: string;
  start: number;
  end: number;
}
