import { LineIndex } from "../diagnostics/lines.js";
import { load } from "../load.js";
import { badData, badSyntax, MAX_DEPTH, tooDeep, type Source } from "./source.js";
import { isRecord } from "./values.js";

type Toml = typeof import("smol-toml");

const STRING_OR_COMMENT =
  /"""[^"\\]*(?:(?:\\[^]|"(?!""))[^"\\]*)*"{3,5}|'''[^]*?'{3,5}|"[^"\\]*(?:\\.[^"\\]*)*"|'[^']*'|#[^\n]*/.source;
const TIME = /\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?/.source;
const DATE_TOKEN = new RegExp(
  `${STRING_OR_COMMENT}|(?<![\\w-])((\\d{4}-\\d\\d-\\d\\d)(?:[T ]${TIME})?|${TIME})(?![\\w-]|[ \\t]*[=.])`,
  "gi",
);

export function parseToml(source: Source): unknown {
  const toml = load<Toml>("smol-toml");
  const parsed = parse(toml, source);
  const text = withQuotedDates(source);
  return plain(source, text === source.text ? parsed : parse(toml, { ...source, text }), 0);
}

function parse(toml: Toml, source: Source): unknown {
  try {
    return toml.parse(source.text, { integersAsBigInt: "asNeeded", maxDepth: MAX_DEPTH });
  } catch (thrown) {
    if (!(thrown instanceof toml.TomlError)) throw thrown;
    const reason = thrown.message.replace(/^Invalid TOML document: |\.?\n[^]*/g, "");
    throw badSyntax(source, new LineIndex(source.text).offset(thrown.line, thrown.column), "TOML", reason);
  }
}

/**
 * Turns the dates and times of valid TOML into strings. As a `Date`, one would print in the machine's time zone, lose
 * its microseconds, and roll 30 February over into March.
 */
function withQuotedDates(source: Source): string {
  return source.text.replace(DATE_TOKEN, (token, moment?: string, day?: string, offset: number = 0) => {
    if (day !== undefined && !new Date(day).toJSON()?.startsWith(day)) {
      throw badData(source, offset, `Invalid TOML: there is no such date as ${day}.`);
    }
    return moment === undefined ? token : `"${moment}"`;
  });
}

/** The parser's tables have no prototype, and dotted keys nest past its own limit. */
function plain(source: Source, value: unknown, depth: number): unknown {
  if (typeof value !== "object") return value;
  if (depth >= MAX_DEPTH) throw tooDeep(source, 0);
  if (!isRecord(value)) return (value as unknown[]).map((item) => plain(source, item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(source, item, depth + 1)]));
}
