import type { Scalar, ScalarTag } from "yaml";
import { badData, type Source } from "./source.js";

/** What `!!` stands for. */
export const STANDARD = "tag:yaml.org,2002:";

/** The library's own `!!float` refuses a number with no fraction. */
export const WHOLE_FLOAT: ScalarTag = { tag: `${STANDARD}float`, default: true, test: /^[-+]?\d+$/, resolve: Number };

/** The library would roll 30 February over into March. */
export function dateOf(source: Source, { value, source: written, range }: Scalar.Parsed): Date {
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = written.split(/\D+/).map(Number);
  const date = new Date(Date.UTC(year, month - 1, day));
  if (date.getUTCFullYear() !== year || date.getUTCMonth() !== month - 1 || hour > 23 || minute > 59 || second > 59) {
    throw badData(source, range[0], `There is no such date or time as ${written}.`);
  }
  return value as Date;
}

/** The library would skip what is not Base64. */
export function bytesOf(source: Source, { source: written, range }: Scalar.Parsed): Uint8Array {
  const digits = written.replace(/\s/g, "").replace(/==?$/, "");
  if (/[^A-Za-z\d+/]/.test(digits) || digits.length % 4 === 1) {
    throw badData(source, range[0], "A !!binary value must be Base64.");
  }
  return new Uint8Array(Buffer.from(digits, "base64"));
}
