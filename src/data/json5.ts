import { LineIndex } from "../diagnostics/lines.js";
import { load } from "../load.js";
import { JsonBuilder } from "./json-builder.js";
import { badSyntax, type Source } from "./source.js";

type Json5 = typeof import("json5");

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|[{}[\]:,]|[^\s{}[\]:,/"']+/g;

/** The library checks the syntax and reads each literal. It reports no tokens, but valid text is easily split into them. */
export function parseJson5(source: Source): unknown {
  const json5 = load<Json5>("json5");
  requireValid(json5, source);
  const builder = new JsonBuilder(source);
  const tokens = [...source.text.matchAll(TOKEN)].filter(([token]) => !token.startsWith("/"));
  tokens.forEach(({ 0: token, index: offset }, index) => {
    if (token === "," || token === ":") return;
    if (token === "{" || token === "[") return builder.begin(token === "{" ? {} : [], offset);
    if (token === "}" || token === "]") return builder.end();
    const text = token.replace(/\\[^]|[\u2028\u2029]/g, (found) =>
      found.length > 1 ? found : `\\u${found.charCodeAt(0).toString(16)}`,
    );
    if (tokens[index + 1]?.[0] !== ":") return builder.literal(json5.parse(text), offset, token.length);
    builder.key(json5.parse<string>(/^["']/.test(text) ? text : `"${text}"`), offset);
  });
  return builder.result;
}

function requireValid(json5: Json5, source: Source): void {
  try {
    // The library prints a warning for each U+2028 or U+2029 in a string, though both are valid there.
    json5.parse(source.text.replace(TOKEN, (token) => token.replace(/[\u2028\u2029]/g, " ")));
  } catch (thrown) {
    if (!(thrown instanceof SyntaxError)) throw thrown;
    const { message, lineNumber, columnNumber } = thrown as SyntaxError & { lineNumber: number; columnNumber: number };
    // A line end is reported as column 0 of the next line.
    const offset = new LineIndex(source.text).offset(lineNumber, 1) + columnNumber - 1;
    const reason = message.replace(/^JSON5: | at \d+:\d+$/g, "").replace(/^invalid/, "unexpected");
    throw badSyntax(source, offset, "JSON5", reason);
  }
}
