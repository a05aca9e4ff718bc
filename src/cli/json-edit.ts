import type { Node } from "jsonc-parser";
import { load } from "../load.js";

/**
 * Sets a string in a JSON text, spaced like its neighbours. jsonc-parser's own `modify` also respaces the lines around
 * the edit.
 */
export function withProperty(text: string, keys: string[], value: string): string {
  const root = load<typeof import("jsonc-parser")>("jsonc-parser").parseTree(text) as Node;
  const [first] = root.children ?? [];
  const rootGap = first ? spaceBefore(text, first) : "\n  ";
  const indent = /[ \t]*$/.exec(rootGap)?.[0] ?? "";
  const [name, content] = first?.children ?? [];
  const colon =
    name && content && /^ ?: ?$/.test(text.slice(endOf(name), content.offset))
      ? text.slice(endOf(name), content.offset)
      : ": ";
  /** What stands before a property at that depth. */
  const gapAt = (depth: number): string =>
    rootGap.includes("\n") ? rootGap.slice(0, rootGap.length - indent.length) + indent.repeat(depth) : rootGap;
  const property = (depth: number): string => {
    const inner =
      depth + 1 < keys.length
        ? `{${gapAt(depth + 2)}${property(depth + 1)}${gapAt(depth + 1)}}`
        : JSON.stringify(value);
    return JSON.stringify(keys[depth]) + colon + inner;
  };
  const replace = (start: number, end: number, added: string): string => text.slice(0, start) + added + text.slice(end);

  let node = root;
  for (const [depth, key] of keys.entries()) {
    const found = node.children?.findLast((child) => child.children?.[0]?.value === key)?.children?.[1];
    const last = node.children?.at(-1);
    if (found) node = found;
    else if (last) return replace(endOf(last), endOf(last), `,${spaceBefore(text, last)}${property(depth)}`);
    else {
      const inside = text.slice(node.offset + 1, endOf(node) - 1).trimEnd();
      return replace(node.offset, endOf(node), `{${inside}${gapAt(depth + 1)}${property(depth)}${gapAt(depth)}}`);
    }
  }
  return replace(node.offset, endOf(node), JSON.stringify(value));
}

function spaceBefore(text: string, node: Node): string {
  return /(?:\r?\n)?[ \t]*$/.exec(text.slice(Math.max(0, node.offset - 100), node.offset))?.[0] ?? "";
}

function endOf(node: Node): number {
  return node.offset + node.length;
}
