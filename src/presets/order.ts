/** Biome's order of ASCII signs in a module's path. Digits follow, then letters, each capital before its small form. */
const SIGNS = "/\\?#=&;,@:. _-+*!%$()[]{}<>|^~'\"`";
const LETTERS = Array.from("abcdefghijklmnopqrstuvwxyz", (letter) => letter.toUpperCase() + letter).join("");
const ORDER = `${SIGNS}0123456789${LETTERS}`;

/** The natural order, as Biome sorts imports: `a2` comes before `a10`, and `a` before `B`. */
export function naturally(first: string, second: string): number {
  const [left, right] = [partsOf(first), partsOf(second)];
  for (const [index, part] of left.entries()) {
    const other = right[index];
    if (other === undefined) break;
    if (part === other) continue;
    const areNumbers = /^\d/.test(part) && /^\d/.test(other);
    return areNumbers ? part.length - other.length || (part < other ? -1 : 1) : rankOf(part) - rankOf(other);
  }
  return left.length - right.length;
}

/** For relative paths. The farthest up come first. */
export function byDistance(first: string, second: string): number {
  const stepsUp = (specifier: string): number => /^(\.\.\/)*/.exec(specifier)?.[0].length ?? 0;
  return stepsUp(second) - stepsUp(first) || naturally(first, second);
}

function partsOf(text: string): string[] {
  return text.match(/\d+|[^]/gu) ?? [];
}

function rankOf(part: string): number {
  const rank = ORDER.indexOf(part.charAt(0));
  return rank >= 0 ? rank : ORDER.length + (part.codePointAt(0) as number);
}
