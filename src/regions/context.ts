import { parse } from "../script/parse.js";
import { Scanner } from "../script/scanner.js";
import { lineAt, type Line } from "./line.js";

/** Knows where a marker is not live. Lines are asked about in order. */
export interface Concealment {
  hides(line: Line): boolean;
  /** Passes over a region, so that nothing in its template or its output opens a comment, a literal or a fence. */
  resumeAt(offset: number): void;
}

export const isScriptFile = (file: string): boolean => /\.[cm]?[jt]sx?$/i.test(file);
export const isMarkdownFile = (file: string): boolean => /\.(mdx?|markdown)$/i.test(file);

// Elsewhere a line that begins with `/*` is more likely a glob.
const C_COMMENTS =
  /\.(css|scss|less|sql|json[c5]?|[ch](pp)?|cc|cs|java|kts?|go|rs|swift|dart|scala|php|proto|tf|vue|svelte|astro|html?)$/i;

export function concealmentIn(file: string, text: string): Concealment {
  if (isScriptFile(file)) return inScript(file, text);
  const comments: [string, string][] = [["<!--", "-->"]];
  if (C_COMMENTS.test(file)) comments.push(["/*", "*/"]);
  if (/\.mdx$/i.test(file)) comments.push(["{/*", "*/"]);
  return inDocument(text, comments, isMarkdownFile(file));
}

function inScript(file: string, text: string): Concealment {
  const scanner = new Scanner(text);
  const opener = /`|\/\*/g;
  let nextOpener = -1;
  let sawTemplate = false;
  let parsedComments: Set<number> | null | undefined;
  return {
    resumeAt: (offset) => scanner.moveTo(offset),
    hides(line) {
      if (parsedComments) return !startsComment(line, parsedComments);
      if (nextOpener < scanner.end) {
        opener.lastIndex = scanner.end;
        nextOpener = opener.exec(text)?.index ?? text.length;
      }
      let hidden = scanner.start < line.start && scanner.end > line.start;
      if (nextOpener < line.start) {
        while (scanner.end < line.start) {
          const kind = scanner.next();
          if (kind === "end") break;
          sawTemplate ||= kind === "template";
          hidden = scanner.start < line.start && scanner.end > line.start;
        }
      }
      // Text between JSX tags may hold a lone backtick or `/*`, which only a parser tells from code.
      if ((hidden || sawTemplate) && parsedComments === undefined) parsedComments = commentsAmongJsx(file, text);
      return parsedComments ? !startsComment(line, parsedComments) : hidden;
    },
  };
}

function startsComment(line: Line, comments: Set<number>): boolean {
  const slash = line.text.search(/\/[/*]/);
  return slash >= 0 && comments.has(line.start + slash);
}

/** Where comments start, or `null` for a file with no JSX or with syntax errors. */
function commentsAmongJsx(file: string, text: string): Set<number> | null {
  if (/ts$/i.test(file) || !/<\/[\w.]*>/.test(text)) return null;
  const parsed = parse(text, /tsx$/i.test(file) ? "tsx" : "jsx");
  return parsed && !parsed.firstError ? new Set(parsed.commentStarts) : null;
}

/** The backticks or tildes with which a line, without its indentation, opens a Markdown code fence. */
export function fenceOpenedBy(trimmed: string): string | undefined {
  const [, fence, info = ""] = /^(?:[-*+] +|\d+[.)] +)?(`{3,}|~{3,})(.*)/s.exec(trimmed) ?? [];
  return fence?.startsWith("`") && info.includes("`") ? undefined : fence;
}

export function closesFence(trimmed: string, fence: string): boolean {
  return trimmed.startsWith(fence) && /^(`+|~+)$/.test(trimmed);
}

/** Hides what is in a Markdown fence, or in a block comment that opens at the start of a line. */
function inDocument(text: string, comments: [opener: string, closer: string][], hasFences: boolean): Concealment {
  let position = 0;
  let hiddenUntil = 0;
  let fence: string | undefined;

  function read(line: Line): void {
    const trimmed = line.text.trim();
    if (fence !== undefined) {
      if (closesFence(trimmed, fence)) fence = undefined;
      return;
    }
    if (hasFences) fence = fenceOpenedBy(trimmed);
    const comment = comments.find(([opener]) => trimmed.startsWith(opener));
    if (!comment) return;
    const close = text.indexOf(comment[1], line.start + line.text.indexOf(comment[0]) + comment[0].length);
    if (close < 0) comments.splice(comments.indexOf(comment), 1);
    else hiddenUntil = close;
  }

  return {
    resumeAt(offset) {
      position = offset;
    },
    hides(target) {
      for (let line; position < target.start && (line = lineAt(text, position)); position = line.next) {
        if (line.start > hiddenUntil || hiddenUntil === 0) read(line);
      }
      return fence !== undefined || (hiddenUntil > 0 && target.start <= hiddenUntil);
    },
  };
}
