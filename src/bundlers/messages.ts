import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { formatDiagnostic, frameOf } from "../report/frame.js";
import { plain } from "../report/style.js";

/** What Rollup and Vite take for an error or a warning. Their columns count from 0. */
export interface Log {
  message: string;
  plugin: string;
  pluginCode: string;
  id?: string;
  loc?: { file: string; line: number; column: number };
  frame?: string;
}

export function plainMessage(diagnostic: Diagnostic, cwd: string): string {
  return formatDiagnostic(diagnostic, cwd, plain).trimEnd();
}

/** These bundlers stop at one error, so the others follow in its message. */
export function logOf(diagnostic: Diagnostic, others: Diagnostic[], cwd: string): Log {
  const { code, message, location } = diagnostic;
  // The frame is printed after the whole message, so a frame within it would seem to belong to the wrong place.
  const brief = (each: Diagnostic): string => plainMessage(each, cwd).replace(/\n +\d* \|.*/g, "");
  const notes = brief(diagnostic).slice(brief({ ...diagnostic, notes: [] }).length);
  const text = [`${code}: ${message}${notes}`, ...others.map(brief)].join("\n");
  const log = { message: text, plugin: "presharp", pluginCode: code };
  if (!location) return log;
  const { file, line, column } = location;
  return { ...log, id: file, loc: { file, line, column: column - 1 }, frame: frameOf(location, String, plain) };
}
