import { requireText, type Text } from "./require-text.js";

/** What cannot be saved or seen, ends a line, or reorders the code around it on screen. Tabs are harmless. */
const UNSAFE = /(?!\t)[\p{Cc}\p{Surrogate}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFEFF\uFFFE\uFFFF]/gu;

/** These end or derail the `<script>` of an HTML, Vue or Svelte file, even inside a string or a comment. */
const SCRIPT_END = /<(?=\/script|!--)/gi;

/** A string literal in double quotes, valid in TypeScript, JavaScript and JSON. */
export function quote(text: Text): string {
  return escaped(JSON.stringify(requireText(text, "quote")));
}

/** A whole documentation comment: one line for one line of text, else a block. */
export function docComment(text: Text): string {
  const lines = requireText(text, "docComment")
    .trim()
    .split(/\r\n|[\n\r\u2028\u2029]/)
    // The compiler obeys `@ts-ignore` and `@jsx` in any comment.
    .map((line) =>
      escaped(line.trimEnd())
        .replaceAll("*/", "*\\/")
        .replace(/\B@(?=ts-|jsx)/gi, escapeUnit),
    );
  if (lines.length === 1) return lines[0] ? `/** ${lines[0]} */` : "/** */";
  return ["/**", ...lines.map((line) => (line ? ` * ${line}` : " *")), " */"].join("\n");
}

function escaped(text: string): string {
  return text.replace(UNSAFE, escapeUnit).replace(SCRIPT_END, escapeUnit);
}

function escapeUnit(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
