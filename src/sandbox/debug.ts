import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Problem, type Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { hash } from "../hash.js";
import { load } from "../load.js";
import { tokensOf } from "../script/scanner.js";
import { reasonOf } from "../workspace/disk.js";
import { JAVASCRIPT_LINE_END } from "./transpile.js";

export function isDebuggerAttached(): boolean {
  return process.features.inspector && load<typeof import("node:inspector")>("node:inspector").url() !== undefined;
}

/** Adds a source map for the part of `code` in `range`, and keeps both in `folder` if there is one. */
export function withSourceMap(
  code: string,
  range: { start: number; end: number },
  locate: (offset: number) => Location,
  folder: string | undefined,
): { name: string; code: string } {
  const { SourceMapGenerator } = load<typeof import("source-map")>("source-map");
  const generator = new SourceMapGenerator();
  const lines = new LineIndex(code, JAVASCRIPT_LINE_END);
  for (const token of tokensOf(code.slice(range.start, range.end))) {
    const generated = lines.position(range.start + token.start);
    const original = locate(range.start + token.start);
    generator.addMapping({
      source: pathToFileURL(original.file).href,
      generated: { line: generated.line, column: generated.column - 1 },
      original: { line: original.line, column: original.column - 1 },
    });
  }

  const map = generator.toString();
  const stem = `${path.basename(locate(range.end).file).slice(0, 100)}.${hash(code + map, 8)}.js`;
  // Inline, so that a debugger has it the moment the script is parsed.
  const inline = `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}\n`;
  if (folder === undefined) return { name: `presharp:///${encodeURIComponent(stem)}`, code: inline };

  const file = path.join(folder, stem);
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(file, `${code}\n//# sourceMappingURL=${encodeURIComponent(stem)}.map\n`);
    fs.writeFileSync(`${file}.map`, map);
  } catch (thrown) {
    throw new Problem("unwritable", `--debug cannot write to ${folder}: ${reasonOf(thrown)}.`);
  }
  return { name: pathToFileURL(file).href, code: inline };
}
