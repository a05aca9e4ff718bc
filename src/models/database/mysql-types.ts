import { quote } from "../../text/index.js";
import type { Property } from "../model.js";
import { sizeOf } from "./schema.js";

const POINT = "{ x: number; y: number }";

/** What `mysql2` parses. Everything else arrives as text, decimal and time included. */
const PARSED: [RegExp, string][] = [
  [/^((tiny|small|medium|big)?int|year|float|double)$/, "number"],
  [/^(date|datetime|timestamp)$/, "Date"],
  [/^(bit|(var)?binary|(tiny|medium|long)?blob)$/, "Buffer"],
  [/^point$/, POINT],
  [/^(linestring|multipoint)$/, `${POINT}[]`],
  [/^(polygon|multilinestring)$/, `${POINT}[][]`],
  [/^multipolygon$/, `${POINT}[][][]`],
  [/^(json|geometry|geom(etry)?collection|vector)$/, "unknown"],
];

export function describeType(sourceType: string): Partial<Property> & Pick<Property, "type" | "sourceType"> {
  const labels = labelsOf(sourceType);
  if (labels) return { type: labels.map((label) => quote(label)).join(" | "), sourceType };
  const name = /^\w*/.exec(sourceType)?.[0] ?? "";
  return { type: PARSED.find(([names]) => names.test(name))?.[1] ?? "string", sourceType, ...sizeOf(sourceType) };
}

const ESCAPES: Record<string, string> = { "''": "'", "\\\\": "\\", "\\n": "\n", "\\r": "\r", "\\0": "\0" };

/** The labels in `enum('a','it''s')`. */
export function labelsOf(sourceType: string): string[] | undefined {
  if (!sourceType.startsWith("enum(")) return undefined;
  return [...sourceType.matchAll(/'((?:[^'\\]|\\.|'')*)'/gs)].map(([, label = ""]) =>
    label.replace(/''|\\./gs, (escape) => ESCAPES[escape] ?? escape),
  );
}
