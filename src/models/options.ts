import { isRecord } from "../data/values.js";
import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { identifier } from "../text/index.js";

/** A name, in which `*` and `?` are wildcards and case is ignored, or a regular expression. */
export type Pattern = string | RegExp;

export interface ModelOptions {
  /** Keeps only what has such a name, and the enums and complex types that it needs. */
  include?: Pattern | readonly Pattern[];
  exclude?: Pattern | readonly Pattern[];
  /** TypeScript types by source type (`numeric`) or by column (`orders.total`). */
  types?: Readonly<Record<string, string>>;
  /** Names for generated code, by type or table (`people`) or by relation (`posts.authorUser`). */
  names?: Readonly<Record<string, string>>;
}

/** Templates are not type-checked by default, so a wrong option would otherwise be ignored. */
export function checkOptions(loader: string, options: ModelOptions, more: string[] = []): void {
  if (!isRecord(options))
    throw badSource(`The options of ${loader} must be an object, such as { exclude: ["tmp_*"] }.`);
  const known = ["include", "exclude", "types", "names", ...more];
  for (const key of Object.keys(options).filter((name) => !known.includes(name))) {
    throw badSource(`${loader} has no option "${key}".${suggestion(key, known) || ` It has ${known.join(", ")}.`}`);
  }
  for (const key of ["include", "exclude"] as const) {
    if (!listOf(options[key]).every((pattern) => typeof pattern === "string" || pattern instanceof RegExp)) {
      throw badSource(`The option "${key}" takes names or regular expressions, such as ["orders", "tmp_*"].`);
    }
  }
  const types = options.types ?? {};
  if (!isRecord(types) || !Object.values(types).every((type) => typeof type === "string" && type.trim())) {
    throw badSource(`The option "types" takes TypeScript types as strings, such as { numeric: "number" }.`);
  }
  const names = options.names ?? {};
  if (
    !isRecord(names) ||
    !Object.values(names).every((name) => typeof name === "string" && identifier(name) === name)
  ) {
    throw badSource(`The option "names" takes identifiers as strings, such as { people: "Member" }.`);
  }
}

export function listOf<Item>(value: Item | readonly Item[] | undefined): Item[] {
  return value === undefined ? [] : Array.isArray(value) ? [...value] : [value as Item];
}

export function badSource(message: string): Problem {
  return new Problem("badModelSource", message);
}
