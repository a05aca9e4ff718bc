import { quote } from "./literal.js";
import { requireText, type Text } from "./require-text.js";

const RESERVED = new Set(
  [
    "break case catch class const continue debugger default delete do else enum export extends false finally for",
    "function if import in instanceof new null return super switch this throw true try typeof var void while with",
    // In strict mode and in modules.
    "arguments await eval implements interface let package private protected public static yield",
    // These cannot name a class or a type, or cannot refer to one.
    "any as bigint boolean infer intrinsic keyof never number object readonly string symbol undefined unique unknown",
    // These clash with what the language or a CommonJS module provides.
    "__proto__ __esModule exports globalThis Object require",
  ].flatMap((words) => words.split(" ")),
);

/** Added in Unicode 16 and 17. Newer releases of Node take them in names, but TypeScript does not. */
const RECENT = [
  String.raw`\u{88F}-\u{897}\u{C5C}\u{CDC}\u{1ACF}-\u{1AEB}\u{1C89}-\u{1C8A}\u{A7CB}-\u{A7CF}\u{A7D2}\u{A7D4}`,
  String.raw`\u{A7DA}-\u{A7F1}\u{105C0}-\u{105F3}\u{10940}-\u{10959}\u{10D40}-\u{10D85}\u{10EC2}-\u{10EFC}`,
  String.raw`\u{11380}-\u{113E2}\u{116D0}-\u{116E3}\u{11B60}-\u{11BF9}\u{11DB0}-\u{11DE9}\u{11F5A}`,
  String.raw`\u{13460}-\u{143FA}\u{16100}-\u{16139}\u{16D40}-\u{16D79}\u{16EA0}-\u{16ED3}\u{16FF2}-\u{16FF6}`,
  String.raw`\u{187F8}-\u{187FF}\u{18CFF}\u{18D09}-\u{18DF2}\u{1CCF0}-\u{1CCF9}\u{1E5D0}-\u{1E6FF}`,
  String.raw`\u{2B73A}-\u{2B73F}\u{2CEA2}-\u{2CEAD}\u{323B0}-\u{33479}`,
].join("");

const INVALID = new RegExp(String.raw`[^\p{ID_Continue}$]|[${RECENT}]`, "gu");

/** A name for a variable, function, class or type. Valid names are kept; otherwise `_` stands in or is added. */
export function identifier(text: Text): string {
  const name = withValidCharacters(requireText(text, "identifier"));
  return RESERVED.has(name) ? `${name}_` : name;
}

/** The key of exactly that name in an object literal, class, interface or enum, quoted only where it must be. */
export function propertyKey(text: Text): string {
  const name = requireText(text, "propertyKey");
  // Even in quotes, one sets an object's prototype and the other is a class's constructor.
  if (name === "__proto__" || name === "constructor") return `[${quote(name)}]`;
  // In an interface, `new()` is no method.
  return name !== "new" && name === withValidCharacters(name) ? name : quote(name);
}

function withValidCharacters(text: string): string {
  const name = text.replace(INVALID, "_");
  return /^[\p{ID_Start}$_]/u.test(name) ? name : `_${name}`;
}
