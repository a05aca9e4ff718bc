import { load } from "../load.js";
import { JsonBuilder } from "./json-builder.js";
import { badSyntax, type Source } from "./source.js";

const explanations: Record<string, string> = {
  InvalidSymbol: "this is not a number, true, false or null. Put keys and text in double quotes",
  InvalidNumberFormat: "this number is malformed",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon after the key",
  CommaExpected: "expected a comma before this",
  CloseBraceExpected: "expected a closing }",
  CloseBracketExpected: "expected a closing ]",
  EndOfFileExpected: "more follows the file's one value. Put several values in an array",
  UnexpectedEndOfComment: "this comment is never closed with */",
  UnexpectedEndOfString: "this string is not closed on its line",
  UnexpectedEndOfNumber: "this number is incomplete",
  InvalidUnicode: "\\u must be followed by four hexadecimal digits",
  InvalidEscapeCharacter: "this string holds an unknown escape. Write a backslash as \\\\",
  InvalidCharacter: "this string holds a control character. Write it as an escape, such as \\t",
};

const lineExplanations: Record<string, string> = {
  ...explanations,
  EndOfFileExpected: "more follows the line's one value. Put each value on a line of its own, with no comma",
};

const UNFINISHED_LINE =
  'this value does not end on its line. If the file is one JSON value, read it with { format: "json" }';

/** JSON with comments and trailing commas: the whole text, or one line of JSON Lines. */
export function parseJson(source: Source, line?: [start: number, end: number]): unknown {
  const [start, end] = line ?? [0];
  const [format, reasons] = line ? ["JSON Lines", lineExplanations] : ["JSON", explanations];
  const { visit, printParseErrorCode } = load<typeof import("jsonc-parser")>("jsonc-parser");
  const builder = new JsonBuilder(source);
  visit(
    source.text.slice(start, end),
    {
      onObjectBegin: (offset) => builder.begin({}, start + offset),
      onArrayBegin: (offset) => builder.begin([], start + offset),
      onObjectEnd: () => builder.end(),
      onArrayEnd: () => builder.end(),
      onObjectProperty: (name, offset) => builder.key(name, start + offset),
      onLiteralValue: (value: unknown, offset, length) => builder.literal(value, start + offset, length),
      onError(code, offset) {
        const name = printParseErrorCode(code);
        const reason = start + offset === end ? UNFINISHED_LINE : (reasons[name] ?? name);
        throw badSyntax(source, start + offset, format, reason);
      },
    },
    { allowTrailingComma: true },
  );
  return builder.result;
}
