// Values as JSON, with what JSON lacks written as an object of one key that begins with `$`.

export function encode(value: unknown, within: unknown[] = []): unknown {
  if (typeof value === "bigint") return { $bigint: String(value) };
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof Uint8Array)
    return { $bytes: btoa(Array.from(value, (byte) => String.fromCharCode(byte)).join("")) };
  if (within.includes(value)) throw new Error("The value of a property holds itself. Only relations may form a cycle.");

  const inner = (part: unknown) => encode(part, [...within, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Map) return { $map: [...value].map(inner) };
  if (value instanceof Set) return { $set: [...value].map(inner) };
  const entries = Object.entries(value).map(([key, part]) => [key, inner(part)] as const);
  return entries.some(([key]) => key.startsWith("$")) ? { $entries: entries } : Object.fromEntries(entries);
}

export function decode(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(decode);
  const [tag, content] = Object.entries(value)[0] ?? [];
  if (tag === "$bigint") return BigInt(content);
  if (tag === "$number") return Number(content);
  if (tag === "$date") return new Date(content);
  if (tag === "$bytes") return Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  if (tag === "$map") return new Map(decode(content) as [unknown, unknown][]);
  if (tag === "$set") return new Set(decode(content) as unknown[]);
  const entries: [string, unknown][] = tag === "$entries" ? content : Object.entries(value);
  return Object.fromEntries(entries.map(([key, part]) => [key, decode(part)]));
}

/** A deep copy in plain objects. */
export function copy(value: unknown): unknown {
  return decode(encode(value));
}

export function same(a: unknown, b: unknown): boolean {
  return Object.is(a, b) || JSON.stringify(encode(a)) === JSON.stringify(encode(b));
}
