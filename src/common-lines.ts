/** The search for the fewest edits is quadratic in their number, so it looks only this far ahead at a time. */
const LOOKAHEAD = 200;

/** For each old line, the index of the new line that it stays as, or -1. The indexes ascend. */
export function commonLines(old: string[], fresh: string[]): Int32Array {
  const ids = new Map<string, number>();
  const oldIds = old.map((line) => ids.get(line) ?? ids.set(line, ids.size).size - 1);
  const freshIds = fresh.map((line) => ids.get(line) ?? -1);
  const [inOld, inFresh] = [countsOf(oldIds, ids.size), countsOf(freshIds, ids.size)];
  // A line that only one side has is an edit in any case, and need not be searched for.
  const oldShared = [...old.keys()].filter((index) => inFresh[oldIds[index]!]! > 0);
  const freshShared = [...fresh.keys()].filter((index) => freshIds[index]! >= 0);
  const a = Int32Array.from(oldShared, (index) => oldIds[index]!);
  const b = Int32Array.from(freshShared, (index) => freshIds[index]!);

  // Lines that each side has once (anchors) bridge a change longer than the lookahead, but mislead where one has moved.
  const isUnique = (id: number): boolean => inOld[id] === 1 && inFresh[id] === 1;
  const [plain, anchored] = [align(a, b, []), align(a, b, anchorsOf(a, b, isUnique))];
  const kept = (partners: Int32Array): number => partners.reduce((sum, partner) => sum + (partner < 0 ? 0 : 1), 0);
  const result = new Int32Array(old.length).fill(-1);
  (kept(anchored) > kept(plain) ? anchored : plain).forEach((partner, index) => {
    if (partner >= 0) result[oldShared[index]!] = freshShared[partner]!;
  });
  return result;
}

function countsOf(ids: number[], size: number): Int32Array {
  const counts = new Int32Array(size);
  for (const id of ids) if (id >= 0) counts[id]!++;
  return counts;
}

interface Anchor {
  x: number;
  y: number;
  previous?: Anchor | undefined;
}

/** The longest run of lines that each side has once, and in the same order. */
function anchorsOf(a: Int32Array, b: Int32Array, isUnique: (id: number) => boolean): Anchor[] {
  const places = new Map<number, number>();
  b.forEach((id, y) => isUnique(id) && places.set(id, y));
  const ends: Anchor[] = [];
  a.forEach((id, x) => {
    const y = places.get(id);
    if (y === undefined) return;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle]!.y < y) low = middle + 1;
      else high = middle;
    }
    ends[low] = { x, y, previous: ends[low - 1] };
  });
  const anchors: Anchor[] = [];
  for (let anchor = ends.at(-1); anchor; anchor = anchor.previous) anchors.push(anchor);
  return anchors.reverse();
}

function align(a: Int32Array, b: Int32Array, anchors: Anchor[]): Int32Array {
  const partners = new Int32Array(a.length).fill(-1);
  let from: Anchor = { x: 0, y: 0 };
  for (const to of [...anchors, { x: a.length, y: b.length }]) {
    while (from.x < to.x && from.y < to.y) from = advance(a, b, from, to, partners);
    if (to.x < a.length) partners[to.x] = to.y;
    from = { x: to.x + 1, y: to.y + 1 };
  }
  return partners;
}

/** Myers' search, cut off at the lookahead. Notes the partners along the path that came farthest, and gives its end. */
function advance(a: Int32Array, b: Int32Array, from: Anchor, to: Anchor, partners: Int32Array): Anchor {
  // `rounds[edits][removed]` is how far in `a` a path with that many edits and removals comes, or -1.
  const rounds: Int32Array[] = [];
  const yOf = (x: number, edits: number, removed: number): number => from.y + x - from.x + edits - 2 * removed;
  const afterRemoval = (edits: number, removed: number): number => {
    const x = removed > 0 ? rounds[edits - 1]![removed - 1]! : -1;
    return x >= 0 && x < to.x ? x + 1 : -1;
  };
  const afterAddition = (edits: number, removed: number): number => {
    const x = removed < edits ? rounds[edits - 1]![removed]! : -1;
    return yOf(x, edits, removed) <= to.y ? x : -1;
  };
  const startOf = (edits: number, removed: number): number =>
    edits === 0 ? from.x : Math.max(afterRemoval(edits, removed), afterAddition(edits, removed));

  let best = { ...from, edits: 0, removed: 0 };
  for (let edits = 0; edits <= LOOKAHEAD && (best.x < to.x || best.y < to.y); edits++) {
    const round = new Int32Array(edits + 1).fill(-1);
    for (let removed = edits; removed >= 0; removed--) {
      let x = startOf(edits, removed);
      if (x < 0) continue;
      let y = yOf(x, edits, removed);
      for (; x < to.x && y < to.y && a[x] === b[y]; x++) y++;
      round[removed] = x;
      if (x + y > best.x + best.y) best = { x, y, edits, removed };
    }
    rounds.push(round);
  }
  for (let { edits, removed } = best; edits >= 0; edits--) {
    const start = startOf(edits, removed);
    for (let x = start; x < rounds[edits]![removed]!; x++) partners[x] = yOf(x, edits, removed);
    if (edits > 0 && start !== afterAddition(edits, removed)) removed--;
  }
  return best;
}
