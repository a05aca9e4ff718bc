import { jsonText, withValue, type KeyPath } from "../../data/json-edit.js";
import { MAX_DEPTH } from "../../data/source.js";
import { Problem, type Location } from "../../diagnostics/diagnostic.js";
import type { JsonValue } from "../protocol.js";

/** What one template has passed to `setJson`. A later call changes what an earlier one set, so no two values overlap. */
export class JsonValues {
  #values: (Omit<JsonValue, "location"> & { site: Error })[] = [];

  set(file: string, keys: KeyPath, value: unknown): void {
    const json = toJson(value, [], []);
    const outer = this.#values.find((each) => each.file === file && startsWith(keys, each.keys));
    if (outer) outer.json = withValue(jsonText(outer.json), keys.slice(outer.keys.length), jsonText(json)).text;
    else {
      this.#values = this.#values.filter((each) => each.file !== file || !startsWith(each.keys, keys));
      this.#values.push({ file, keys, json, site: new Error() });
    }
  }

  collect(locate: (site: Error) => Location): JsonValue[] {
    return this.#values.map(({ site, ...value }) => ({ ...value, location: locate(site) }));
  }
}

function startsWith(keys: KeyPath, prefix: KeyPath): boolean {
  return prefix.every((key, index) => key === keys[index]);
}

/** As `JSON.stringify`, but it writes bigints, and refuses what that would turn into `null` or `{}`. */
function toJson(given: unknown, keys: KeyPath, parents: object[]): string {
  const refuse = (what: string): Problem => {
    const place = keys.length > 0 ? ` at ${JSON.stringify(keys.slice(0, 10))}` : "";
    return new Problem("badCall", `PreSharp.setJson needs a value that JSON can hold, but got ${what}${place}.`);
  };
  const { toJSON } = Object(given) as { toJSON?: unknown };
  const value: unknown = typeof toJSON === "function" ? toJSON.call(given) : given;
  if (value === null && given !== null) throw refuse(String(given));
  if (typeof value === "bigint") return String(value);
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  if (typeof value !== "object") throw refuse(typeof value === "number" ? String(value) : typeof value);
  if (parents.includes(value)) throw refuse("one that contains itself");
  if (keys.length >= MAX_DEPTH) throw refuse(`one that is nested more than ${MAX_DEPTH} deep`);
  const member = (item: unknown, key: string | number): string => toJson(item, [...keys, key], [...parents, value]);
  if (Array.isArray(value)) return `[${Array.from(value, member).join()}]`;
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind !== "Object" && kind !== "Module") throw refuse(`a ${kind}`);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${member(item, key)}`).join()}}`;
}
