import type { DataOptions } from "./options.js";
import { parseData } from "./parse-data.js";
import { copyOf } from "./values.js";

interface Parsed {
  bytes: Buffer;
  data: unknown;
}

/** Parses a file once for as long as `memory` lasts and its bytes stay the same. Each caller gets a copy of its own. */
export function readData(
  memory: Map<string, unknown>,
  file: string,
  bytes: Buffer,
  encoding: string | undefined,
  options: DataOptions,
): unknown {
  const key = `data\0${encoding}\0${JSON.stringify(options)}\0${file}`;
  let parsed = memory.get(key) as Parsed | undefined;
  if (!parsed?.bytes.equals(bytes))
    memory.set(key, (parsed = { bytes, data: parseData(file, bytes, encoding, options) }));
  return copyOf(parsed.data);
}
