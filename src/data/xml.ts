import type { XmlElement as ParsedElement, XmlError } from "@rgrove/parse-xml";
import { load } from "../load.js";
import { badData, MAX_DEPTH, tooDeep, type Source } from "./source.js";
import { applyDoctype, type Expanded } from "./xml-doctype.js";
import { decodeXml } from "./xml-encoding.js";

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

/** The root element of an XML file. Nothing outside the file is ever read. */
export function parseXml(file: string, bytes: Buffer, fallbackEncoding?: string): XmlElement {
  const parser = load<Parser>("@rgrove/parse-xml");
  const source = { file, text: decodeXml(file, bytes, fallbackEncoding) };
  const expanded = applyDoctype(source);

  function convert(element: ParsedElement, depth: number): XmlElement {
    if (depth >= MAX_DEPTH) throw tooDeep(source, expanded.sourceOffset(element.start));
    const children = element.children.filter((child) => child instanceof parser.XmlElement);
    const hasText = element.children.some((child) => child instanceof parser.XmlText && /[^ \t\n]/.test(child.text));
    return {
      name: element.name,
      attributes: { ...expanded.defaults.get(element.name), ...element.attributes },
      children: children.map((child) => convert(child, depth + 1)),
      text: hasText || children.length === 0 ? element.text : "",
    };
  }
  return convert(parseRoot(parser, source, expanded), 0);
}

function parseRoot(parser: Parser, source: Source, { text, sourceOffset }: Expanded): ParsedElement {
  try {
    return parser.parseXml(text, { includeOffsets: true }).root as ParsedElement;
  } catch (thrown) {
    if (thrown instanceof RangeError) throw tooDeep(source, 0);
    if (!(thrown instanceof parser.XmlError)) throw thrown;
    const { offset, reason } = explain(thrown, text);
    throw badData(source, sourceOffset(offset), `Invalid XML: ${reason}.`);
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
