import { Cursor } from "../cursor.js";
import { sourceOf, type Token } from "../tokens.js";
import { quoteText } from "./types.js";

const NOW = "CURRENT_TIMESTAMP|NOW|LOCALTIME|LOCALTIMESTAMP";
const SYNONYMS: Record<string, string> = {
  NOW: "current_timestamp",
  CURRENT_TIMESTAMP: "current_timestamp",
  CURRENT_DATE: "curdate",
  CURRENT_TIME: "curtime",
  UTC_TIMESTAMP: "utc_timestamp",
};

/** The tokens of the value after `DEFAULT` or `ON UPDATE`. */
export function readValue(cursor: Cursor): Token[] {
  const start = cursor.position;
  if (cursor.take("NEXT VALUE FOR")) cursor.path();
  else if (cursor.sees("(")) cursor.group();
  else {
    cursor.take("-|+");
    if (cursor.next().kind === "word" && cursor.sees("(")) cursor.group();
    while (cursor.peek()?.kind === "string") cursor.next();
  }
  return cursor.since(start);
}

/** A default as MariaDB shows it: a literal is converted to the column's type. */
export function defaultOf(tokens: Token[], type: string): string | undefined {
  const cursor = new Cursor(tokens);
  if (cursor.sees("(")) {
    const inner = cursor.group().tokens;
    const probe = new Cursor(inner);
    readValue(probe);
    return probe.isDone ? defaultOf(inner, type) : `(${spelled(inner)})`;
  }
  if (cursor.sees("NULL")) return undefined;
  const [, name = "", size = "", scale] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/.exec(type) ?? [];
  if (cursor.sees(NOW) && !Number(tokens[2]?.raw) && /^(datetime|timestamp)$/.test(name))
    return `current_timestamp(${size})`;
  const sign = cursor.take("-|+") === "-" ? "-" : "";
  const token = cursor.next();
  const truth = ["FALSE", "TRUE"].indexOf(token.key);
  if (token.kind === "word" && truth < 0) return spelled(tokens);

  const [, radix, digits] = token.kind === "number" ? (/^0?([bx])'?([\da-f]*)/i.exec(token.raw) ?? []) : [];
  const isNumeric = /int$|^(decimal|float|double|bit|year)$/.test(name);
  if (radix && !isNumeric)
    return /^x$/i.test(radix) ? quoteText(Buffer.from(digits ?? "", "hex").toString()) : token.raw;
  const text = radix ? String(BigInt(`0${radix}0${digits}`)) : truth < 0 ? sign + token.value : String(truth);
  if (name === "bit") return /^\d+$/.test(text) ? `b'${BigInt(text).toString(2)}'` : token.raw;
  if (isNumeric) {
    if ((name === "float" || name === "double") && scale === undefined) return String(Number(text));
    const places = Number(scale ?? 0);
    const number = /^-?\d+$/.test(text)
      ? `${BigInt(text)}${places > 0 ? "." : ""}${"0".repeat(places)}`
      : Number(text).toFixed(places);
    return type.endsWith("zerofill") || name === "year" ? number.padStart(Number(size), "0") : number;
  }
  if (/^(date|time|datetime|timestamp)$/.test(name)) return quoteText(momentOf(text, name, Number(size)));
  // It keeps the default of a long column as an expression.
  if (/text$|blob$|^json$/.test(name))
    return token.kind === "string" ? quoteText(text).replace(/(?!^)''(?!$)/g, "\\'") : text;
  return quoteText(name === "char" ? text.trimEnd() : name === "binary" ? text.padEnd(Number(size), "\0") : text);
}

function momentOf(text: string, type: string, places: number): string {
  if (!/^(0|\d+[-:/]\d[-:/\d T.]*)$/.test(text)) return text;
  const [whole = "", fraction = ""] = text.split(".");
  const parts = whole.split(/\D+/);
  const part = (index: number) => (parts[index] ?? "").padStart(2, "0");
  const date = `${part(0).padStart(4, "0")}-${part(1)}-${part(2)}`;
  if (type === "date") return date;
  const clock = (type === "time" ? [0, 1, 2] : [3, 4, 5]).map(part).join(":");
  return `${type === "time" ? "" : `${date} `}${clock}${places > 0 ? `.${fraction.padEnd(places, "0").slice(0, places)}` : ""}`;
}

function spelled(tokens: Token[]): string {
  return sourceOf(
    tokens.map((token, index) => {
      const [before, isCall] = [tokens[index - 1]?.key, token.kind === "word" && tokens[index + 1]?.key === "("];
      const synonym = SYNONYMS[token.key];
      const word = isCall ? (synonym ?? token.raw.toLowerCase()) : synonym ? `${synonym}()` : token.raw;
      const raw = token.kind === "string" ? quoteText(token.value) : word;
      return { ...token, raw, isSpaced: token.isSpaced && before !== "," && before !== "(" && token.key !== ")" };
    }),
  );
}
