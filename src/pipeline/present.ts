import { catalogue } from "../diagnostics/catalogue.js";
import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { readFile } from "../workspace/disk.js";
import { decode, UNKNOWN } from "../workspace/encoding.js";
import { byCodePoint } from "../workspace/paths.js";
import type { Plan, Report } from "../results/outcome.js";
import type { Settler } from "./settle.js";

/** All that was found wrong with the sources, with source lines. */
export function diagnosticsOf({ outcomes, plans, view }: Settler<Plan>): Diagnostic[] {
  return [...outcomes, ...plans].flatMap(([file, { diagnostics }]) => {
    if (diagnostics.length === 0) return [];
    const source = outcomes.get(file)?.source;
    // A template's positions are those of its file before the run; a helper's, those that the template saw.
    const read = (other: string): Buffer | undefined => (other === file && source?.bytes) || view.read(other, true);
    return withSourceLines(diagnostics, read, source?.settings.encoding);
  });
}

export function withLinesFromDisk(diagnostics: Diagnostic[], encoding: string | undefined): Diagnostic[] {
  return withSourceLines(diagnostics, (file) => readFile(file, true), encoding);
}

/** For what goes wrong before any template runs. */
export function failedReport(diagnostic: Diagnostic): Report {
  return { outcomes: [], changes: [], diagnostics: withLinesFromDisk([diagnostic], undefined) };
}

/** Gives each location its line of source. `read` must give the bytes that the positions were counted in. */
function withSourceLines(
  diagnostics: Diagnostic[],
  read: (file: string) => Buffer | undefined,
  encoding: string | undefined,
): Diagnostic[] {
  const indexes = new Map<string, LineIndex>();
  const complete = (location: Location): Location => {
    if (location.sourceLine !== undefined) return { ...location, sourceLine: withoutPasswords(location.sourceLine) };
    let lines = indexes.get(location.file);
    if (!lines) indexes.set(location.file, (lines = new LineIndex(decodedFile(location.file))));
    return { ...location, sourceLine: withoutPasswords(lines.lineText(location.line) ?? "") };
  };
  const decodedFile = (file: string): string => {
    try {
      const decoded = decode(read(file) ?? Buffer.alloc(0), encoding);
      return decoded.encoding === UNKNOWN ? decoded.text.replace(/[^\p{ASCII}]/gu, "\uFFFD") : decoded.text;
    } catch {
      return "";
    }
  };
  return diagnostics.map((diagnostic) => ({
    ...diagnostic,
    ...(diagnostic.location && { location: complete(diagnostic.location) }),
    notes: diagnostic.notes.map((note) => ({ ...note, location: complete(note.location) })),
  }));
}

/** Diagnostics end up in CI logs. A star for each character keeps the columns. */
function withoutPasswords(line: string): string {
  return line.replace(
    /(:\/\/[^\s:/@"`]*:)([^\s"`]{1,256})(?=@)|([?&]\w{0,8}password\d?=)([^\s&"'`]+)/gi,
    (_, user = "", secret = "", key = "", value = "") => user + key + "*".repeat(secret.length + value.length),
  );
}

/** In the order of their places. A fault in a helper that many templates call is one diagnostic, with each caller. */
export function inOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const merged = new Map<string, { diagnostic: Diagnostic; notes: Map<string, Diagnostic["notes"][number]> }>();
  for (const diagnostic of diagnostics) {
    const key = identityOf(diagnostic);
    const entry = merged.get(key) ?? { diagnostic, notes: new Map() };
    for (const note of diagnostic.notes) entry.notes.set(keyOf(note.message, note.location), note);
    merged.set(key, entry);
  }
  return [...merged.values()]
    .map(({ diagnostic, notes }) => ({ ...diagnostic, notes: [...notes.values()] }))
    .sort((first, second) => compare(first.location, second.location));
}

/** Diagnostics with one identity are reported as one. A broken install is one fault, whichever templates meet it. */
export function identityOf({ code, message, location }: Diagnostic): string {
  return keyOf(code + message, code === catalogue.nativeMissing.code ? undefined : location);
}

function keyOf(text: string, location: Location | undefined): string {
  return `${location?.file}\0${location?.line}\0${location?.column}\0${text}`;
}

function compare(first: Location | undefined, second: Location | undefined): number {
  if (!first || !second) return Number(first !== undefined) - Number(second !== undefined);
  return byCodePoint(first.file, second.file) || first.line - second.line || first.column - second.column;
}
