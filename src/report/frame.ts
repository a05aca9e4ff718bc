import type { Diagnostic, Location } from "../diagnostics/diagnostic.js";
import { relativePath } from "../workspace/paths.js";
import { counted, visible, type Paint } from "./style.js";

const WIDTH = 160;
const MAX_NOTES = 5;
const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60]|\p{Emoji_Presentation}/u;

/** `path:line:column: error PS1234: message`, then the source line with a caret, then the same for each note. */
export function formatDiagnostic(
  { severity, code, message, location, notes }: Diagnostic,
  cwd: string,
  paint: Paint,
): string {
  const colour = severity === "error" ? "red" : "yellow";
  const entry = (label: string, text: string, place: Location | undefined): string => {
    const where = place ? `${visible(relativePath(cwd, place.file) || ".")}:${place.line}:${place.column}` : "presharp";
    // Later lines are indented, so that no tool takes them for a diagnostic of their own.
    const body = text
      .split(/\r\n?|\n/)
      .map(visible)
      .join("\n    ");
    return `${paint("bold", `${where}:`)} ${label}: ${body}\n${place ? frameOf(place, (mark) => paint(colour, mark), paint) : ""}`;
  };
  const shown = notes.slice(0, MAX_NOTES).map((note) => entry(paint("cyan", "note"), note.message, note.location));
  const more = notes.length > MAX_NOTES ? `  and ${counted(notes.length - MAX_NOTES, "more place")}\n` : "";
  return entry(paint(colour, `${severity} ${code}`), message, location) + shown.join("") + more;
}

export function frameOf(
  { line, column, sourceLine }: Location,
  highlight: (text: string) => string,
  paint: Paint,
): string {
  if (!sourceLine) return "";
  const from = column > WIDTH ? column - WIDTH / 2 : 0;
  const cut = from > 0 ? "…" : "";
  const excerpt = cut + sourceLine.slice(from, from + WIDTH) + (sourceLine.length > from + WIDTH ? "…" : "");
  // Tabs stay tabs, so that the caret lines up at any tab width.
  const gap = (cut + sourceLine.slice(from, column - 1)).replace(/[^\t]/gu, (character) =>
    /\p{M}/u.test(character) ? "" : WIDE.test(character) ? "  " : " ",
  );
  const gutter = (label: string): string => paint("dim", `  ${label.padStart(String(line).length)} |`);
  return `${gutter(String(line))} ${visible(excerpt)}\n${gutter("")} ${gap}${highlight("^")}\n`;
}
