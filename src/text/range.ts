const MAX_LENGTH = 10_000_000;

/** The numbers from 0 up to, but without, `end`: `range(3)` is `[0, 1, 2]`. */
export function range(end: number): number[];
/** The numbers from `start` up to, but without, `end`. A negative `step` counts down. */
export function range(start: number, end: number, step?: number): number[];
export function range(...bounds: (number | undefined)[]): number[] {
  const [start, end, step = 1] = bounds.length < 2 ? [0, bounds[0]] : bounds;
  requireNumber(start);
  requireNumber(end);
  requireNumber(step);
  if (step === 0) throw new RangeError("range() cannot count in steps of 0.");
  const length = Math.max(0, Math.ceil((end - start) / step));
  if (length > MAX_LENGTH) throw new RangeError(`range() gives at most ${MAX_LENGTH} numbers, not ${length}.`);
  const numbers = Array.from({ length }, (_, index) => start + index * step);
  // With a fractional step, rounding can put the last number on the end.
  return numbers.filter((number) => (step > 0 ? number < end : number > end));
}

function requireNumber(value: unknown): asserts value is number {
  if (Number.isFinite(value)) return;
  const found =
    typeof value === "string" ? `the text ${JSON.stringify(value)}. Convert it with Number()` : String(value);
  throw new TypeError(`range() takes finite numbers, but got ${found}.`);
}
