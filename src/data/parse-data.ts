import path from "node:path";
import { Problem } from "../diagnostics/diagnostic.js";
import { decodeInput } from "../workspace/encoding.js";
import { parseCsv } from "./csv.js";
import { parseJson } from "./json.js";
import type { Source } from "./source.js";
import { parseToml } from "./toml.js";
import { parseXml } from "./xml.js";
import { parseYaml } from "./yaml.js";

const textParsers = new Map<string, (source: Source) => unknown>([
  [".json", parseJson],
  [".jsonc", parseJson],
  [".yaml", parseYaml],
  [".yml", parseYaml],
  [".toml", parseToml],
  [".csv", (source) => parseCsv(source, ",")],
  [".tsv", (source) => parseCsv(source, "\t")],
]);

const xmlExtensions = [".xml", ".xsd", ".wsdl", ".svg", ".resx", ".xlf", ".xliff", ".edmx"];

/** Parses a data file into plain objects and arrays. Its extension decides the format. */
export function parseData(file: string, bytes: Buffer, fallbackEncoding?: string): unknown {
  const extension = path.extname(file).toLowerCase();
  if (xmlExtensions.includes(extension)) return parseXml(file, bytes, fallbackEncoding);
  const parse = textParsers.get(extension);
  if (parse) return parse({ file, text: decodeInput(file, bytes, fallbackEncoding) });
  // No location: the fault is in the call, so the template's line is the one to show.
  throw new Problem(
    "badData",
    `The extension of ${JSON.stringify(path.basename(file))} names no format that readData knows ` +
      `(${[...textParsers.keys(), ...xmlExtensions].join(", ")}). Rename the file, or parse the result of readText.`,
  );
}
