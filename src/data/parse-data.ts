import { decodeInput } from "../workspace/encoding.js";
import { parseCsv } from "./csv.js";
import { formatOf, type DataFormat } from "./formats.js";
import { parseIni } from "./ini.js";
import { parseJsonLines } from "./json-lines.js";
import { parseJson } from "./json.js";
import { parseJson5 } from "./json5.js";
import type { DataOptions } from "./options.js";
import { parseProperties } from "./properties.js";
import type { Source } from "./source.js";
import { parseToml } from "./toml.js";
import { transcode } from "./transcode.js";
import { parseXlsx } from "./xlsx.js";
import { parseXml } from "./xml.js";
import { parseYaml } from "./yaml.js";

const textParsers: Record<Exclude<DataFormat, "xlsx" | "xml">, (source: Source, options: DataOptions) => unknown> = {
  json: (source) => parseJson(source),
  jsonc: (source) => parseJson(source),
  json5: parseJson5,
  jsonl: parseJsonLines,
  yaml: parseYaml,
  toml: parseToml,
  ini: parseIni,
  properties: parseProperties,
  csv: (source, options) => parseCsv(source, ",", options),
  tsv: (source, options) => parseCsv(source, "\t", options),
};

/** Parses a data file. Its extension decides the format, unless the options name one. */
export function parseData(file: string, saved: Buffer, fallbackEncoding?: string, options: DataOptions = {}): unknown {
  const format = options.format ?? formatOf(file);
  if (format === "xlsx") return parseXlsx(file, saved, options);
  const bytes = options.encoding === undefined ? saved : transcode(file, saved, options.encoding);
  if (format === "xml") return parseXml(file, bytes, fallbackEncoding);
  // Java, too, takes Latin-1 for properties that are not UTF-8.
  const fallback = fallbackEncoding ?? (format === "properties" ? "windows-1252" : undefined);
  return textParsers[format]({ file, text: decodeInput(file, bytes, fallback) }, options);
}
