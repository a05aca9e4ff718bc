// The `ini` package is not used: it cuts `color = #fff` to nothing, passes over lines that it cannot read, and lets a
// repeated key win, all without a word.
import { badData, badSyntax, refuseStrayLines, repeatedKey, type Source } from "./source.js";
import { setOwn } from "./values.js";

type Section = Record<string, unknown>;

/** A key's line, and the lines below it that are indented further. */
interface Entry {
  text: string;
  offset: number;
  indent: number;
  more: string[];
}

const SECTION = /^\[(.+?)\]\s*(?:[;#].*)?$/s;
/** A colon separates only before a space, as it is part of the key in `@scope:registry=x`. */
const SEPARATOR = /=|:(?=\s|$)/;
const COMMENT = /\s(?:;|#(?:\s|$)).*/s;
const QUOTED = /^\s*(?:"([^"]*)"|'([^']*)')\s*(?:[;#].*)?$/s;

/** An object for each section, beside the keys that come before the first. */
export function parseIni(source: Source): Section {
  refuseStrayLines(source, "INI");
  const root: Section = {};
  let section = root;
  const define = (target: Section, key: string, value: unknown, offset: number): void => {
    if (Object.hasOwn(target, key)) throw repeatedKey(source, offset, key);
    setOwn(target, key, value);
  };
  for (const { text, offset, more } of entriesOf(source)) {
    if (text.startsWith("[")) {
      const name = SECTION.exec(text)?.[1]?.trim();
      if (!name) throw badSyntax(source, offset, "INI", "expected a section's name in brackets, alone on its line");
      define(root, name, (section = {}), offset);
      continue;
    }
    const flag = text.replace(COMMENT, "").trim();
    if (/^[\w.-]+$/.test(flag) && more.length === 0) {
      define(section, flag, true, offset);
      continue;
    }
    const at = text.search(SEPARATOR);
    if (at < 1) throw badSyntax(source, offset, "INI", "expected key = value, a [section] or a comment");
    const key = text.slice(0, at).trim();
    const lines = [text.slice(at + 1), ...more].map(valueOf);
    const value = (lines[0] === "" ? lines.slice(1) : lines).join("\n");
    const list = /^(.+)\[\]$/.exec(key)?.[1];
    if (list === undefined) define(section, key, value, offset);
    else if (Array.isArray(section[list])) section[list].push(value);
    else define(section, list, [value], offset);
  }
  return root;
}

function entriesOf(source: Source): Entry[] {
  const entries: Entry[] = [];
  for (const { 0: line, index } of source.text.matchAll(/[^\n]+/g)) {
    const text = line.trim();
    if (/^([;#]|$)/.test(text)) continue;
    const indent = line.search(/\S/);
    const last = entries.at(-1);
    if (!last || last.text.startsWith("[") || indent <= last.indent) {
      entries.push({ text, offset: index + indent, indent, more: [] });
    } else if (/[=:]$/.test(last.text) || !/^(\[|[\p{L}\d_. -]+(=(?!=)|:\s))/u.test(text)) {
      last.more.push(text);
    } else {
      const message =
        "This line could stand alone or continue the value above. Indent it like that key, or begin the value on a line of its own.";
      throw badData(source, index + indent, message);
    }
  }
  return entries;
}

function valueOf(text: string): string {
  const quoted = QUOTED.exec(text);
  if (quoted) return quoted[1] ?? quoted[2] ?? "";
  // Quotes inside a value protect what looks like a comment.
  const comment = text.replace(/"(?:[^"\\]|\\.)*"/g, (found) => "_".repeat(found.length)).search(COMMENT);
  return (comment < 0 ? text : text.slice(0, comment)).trim();
}
