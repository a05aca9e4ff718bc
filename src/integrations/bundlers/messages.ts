import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { formatDiagnostic, frameOf } from "../../report/frame.js";
import { plain } from "../../report/style.js";

/** What Rollup and Vite take for an error or a warning. Their columns count from 0. */
export interface Log {
  message: string;
  plugin: string;
  pluginCode: string;
  id?: string;
  loc?: { file: string; line: number; column: number };
  frame?: string;
}

export function textOf(diagnostic: Diagnostic, cwd: string): string {
  return formatDiagnostic(diagnostic, cwd, plain).trimEnd();
}

/** These bundlers stop at one error, so the others follow in its message. */
export function logOf(diagnostic: Diagnostic, others: Diagnostic[], cwd: string): Log {
  const { code, message, location } = diagnostic;
  // Notes are printed after the diagnostic itself.
  const notes = textOf(diagnostic, cwd).slice(textOf({ ...diagnostic, notes: [] }, cwd).length);
  const text = [`${code}: ${message}${notes}`, ...others.map((other) => textOf(other, cwd))].join("\n");
  const log = { message: text, plugin: "presharp", pluginCode: code };
  if (!location) return log;
  const { file, line, column } = location;
  return { ...log, id: file, loc: { file, line, column: column - 1 }, frame: frameOf(location, String, plain) };
}
