import { Problem } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { encodingExists } from "../workspace/encoding.js";
import { formatOf, FORMATS, type DataFormat } from "./formats.js";
import { isRecord } from "./values.js";

export interface DataOptions {
  format?: DataFormat;
  header?: boolean;
  delimiter?: string;
  encoding?: string;
  sheet?: string | number;
}

interface Rule {
  wanted: string;
  test(value: unknown): boolean;
  formats: DataFormat[];
}

const RULES: Record<keyof DataOptions, Rule> = {
  format: {
    wanted: `one of ${FORMATS.map((format) => `"${format}"`).join(", ")}`,
    test: (value) => FORMATS.includes(value as DataFormat),
    formats: FORMATS,
  },
  header: { wanted: "true or false", test: (value) => typeof value === "boolean", formats: ["csv", "tsv", "xlsx"] },
  delimiter: {
    wanted: "one character that is no double quote or line end",
    test: (value) => typeof value === "string" && /^[^"\r\n]$/.test(value),
    formats: ["csv", "tsv"],
  },
  encoding: {
    wanted: 'a known encoding, such as "windows-1252",',
    test: (value) => typeof value === "string" && !/^(hex|base64)$/i.test(value) && encodingExists(value),
    formats: FORMATS.filter((format) => format !== "xlsx"),
  },
  sheet: {
    wanted: "a sheet's name, or its position from 1,",
    test: (value) => (typeof value === "string" ? value !== "" : Number.isInteger(value) && (value as number) > 0),
    formats: ["xlsx"],
  },
};

/** Checks what a template passed, and gives it with its format and in a fixed order. */
export function checkedOptions(file: string, given: unknown): DataOptions {
  // `files.map(PreSharp.readData)` passes an index.
  const options = given === undefined || typeof given === "number" ? {} : given;
  if (!isRecord(options)) throw wrong(`needs its options in an object, but got ${describe(options)}.`);
  const names = Object.keys(RULES) as (keyof DataOptions)[];
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(RULES, name));
  if (unknown !== undefined) {
    throw wrong(`has no option "${unknown}".${suggestion(unknown, names) || ` It has ${names.join(", ")}.`}`);
  }
  const entries = names.map((name) => [name, options[name]] as const).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!RULES[name].test(value)) throw wrong(`needs ${RULES[name].wanted} for "${name}", but got ${describe(value)}.`);
  }
  const format = (options.format as DataFormat | undefined) ?? formatOf(file);
  for (const [name] of entries) {
    if (!RULES[name].formats.includes(format)) {
      throw wrong(
        `reads this file as ${format}, to which "${name}" does not apply. Remove it, or name another format.`,
      );
    }
  }
  return { format, ...Object.fromEntries(entries) };
}

function wrong(complaint: string): Problem {
  return new Problem("badCall", `PreSharp.readData ${complaint}`);
}

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return "a list";
  return Object(value) === value ? `a value of type ${typeof value}` : String(value);
}
