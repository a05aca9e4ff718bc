import { Problem } from "../../diagnostics/diagnostic.js";

/** The text that a value tag writes. `indent` goes before each of its later lines that is not empty. */
export function valueText(value: unknown, indent = ""): string {
  const text = typeof value === "string" ? value : convert(value);
  return indent === "" ? text : text.replace(/\n(?=[^\r\n])/g, `\n${indent}`);
}

function convert(value: unknown): string {
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") return String(value);
  if (value === undefined || value === null) refuse(`${value}`, 'Check the name, or add ?? "" to write nothing');
  if (typeof value === "function") refuse("a function", "Call it");
  if (typeof value !== "object") refuse("a symbol", "Write its .description");
  const { toString, then } = value as { toString?: unknown; then?: unknown };
  if (Array.isArray(value) || toString === Array.prototype.toString) refuse("an array", 'Add .join(", ") or the like');
  if (typeof then === "function") refuse("a promise", "Put await before it");
  if (typeof toString !== "function" || toString === Object.prototype.toString) {
    refuse("an object with no toString of its own", "Write one of its properties, or use JSON.stringify");
  }
  const text: unknown = toString.call(value);
  return typeof text === "string" ? text : refuse("an object whose toString gives no string", "Make it return one");
}

function refuse(found: string, mend: string): never {
  throw new Problem("badValue", `The value to write is ${found}. ${mend}.`);
}
