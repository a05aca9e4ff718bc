import path from "node:path";
import { Problem } from "../diagnostics/diagnostic.js";

/** Each format, and the extensions that stand for it besides its own name. */
const OTHER_EXTENSIONS = {
  json: [],
  jsonc: [],
  json5: [],
  jsonl: ["ndjson"],
  yaml: ["yml"],
  toml: [],
  ini: [],
  properties: [],
  csv: [],
  tsv: [],
  xlsx: ["xlsm"],
  xml: ["xsd", "wsdl", "svg", "resx", "xlf", "xliff", "edmx"],
} as const;

export type DataFormat = keyof typeof OTHER_EXTENSIONS;

export type ExtensionOf<Format extends DataFormat> = Format | (typeof OTHER_EXTENSIONS)[Format][number];

export const FORMATS = Object.keys(OTHER_EXTENSIONS) as DataFormat[];

const extensionsOf = (format: DataFormat): string[] => [format, ...OTHER_EXTENSIONS[format]].map((name) => `.${name}`);

export function formatOf(file: string): DataFormat {
  const extension = path.extname(file).toLowerCase();
  const found = FORMATS.find((format) => extensionsOf(format).includes(extension));
  if (found) return found;
  // No location: the fault is in the call, so the template's line is the one to show.
  throw new Problem(
    "badData",
    `The extension of ${JSON.stringify(path.basename(file))} names no format that readData knows ` +
      `(${FORMATS.flatMap(extensionsOf).join(", ")}). Name one, as in { format: "json" }, or parse the result of readText.`,
  );
}
