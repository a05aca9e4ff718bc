import { load } from "../load.js";
import { badData, badSyntax, MAX_DEPTH, repeatedKey, tooDeep, type Source } from "./source.js";
import { exactInteger, setOwn } from "./values.js";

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

/** The key that package.json files repeat to hold comments. */
const COMMENT_KEY = "//";

/** JSON with comments and trailing commas. Built from the parser's events, to keep what its own result would lose. */
export function parseJson(source: Source): unknown {
  const { visit, printParseErrorCode } = load<typeof import("jsonc-parser")>("jsonc-parser");
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [];
  let key = "";

  function add(value: unknown): void {
    const parent = open.at(-1) ?? top;
    if (Array.isArray(parent)) parent.push(value);
    else setOwn(parent, key, value);
  }

  function begin(container: unknown[] | Record<string, unknown>, offset: number): void {
    add(container);
    if (open.push(container) > MAX_DEPTH) throw tooDeep(source, offset);
  }

  visit(
    source.text,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, offset) {
        if (name !== COMMENT_KEY && Object.hasOwn(open.at(-1) ?? top, name)) throw repeatedKey(source, offset, name);
        key = name;
      },
      onLiteralValue: (value: unknown, offset, length) =>
        add(typeof value === "number" ? exactNumber(source, value, offset, length) : value),
      onError(code, offset) {
        const name = printParseErrorCode(code);
        throw badSyntax(source, offset, "JSON", explanations[name] ?? name);
      },
    },
    { allowTrailingComma: true },
  );
  return top[0];
}

function exactNumber(source: Source, value: number, offset: number, length: number): number | bigint {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const written = source.text.slice(offset, offset + length);
  if (/^-?\d+$/.test(written)) return exactInteger(BigInt(written));
  if (Number.isFinite(value)) return value;
  throw badData(source, offset, "This number is too large for JavaScript. Put it in quotes.");
}
