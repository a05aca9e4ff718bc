import { isRecord } from "../data/values.js";
import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { encodingExists } from "../workspace/encoding.js";
import type { Config, RunOptions, TransformOptions } from "./config.js";

interface Rule {
  wanted: string;
  accepts(value: unknown): boolean;
}

export interface Complaint {
  key: string;
  message: string;
}

const isText = (value: unknown): value is string => typeof value === "string" && value.trim() !== "";
const flag: Rule = { wanted: "true or false", accepts: (value) => typeof value === "boolean" };
const text = (wanted: string): Rule => ({ wanted, accepts: isText });
const list: Rule = { wanted: "a list of strings", accepts: (value) => Array.isArray(value) && value.every(isText) };
const oneOf = (...choices: string[]): Rule => ({
  wanted: `one of ${choices.join(", ")}`,
  accepts: (value) => choices.includes(value as string),
});

const FOR_TEXT = {
  libraries: list,
  defines: {
    wanted: "an object whose values are strings",
    accepts: (value) => isRecord(value) && Object.values(value).every((each) => typeof each === "string"),
  },
  alias: {
    wanted: "an object whose values are paths, packages or false",
    accepts: (value) => isRecord(value) && Object.values(value).every((each) => each === false || isText(each)),
  },
  locale: { wanted: "a locale that Node knows, such as de-CH", accepts: isLocale },
  timeZone: { wanted: "a time zone, such as Europe/Paris", accepts: (value) => canonicalZone(value) !== undefined },
  isolate: flag,
  root: text("the path of a folder"),
  seal: flag,
  typecheck: flag,
  format: oneOf("auto", "prettier", "biome", "oxfmt", "dprint", "eslint", "none"),
  formatters: {
    wanted: "an object that maps globs to commands",
    accepts: (value) => isRecord(value) && Object.entries(value).flat().every(isText),
  },
  debug: flag,
  timeout: { wanted: "a number of seconds above 0", accepts: (value) => typeof value === "number" && value > 0 },
  encoding: {
    wanted: "the name of an encoding, such as windows-1252",
    accepts: (value) => isText(value) && encodingExists(value),
  },
} satisfies Record<string, Rule>;
const FOR_FILES = { exclude: list, makeWritable: text("a command") };
const FOR_CALLS = {
  cwd: text("the path of a folder"),
  config: text("the path of a config file"),
  clean: flag,
  force: flag,
};

export const CONFIG_RULES: Record<keyof Config, Rule> = {
  ...FOR_TEXT,
  ...FOR_FILES,
  include: list,
  reporter: oneOf("pretty", "json", "github"),
  quiet: flag,
};

export const RUN_RULES: Record<keyof RunOptions, Rule> = {
  ...FOR_TEXT,
  ...FOR_FILES,
  ...FOR_CALLS,
  paths: list,
  check: flag,
};

export const TRANSFORM_RULES: Record<keyof TransformOptions, Rule> = {
  ...FOR_TEXT,
  ...FOR_CALLS,
  file: text("a path"),
};

function isLocale(value: unknown): boolean {
  try {
    return isText(value) && Intl.DateTimeFormat.supportedLocalesOf(value).length > 0;
  } catch {
    return false;
  }
}

/** Intl takes a zone's name in any case, but the `TZ` variable does not, nor an offset such as +01:00. */
export function canonicalZone(timeZone: unknown): string | undefined {
  try {
    if (!isText(timeZone) || /^[+-]/.test(timeZone)) return undefined;
    return new Intl.DateTimeFormat("en-US", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

/** For the options of a call or of the command line. */
export function requireValid(options: unknown, rules: Record<string, Rule>, spell?: (key: string) => string): void {
  const message = isRecord(options) ? firstComplaint(options, rules, spell)?.message : "The options must be an object.";
  if (message !== undefined) throw new Problem("usage", message);
}

/** The first key that is unknown or has a wrong value. `spell` gives a key as the user wrote it. */
export function firstComplaint(
  values: object,
  rules: Record<string, Rule>,
  spell = (key: string): string => `"${key}"`,
): Complaint | undefined {
  for (const [key, value] of Object.entries(values)) {
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!rule) {
      const hint = suggestion(key, Object.keys(rules)) || ` The keys are ${Object.keys(rules).sort().join(", ")}.`;
      return { key, message: `${spell(key)} is not a known key.${hint}` };
    }
    if (value !== undefined && !rule.accepts(value)) {
      return { key, message: `${spell(key)} must be ${rule.wanted}, but is ${describe(value)}.` };
    }
  }
  return undefined;
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return `[${value.slice(0, 10).map(describeItem).join(", ")}]`;
  if (!isRecord(value)) return describeItem(value);
  const entries = Object.entries(value).slice(0, 10);
  return `{ ${entries.map(([key, item]) => `${key}: ${describeItem(item)}`).join(", ")} }`;
}

function describeItem(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Error) return value.message;
  return Object(value) === value ? `a${typeof value === "function" ? " function" : "n object"}` : String(value);
}
