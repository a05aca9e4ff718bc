// Node cannot change its default locale once it has started, nor at all on Windows, so the default is passed to each call.

import { interceptCalls } from "./intercept.js";

const SERVICES = `Collator DateTimeFormat DisplayNames DurationFormat ListFormat NumberFormat PluralRules
  RelativeTimeFormat Segmenter`.split(/\s+/);
const METHODS: [owner: object, names: string[], position: number][] = [
  [String.prototype, ["localeCompare"], 1],
  [String.prototype, ["toLocaleLowerCase", "toLocaleUpperCase"], 0],
  [Date.prototype, ["toLocaleString", "toLocaleDateString", "toLocaleTimeString"], 0],
  [Number.prototype, ["toLocaleString"], 0],
  [BigInt.prototype, ["toLocaleString"], 0],
];

let defaultLocale: string | undefined;
let isInstalled = false;

/** Makes that locale the default, or with `undefined` the machine's again. */
export function useLocale(locale: string | undefined): void {
  defaultLocale = locale;
  if (isInstalled) return;
  isInstalled = true;
  for (const name of SERVICES) interceptCalls(Intl, name, (values) => withLocale(values, 0));
  for (const [owner, names, position] of METHODS) {
    for (const name of names) interceptCalls(owner, name, (values) => withLocale(values, position));
  }
}

function withLocale(values: unknown[], position: number): void {
  const given = values[position];
  if (defaultLocale === undefined) return;
  if (given === undefined || given === "default") values[position] = defaultLocale;
  else if (Array.isArray(given)) values[position] = [...given, defaultLocale];
}
