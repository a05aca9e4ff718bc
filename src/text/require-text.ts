/** Data files hold numbers and booleans where a name is meant, as in `404` or `true`. */
export type Text = string | number | bigint | boolean;

/** Templates run without a type check, and a missing value must not become the word "undefined". */
export function requireText(value: Text, helper: string): string {
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) return String(value);
  const given: unknown = value;
  if (given === undefined || given === null) {
    throw new TypeError(`${helper}() takes text, but got ${given}. Check the name, or give a default with ?? "".`);
  }
  throw new TypeError(
    `${helper}() takes text, but got ${Array.isArray(given) ? "an array" : `a value of type ${typeof given}`}.`,
  );
}
