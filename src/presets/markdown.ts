// Writing Markdown, in the form that Prettier leaves as it is.
import { load } from "../load.js";

/** A renderer shows a web address as it stands, backslashes included. */
const ADDRESS = String.raw`(?<!\S)https?:\/\/[\w.-]+(?:[\w.~:/?#@!$&'+,;=%-]*[\w/])?`;
const MARKUP = String.raw`[\\\x60*[\]<~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|&(?=#?\w+;)|\$(?=.*\$)`;
const ADDRESS_OR_MARKUP = new RegExp(`${ADDRESS}|${MARKUP}`, "giu");
const EMOJI = /\p{Emoji_Presentation}|\p{Emoji}\uFE0F/u;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cc}]/u;
const NARROWEST_COLUMN = 3;

/** Inline Markdown that shows exactly this text. */
export function escapeText(text: string): string {
  return text.replace(ADDRESS_OR_MARKUP, (found) => (found.length > 1 ? found : `\\${found}`));
}

export function inlineCode(code: string): string {
  const ticks = "`".repeat(longestTicks(code) + 1);
  const padding = /^`|`$/.test(code) ? " " : "";
  return ticks + padding + code.replace(/\s*\n\s*/g, " ") + padding + ticks;
}

export function fence(code: string, language: string): string {
  const ticks = "`".repeat(Math.max(3, longestTicks(code) + 1));
  return `${ticks}${language}\n${code === "" ? "" : `${code}\n`}${ticks}`;
}

/** The first row is the header. Cells are inline Markdown. */
export function alignedTable(rows: string[][]): string {
  const [header = [], ...body] = rows.map((row) => row.map(asCell));
  const widths = header.map((title, column) =>
    body.reduce((most, row) => Math.max(most, widthOf(row[column] ?? "")), Math.max(NARROWEST_COLUMN, widthOf(title))),
  );
  const padded = (cell: string, width: number): string => cell + " ".repeat(width - widthOf(cell));
  const line = (row: string[]): string =>
    `| ${widths.map((width, column) => padded(row[column] ?? "", width)).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...body].map(line).join("\n");
}

/** Removes the indentation that all lines share. */
export function dedent(text: string): string {
  const lines = text.split("\n");
  const indents = lines.flatMap((line) => /^[ \t]*(?=\S)/.exec(line)?.[0].length ?? []);
  const shared = indents.reduce((least, indent) => Math.min(least, indent), Infinity);
  return lines.map((line) => line.slice(shared)).join("\n");
}

function asCell(markdown: string): string {
  return markdown
    .trim()
    .replace(/\\[^]|\|/g, (found) => (found === "|" ? "\\|" : found))
    .replace(/\r\n?|\n/g, "<br>");
}

function longestTicks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}

/** In the columns of a fixed-width font. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const { eastAsianWidth } = load<typeof import("get-east-asian-width")>("get-east-asian-width");
  let width = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    if (EMOJI.test(segment)) width += 2;
    else for (const each of segment) width += NO_WIDTH.test(each) ? 0 : eastAsianWidth(each.codePointAt(0) as number);
  }
  return width;
}
