import { isMarkdownFile } from "./context.js";
import { lineAt, type Line } from "./line.js";
import { hasOutputTag, isSentence, MARKER, styleOf } from "./markers.js";

/** A line that is plainly meant as a marker, but has none of a marker's forms. */
export interface Attempt {
  message: string;
  /** It may also be a remark. */
  isDoubtful?: boolean;
}

const NAME = /(?<![\w$])PRESHARP[_-]TEMPLATE(?:_LIBRARY\w*)?(?!\w)/i;
const LONGEST_LINE = 1000;
const LINES_TO_A_TAG = 5;
/** Signs that open a comment in some language, and do not begin a list item or an expression. */
const COMMENT_SIGNS = /^(?!.*[`'"\w\s]|[+>|)\]}]|!+[(=]|#\{).*(?:[!#%;⍝]|--|\/[/*+]|[({@<]\*|\*>|\{-|\(:)/;
const COMMENT_WORDS =
  /^(?:"|\.?\\["#]|dnl|NB\.|@c|@?comment|=begin|\{%-? ?comment ?-?%\}|\{ \/[/*]|<\?php (?:\/[/*]|#))$/i;
const COMMENT_CLOSER = /\s*(?:-?#\}|\*[/)@]\s*-?\}*|-*\}\}|-*%>|-->|-\}|[#?]>|[=|]#|:\)|\+\/|\]\])$/;
/** `[//]: # (text)` and `[comment]: <> "text"`: a link that nothing uses. */
const LINK_COMMENT = /^\[[^\]]*\]:\s*(?:#|<>)\s*[("']\s*$/;

export function readAttempt(file: string, text: string, line: Line): Attempt | undefined {
  const found = line.text.trim().slice(0, LONGEST_LINE);
  const name = NAME.exec(found);
  if (!name || /\.(diff|patch)$/i.test(file)) return undefined;
  const before = found.slice(0, name.index).trimEnd();
  const after = found.slice(name.index + name[0].length);
  const marker = name[0].startsWith(MARKER) ? name[0] : MARKER;
  const refusal = (advice: string): Attempt => ({ message: `"${shortened(found)}" is not a marker. ${advice}` });
  const leadsToTag = (leader = ""): boolean => hasTagBelow(text, line, leader);

  const isLinkLabel = before === "[" && /^\]:\s*(?:#|<>)(?:\s|$)/.test(after);
  if (isLinkLabel || (LINK_COMMENT.test(before) && saysNothingElse(after.replace(/[)"']$/, ""), leadsToTag))) {
    if (isMarkdownFile(file) && /^( {4}|\t)/.test(line.text)) return undefined;
    return refusal(`Write "<!-- ${marker}", with the template below it and --> on a line of its own.`);
  }
  // Headings, emphasis, lists, quotes and indented code.
  if (isMarkdownFile(file) && /^( {4}|\t)|^\s*[#*+>|-]/.test(line.text) && !/^(<!--|\{\/\*)/.test(found))
    return undefined;
  if (name[0] !== marker && !/^\s*<%/.test(after) && !leadsToTag()) return undefined;

  const rest = after.replace(COMMENT_CLOSER, "");
  const style = styleOf(found);
  const decoration = style && before.slice(style.opener.length).trim();
  if (style && /^(?:[/#;*!%'-]*|[@[<]|=+|#?region)$/.test(decoration ?? "") && !isString(found)) {
    const leader = style.closer ? "" : style.opener;
    const headsCode = /^(?:\s|$)/.test(rest) && beginsWithCode(lineAt(text, line.next), leader);
    if (!headsCode && !saysNothingElse(rest.replace(/^(?:[\]>]| =+)$/, ""), () => leadsToTag(leader))) {
      const message = "This marker is not live, because a sentence follows it. Begin the template on the next line.";
      return hasOutputTag(rest) ? { message, isDoubtful: true } : undefined;
    }
    const closing = style.closer ? ` and ${style.closer} on a line of its own` : "";
    return refusal(`Write "${style.opener} ${marker}" alone on its line, with the template below it${closing}.`);
  }

  const isOperand = /^[!%]$/.test(before) && (/^[%!]/.test(after) || (!/^.\s/.test(found) && !leadsToTag()));
  const isComment = (COMMENT_SIGNS.test(before) && before.length <= 8 && !isOperand) || COMMENT_WORDS.test(before);
  // Any other word or sign, or none, counts only above a template.
  const mayBeLeader =
    /^(?![-+>|]$|\d+[.)]$)[^\s`'"]{0,12}$|^"""$/.test(before) && /^:?$/.test(rest) && before + rest !== ":";
  if (
    isComment
      ? !isString(found) && saysNothingElse(rest, leadsToTag)
      : mayBeLeader && leadsToTag(before === "*" ? "*" : "")
  ) {
    return refusal(
      "It must follow //, #, --, ;, %, ', REM, ::, .., /*, {/*, {# or <!--. If this language has none of these comments, generate the whole file from a .presharp template.",
    );
  }

  const [, code, leader] = /^(.*\S)\s+(\/\/|#|--)$/.exec(before) ?? [];
  if (style || !code || rest !== "" || /^[*+>|-]/.test(code) || endsInString(code) || !leadsToTag(leader))
    return undefined;
  return {
    message: "This marker is not live, because it follows code. Put it on a line of its own.",
    isDoubtful: true,
  };
}

/** Whether what follows the name is punctuation, a label or the start of a template, as against a sentence. */
function saysNothingElse(rest: string, leadsToTag: () => boolean): boolean {
  if (/^\s*(?::*|;|\(\))$/.test(rest)) return true;
  if (/^:?\s*<%/.test(rest)) return true;
  if (!/^[\s:(.,]/.test(rest)) return false;
  const plain = rest.replace(/`[^`]*`|<%.*?%>/g, "");
  const isLabel = /^\s*(?:[:(]|[-–—]+\s)/.test(plain) && !/[.:]$/.test(plain);
  return (isLabel || !isSentence(rest)) && (hasTag(rest) || leadsToTag());
}

function hasTagBelow(text: string, { next }: Line, leader: string): boolean {
  let line = lineAt(text, next);
  for (let count = 0; line && count < LINES_TO_A_TAG; count++, line = lineAt(text, line.next)) {
    const row = line.text.trim().slice(0, LONGEST_LINE);
    if (row === "" || !row.startsWith(leader) || NAME.test(row)) return false;
    if (hasTag(row)) return true;
  }
  return false;
}

/** Whether the line opens with a statement or a directive, as a sentence that runs on would not. */
function beginsWithCode(line: Line | undefined, leader: string): boolean {
  const row = line?.text.trim() ?? "";
  return row.startsWith(leader) && /^\s*<%(?:@|\s*(?:for|if|const|let|import)\b)/.test(row.slice(leader.length));
}

function hasTag(row: string): boolean {
  return row.replace(/`[^`]*`/g, "").includes("<%");
}

function isString(line: string): boolean {
  return /^(["'])(?!\1* ).*\1|^(["']).*\2[\s,;+)\]]*$/.test(line);
}

function endsInString(code: string): boolean {
  return /["'`]/.test(code.replace(/(["'`]).*?\1/g, ""));
}

function shortened(line: string): string {
  return line.length > 80 ? `${line.slice(0, 77)}...` : line;
}
