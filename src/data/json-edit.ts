// Changes one value of a JSON text and no other byte. jsonc-parser's own `modify` also respaces the lines around it.
import type { Node } from "jsonc-parser";
import { Problem } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";

export type KeyPath = readonly (string | number)[];

/** A text that is valid JSON with comments, and its syntax tree. */
export interface JsonText {
  text: string;
  root: Node;
}

/** How the members of an object or array are spaced. With no `indent`, they stand on one line. */
interface Spacing {
  indent: string | undefined;
  step: string;
  lineEnd: string;
  colon: string;
}

export function jsonText(text: string): JsonText {
  const { parseTree } = load<typeof import("jsonc-parser")>("jsonc-parser");
  return { text, root: parseTree(text, [], { allowTrailingComma: true }) as Node };
}

export function nodeAt({ root }: JsonText, keys: KeyPath): Node | undefined {
  return keys.reduce<Node | undefined>((node, key) => node && childOf(node, key), root);
}

export function endOf(node: Node): number {
  return node.offset + node.length;
}

/** Gives `target` itself where it has that value already, however it is written. The order of keys counts. */
export function withValue(target: JsonText, keys: KeyPath, value: JsonText): JsonText {
  const found = nodeAt(target, keys);
  const edits = found ? replacements(target, found, value, value.root) : insertions(target, keys, value);
  if (edits.length === 0) return target;
  let [text, position] = ["", 0];
  for (const [start, end, added] of edits) {
    text += target.text.slice(position, start) + added;
    position = end;
  }
  return jsonText(text + target.text.slice(position));
}

type Edit = [start: number, end: number, text: string];

/** Goes into containers that keep their keys, so that the comments in them stay. */
function replacements(target: JsonText, old: Node, value: JsonText, next: Node): Edit[] {
  const [olds, nexts] = [membersOf(old), membersOf(next)];
  const hasSameKeys = olds.length === nexts.length && olds.every(([key], index) => key === nexts[index]?.[0]);
  if (old.type === next.type && old.children && hasSameKeys) {
    return olds.flatMap(([, member], index) => replacements(target, member, value, nexts[index]?.[1] as Node));
  }
  const isExact = old.type !== "number" || Math.abs(old.value) <= Number.MAX_SAFE_INTEGER;
  const isSame = isExact ? old.value === next.value : sourceOf(target, old) === sourceOf(value, next);
  if (old.type === next.type && !old.children && isSame) return [];
  const member = old.parent?.type === "property" ? old.parent : old;
  return [[old.offset, endOf(old), print(value, next, spacingOf(target, member))]];
}

function insertions(target: JsonText, keys: KeyPath, value: JsonText): Edit[] {
  let [parent, depth] = [target.root, 0];
  for (let child; (child = childOf(parent, keys[depth] as string | number)); depth++) parent = child;
  const siblings = parent.children ?? [];
  requireRoom(keys, depth, parent.type, siblings.length);
  // The missing parents and the value, as the one member of a container like `parent`.
  const wrapped = jsonText(
    keys.slice(depth).reduceRight<string>((inner, key, index) => {
      if (index > 0) requireRoom(keys, depth + index, typeof key === "string" ? "object" : "array", 0);
      return typeof key === "string" ? `{${JSON.stringify(key)}:${inner}}` : `[${inner}]`;
    }, value.text),
  );

  const { text } = target;
  const last = siblings.at(-1);
  const from = last ? endOf(last) : parent.offset + 1;
  const tail = text.slice(from, endOf(parent) - 1);
  // After any comments, so that each stays with its line.
  const at = from + tail.trimEnd().length;
  const outer = spacingOf(target, last ?? (parent.parent?.type === "property" ? parent.parent : parent));
  if (!last) {
    // A line comment needs a line end after it.
    const spacing = { ...outer, indent: outer.indent ?? (at > from ? "" : undefined) };
    return [[at, endOf(parent), print(wrapped, wrapped.root, spacing).slice(1)]];
  }
  const code = tail.replace(/\/\/.*|\/\*[^]*?\*\//g, "");
  const hasTrailingComma = code.includes(",");
  const member = print(wrapped, wrapped.root.children?.[0] as Node, outer) + (hasTrailingComma ? "," : "");
  const isOnOneLine = outer.indent === undefined && !tail.includes("//");
  const gap = isOnOneLine ? spaceOf(outer) : outer.lineEnd + (outer.indent ?? outer.step);
  return [
    [from, from, hasTrailingComma ? "" : ","],
    [at, at, gap + member],
  ];
}

function requireRoom(keys: KeyPath, depth: number, type: Node["type"], length: number): void {
  const key = keys[depth];
  if (typeof key === "string" ? type === "object" : type === "array" && key === length) return;
  const place = depth === 0 ? "The file's value" : `The value at ${JSON.stringify(keys.slice(0, depth))}`;
  const kind = type === "null" ? type : `${/^[ao]/.test(type) ? "an" : "a"} ${type}`;
  const size = type === "array" ? ` of length ${length}` : "";
  const message = `${place} is ${kind}${size}, so ${JSON.stringify(key)} cannot be set in it. Correct the key, or set that value as a whole.`;
  throw new Problem("badCall", message);
}

function print(value: JsonText, node: Node, spacing: Spacing): string {
  const { indent, step, lineEnd, colon } = spacing;
  if (!node.children?.length) return sourceOf(value, node);
  if (node.type === "property") return node.children.map((part) => print(value, part, spacing)).join(colon);
  const inner = { ...spacing, indent: indent === undefined ? undefined : indent + step };
  const members = node.children.map((child) => print(value, child, inner));
  const [open, close] = node.type === "object" ? "{}" : "[]";
  if (indent !== undefined) {
    return `${open}${lineEnd}${inner.indent}${members.join(`,${lineEnd}${inner.indent}`)}${lineEnd}${indent}${close}`;
  }
  const padding = node.type === "object" ? spaceOf(spacing) : "";
  return `${open}${padding}${members.join(`,${spaceOf(spacing)}`)}${padding}${close}`;
}

/** The spacing at a member, or at the root. The first of the root's members shows that of the whole text. */
function spacingOf({ text, root }: JsonText, member: Node): Spacing {
  const indentOf = ({ offset }: Node): string | undefined =>
    /[\r\n]([ \t]*)(?:\/\*.*\*\/ *)?$/.exec(text.slice(Math.max(0, offset - 1000), offset))?.[1];
  const [first] = root.children ?? [];
  const [name, content] = first?.type === "property" ? (first.children ?? []) : [];
  const colon = name && content ? text.slice(endOf(name), content.offset) : "";
  const rootIndent = indentOf(root) ?? "";
  return {
    indent: member === root ? rootIndent : indentOf(member),
    step: (first && indentOf(first))?.slice(rootIndent.length) ?? "  ",
    lineEnd: /\r\n?|\n/.exec(text)?.[0] ?? "\n",
    colon: /^ ?: ?$/.test(colon) ? colon : ": ",
  };
}

function spaceOf({ colon }: Spacing): string {
  return colon.endsWith(" ") ? " " : "";
}

function membersOf({ children = [] }: Node): [key: string | number, value: Node][] {
  return children.map((child, index) =>
    child.type === "property" ? [child.children?.[0]?.value, child.children?.[1] as Node] : [index, child],
  );
}

function childOf({ type, children }: Node, key: string | number): Node | undefined {
  if (typeof key === "number") return type === "array" ? children?.[key] : undefined;
  return type === "object"
    ? children?.findLast((child) => child.children?.[0]?.value === key)?.children?.[1]
    : undefined;
}

function sourceOf({ text }: JsonText, node: Node): string {
  return text.slice(node.offset, endOf(node));
}
