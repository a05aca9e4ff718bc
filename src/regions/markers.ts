import { editDistance } from "../diagnostics/suggest.js";

export const MARKER = "PRESHARP_TEMPLATE";

/** Every marker and near miss matches this, so that other files and lines are passed over quickly. */
export const MARKER_HINT = /sharp|_template/i;

export interface CommentStyle {
  opener: string;
  /** Absent for line comments. */
  closer?: string;
}

export interface TemplateMarker {
  kind: "template";
  style: CommentStyle;
  writer: string | undefined;
  /** Where on this line the template begins, if it does. */
  inlineAt: number | undefined;
}

export type MarkerLine =
  | TemplateMarker
  | { kind: "start" | "end"; opener: string; seal: string | undefined }
  | { kind: "nearMiss"; style: CommentStyle; found: string; right: string };

const STYLES: CommentStyle[] = [
  { opener: "//" },
  { opener: "--" },
  { opener: ";" },
  { opener: "#" },
  { opener: "%" },
  { opener: "'" },
  { opener: "::" },
  { opener: ".." },
  { opener: "{#", closer: "#}" },
  { opener: "/**", closer: "*/" },
  { opener: "/*", closer: "*/" },
  { opener: "{/*", closer: "*/}" },
  { opener: "<!--", closer: "-->" },
];
const LONGEST_MARKER_LINE = 200;

const TEMPLATE_MARKER = /^PRESHARP_TEMPLATE(_LIBRARY(?:_([A-Za-z_$][\w$]*))?)?(?:\s+|$|(?=<%))/;

const REMARK = /^@?rem(?=\s|$)/i;

/** The style of the comment that a line with no indentation opens. `REM` keeps its spelling: `@` silences the echo. */
export function styleOf(trimmed: string): CommentStyle | undefined {
  const [remark] = REMARK.exec(trimmed) ?? [];
  if (remark) return { opener: remark };
  return /^\.\.\S/.test(trimmed) ? undefined : STYLES.find(({ opener }) => trimmed.startsWith(opener));
}

export function isSameOpener(first: string, second: string): boolean {
  return first === second || (REMARK.test(first) && REMARK.test(second));
}

/** Where the leader of a line comment ends, or -1 for a line that is no such comment. */
export function leaderEnd(line: string, opener: string): number {
  const trimmed = line.trimStart();
  const found = opener === ".." || REMARK.test(opener) ? styleOf(trimmed)?.opener : trimmed.slice(0, opener.length);
  return found !== undefined && isSameOpener(found, opener) ? line.length - trimmed.length + found.length : -1;
}

/** What a line is to presharp, going by its text alone. */
export function readMarker(line: string): MarkerLine | undefined {
  const trimmed = line.trim();
  const style = styleOf(trimmed);
  if (!style) return undefined;
  const rest = trimmed.slice(style.opener.length).trimStart();

  const template = TEMPLATE_MARKER.exec(rest);
  const after = rest.slice(template?.[0].length);
  if (template && (after === "" || beginsTemplate(after))) {
    const inlineAt = after === "" ? undefined : line.trimEnd().length - after.length;
    return { kind: "template", style, writer: template[1] && (template[2] ?? "writer"), inlineAt };
  }
  if (trimmed.length > LONGEST_MARKER_LINE) return undefined;

  const closed = style.closer !== undefined && rest.endsWith(style.closer);
  const content = closed ? rest.slice(0, -(style.closer?.length ?? 0)).trimEnd() : rest;
  const block = /^#?(end)?region PreSharp Generated(?: \(seal ([^)]*)\))?$/.exec(content);
  if (block && (closed || !style.closer)) {
    return { kind: block[1] ? "end" : "start", opener: style.opener === "/**" ? "/*" : style.opener, seal: block[2] };
  }
  const misspelled = /^#? ?(end)? ?region:? +pre ?sharp[ _-]+generated$/i.exec(content);
  if (misspelled && (closed || !style.closer)) {
    const right = markerText(misspelled[1] ? "end" : "start", style).slice(style.opener.length + 1);
    return { kind: "nearMiss", style: { opener: style.opener }, found: trimmed, right };
  }
  // A string that begins with a comment.
  if (style.opener === "'" && /^\W/.test(content)) return undefined;
  const right = intendedMarker(content);
  return right === undefined ? undefined : { kind: "nearMiss", style, found: trimmed, right };
}

/** Text before the first tag counts only where it cannot be a remark about the marker. */
function beginsTemplate(text: string): boolean {
  if (text.startsWith("<%")) return true;
  const head = text.slice(0, LONGEST_MARKER_LINE);
  return hasOutputTag(head) && !/^[:(]|^[-–—]+\s+\p{L}/u.test(head) && !isSentence(head);
}

/** A tag between backticks is only mentioned. */
export function hasOutputTag(text: string): boolean {
  return /<%[=-](?!-)/.test(text.replace(/`[^`]*`/g, ""));
}

/** Whether the text around the tags has several words and no sign of code. */
export function isSentence(text: string): boolean {
  const plain = text.replace(/`[^`]*`|<%.*?(?:%>|$)/g, "");
  return (plain.match(/\p{L}+/gu)?.length ?? 0) > 2 && !/[={}]|;\W*$/.test(plain);
}

/** The comment style of the start and end markers that go with a template's style. */
export function blockStyle(style: CommentStyle, isScript: boolean): CommentStyle {
  if (style.closer !== "*/") return style;
  return isScript ? { opener: "//" } : { opener: "/*", closer: "*/" };
}

export function markerText(kind: "start" | "end", style: CommentStyle, seal?: string): string {
  const word = `${style.opener === "#" ? "" : "#"}${kind === "end" ? "endregion" : "region"}`;
  const suffix = (seal === undefined ? "" : ` (seal ${seal})`) + (style.closer ? ` ${style.closer}` : "");
  return `${style.opener} ${word} PreSharp Generated${suffix}`;
}

function intendedMarker(content: string): string | undefined {
  if (/^PRESHARP_TEMPLATE_LIB\S*$/.test(content)) return `${MARKER}_LIBRARY`;
  // Also `/// PRESHARP_TEMPLATE` and C#'s `#if PRESHARP_TEMPLATE`.
  const name = content.replace(/^[/#;*!-]*\s*(?:if\s+)?/, "");
  const parts = /^([A-Za-z]+(?:[-_ ]+[A-Za-z]+){0,2}?)([-_ ]*library(?:[-_]([\w$]+))?)?$/i.exec(name);
  if (!parts) return undefined;
  const [, head = "", library, writer] = parts;
  const letters = head.replace(/[-_ ]/g, "").toUpperCase();
  const isProse = name.includes(" ") && name !== name.toUpperCase();
  // Two slips are allowed, but not in what may be another name, such as CSHARP_TEMPLATE.
  const slips = isProse || !letters.startsWith("P") ? 0 : 2;
  const distance = editDistance(letters, "PRESHARPTEMPLATE");
  if (distance <= slips) return MARKER + (library ? "_LIBRARY" : "") + (writer ? `_${writer}` : "");
  return !isProse && editDistance(letters, "PRESHARPTEMPLATELIBRARY") <= 3 ? `${MARKER}_LIBRARY` : undefined;
}
