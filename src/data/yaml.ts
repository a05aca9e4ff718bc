import type { Source } from "./source.js";
import { parseFullYaml } from "./yaml-full.js";
import { parsePlainYaml } from "./yaml-plain.js";

/**
 * js-yaml is ten times as fast as `yaml`, but it refuses forms in common use, such as a closing bracket below its key,
 * and it places many errors on the line after the fault. So it reads what is plainly valid, and `yaml` judges the rest.
 */
export function parseYaml(source: Source): unknown {
  const data = parsePlainYaml(source.text);
  return data === undefined ? parseFullYaml(source) : data;
}
