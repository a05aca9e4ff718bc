import type { XmlElement as ParsedElement, XmlError } from "@rgrove/parse-xml";
import { load } from "../load.js";
import { badSyntax, MAX_DEPTH, tooDeep, type Source } from "./source.js";
import { applyDoctype, type Expanded } from "./xml-doctype.js";
import { decodeXml } from "./xml-encoding.js";
import { VERBATIM } from "./xml-entities.js";

type Parser = typeof import("@rgrove/parse-xml");

export interface XmlElement {
  /** As written, with its namespace prefix. */
  name: string;
  attributes: Record<string, string>;
  /** Elements only. */
  children: XmlElement[];
  /** All the text inside, untrimmed. Empty where the element holds only other elements and white space. */
  text: string;
}

const TAG = new RegExp(`${VERBATIM}|<(?!!)(/?)(?:[^<>"']|"[^<"]*"|'[^<']*')*?(/?>)`, "g");

/** The root element of an XML file. Nothing outside the file is ever read. */
export function parseXml(file: string, bytes: Buffer, fallbackEncoding?: string): XmlElement {
  const parser = load<Parser>("@rgrove/parse-xml");
  const source = { file, text: decodeXml(file, bytes, fallbackEncoding) };
  const expanded = applyDoctype(source);
  requireShallow(source, expanded);

  function convert(element: ParsedElement): XmlElement {
    const children = element.children.filter((child) => child instanceof parser.XmlElement);
    const hasText = element.children.some((child) => child instanceof parser.XmlText && /[^ \t\n]/.test(child.text));
    return {
      name: element.name,
      attributes: { ...expanded.defaults.get(element.name), ...element.attributes },
      children: children.map(convert),
      text: hasText || children.length === 0 ? element.text : "",
    };
  }
  return convert(parseRoot(parser, source, expanded));
}

/** The parser recurses with no limit of its own. */
function requireShallow(source: Source, { text, sourceOffset }: Expanded): void {
  let depth = 0;
  for (const { 1: slash, 2: end, index } of text.matchAll(TAG)) {
    if (end !== ">") continue;
    depth += slash ? -1 : 1;
    if (depth > MAX_DEPTH) throw tooDeep(source, sourceOffset(index));
  }
}

function parseRoot(parser: Parser, source: Source, { text, sourceOffset }: Expanded): ParsedElement {
  try {
    return parser.parseXml(text).root as ParsedElement;
  } catch (thrown) {
    if (!(thrown instanceof parser.XmlError)) throw thrown;
    const { offset, reason } = explain(thrown, text);
    throw badSyntax(source, sourceOffset(offset), "XML", reason);
  }
}

function explain({ message, pos }: XmlError, text: string): { offset: number; reason: string } {
  // The parser counts code points.
  let offset = 0;
  for (let count = 0; count < pos; count++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  const reason = message.replace(/ \(line \d+, column \d+\)\n[^]*/, "");
  if (reason.startsWith("Unterminated reference")) {
    return { offset: text.lastIndexOf("&", offset - 1), reason: "this & begins no entity. Write it as &amp;" };
  }
  if (reason.startsWith("Missing end tag") && text[offset] === "<" && text[offset + 1] !== "/") {
    return { offset, reason: "this < begins no tag. Write it as &lt;" };
  }
  if (reason.startsWith("Named entity")) return { offset, reason: `${reason} Write the character itself` };
  return { offset, reason };
}
