import { quote } from "./literal.js";
import { textOf, type Text } from "./text-of.js";

const RESERVED = new Set(
  [
    "break case catch class const continue debugger default delete do else enum export extends false finally for",
    "function if import in instanceof new null return super switch this throw true try typeof var void while with",
    // In strict mode and in modules.
    "arguments await eval implements interface let package private protected public static yield",
    // These cannot name a class or a type, or cannot refer to one.
    "any as bigint boolean infer intrinsic keyof never number object readonly string symbol undefined unique unknown",
    // These clash with what the language or a CommonJS module provides.
    "__proto__ __esModule exports globalThis require",
  ].flatMap((words) => words.split(" ")),
);

const INVALID = /[^\p{ID_Continue}$]/gu;

/** A name for a variable, function, class or type. Valid names are kept; otherwise `_` stands in or is added. */
export function identifier(text: Text): string {
  const name = withValidCharacters(textOf(text, "identifier"));
  return RESERVED.has(name) ? `${name}_` : name;
}

/** The key of exactly that name in an object literal, class, interface or enum, quoted only where it must be. */
export function propertyKey(text: Text): string {
  const name = textOf(text, "propertyKey");
  // Even in quotes, one sets an object's prototype and the other is a class's constructor.
  if (name === "__proto__" || name === "constructor") return `[${quote(name)}]`;
  // In an interface, `new()` is no method.
  return name !== "new" && name === withValidCharacters(name) ? name : quote(name);
}

function withValidCharacters(text: string): string {
  const name = text.replace(INVALID, "_");
  return /^[\p{ID_Start}$_]/u.test(name) ? name : `_${name}`;
}
