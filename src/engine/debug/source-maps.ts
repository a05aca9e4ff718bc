import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Location } from "../../diagnostics/diagnostic.js";
import { lastAtOrBefore, LineIndex } from "../../diagnostics/lines.js";
import { hash } from "../../hash.js";
import { load } from "../../load.js";
import type { Program } from "../../template/program.js";
import { readFile } from "../../workspace/disk.js";
import { decode } from "../../workspace/encoding.js";
import { JAVASCRIPT_LINE_END } from "../compile/transpile.js";
import { atomsOf, layOut, type Range } from "./line-breaks.js";
import { writingDebugFolder } from "./session.js";

/** Each region's map would hold a copy of its file. */
const MAX_EMBEDDED_LENGTH = 1024 * 1024;

export interface DebugOptions {
  /** Where `--debug` keeps scripts. */
  folder: string | undefined;
  attached: boolean;
  encoding: string | undefined;
}

/** JavaScript that is ready to run. */
export interface Script {
  /** What stack frames and debuggers call it. */
  name: string;
  code: string;
  offsetInProgram(offset: number): number;
}

/** Where an offset in a script stems from. */
type Mapping = [offset: number, origin: Location];

/** `body` is the part of the script that stems from the program. Before `ownCode` it only links its imports. */
export function debuggable(
  script: Script,
  body: Range & { ownCode: number },
  program: Program,
  options: DebugOptions,
): Script {
  const atoms = atomsOf(script.code.slice(body.start, body.end), body.start);
  const offsets = atoms.map(({ start }) => script.offsetInProgram(start));
  const origins = offsets.map((offset) => program.locate(offset));
  const mapOf = (code: string, starts: number[]): string =>
    sourceMapOf(
      code,
      starts.map((start, index): Mapping => [start, origins[index] as Location]),
      textsOf(program, options.encoding),
    );

  let { name } = script;
  if (options.folder !== undefined) {
    const map = mapOf(
      script.code,
      atoms.map(({ start }) => start),
    );
    name = keep(options.folder, nameOf(program), script.code, map);
  }
  if (!options.attached) return { ...script, name };

  // Give the script the URL and the line numbers of the user's file, so that breakpoints set before it loads bind to it.
  // Fill the lines above the template with a function that is never called, or their breakpoints would slide into it.
  const lines = linesOf(program, offsets).map((line, index) =>
    (atoms[index] as Range).start < body.ownCode ? 0 : line,
  );
  const firstLine = Math.max(1, program.firstLine - 1);
  const above = "\n".repeat(firstLine - 1);
  const head = `${above && `(() => {${above.slice(1)}}),\n`}${script.code.slice(0, body.start).trim()}`;
  const { text, starts, overflows } = layOut(script.code, atoms, lines, firstLine);
  const code = `${head}${text}${script.code.slice(body.end).trim()}`;
  const moved = starts.map((start) => start + head.length);
  const map = Buffer.from(mapOf(code, moved)).toString("base64");
  // A debugger sees a path and its URL as one file. Stack frames do not, which tells a region from its file as a helper.
  const ownName = isHelper(program) ? program.file : pathToFileURL(program.file).href;
  return {
    name: overflows ? `presharp:///${encodeURIComponent(nameOf(program))}` : ownName,
    code: `${code} //# sourceMappingURL=data:application/json;base64,${map}`,
    offsetInProgram(offset) {
      const index = lastAtOrBefore(moved, offset, (start) => start);
      return script.offsetInProgram((atoms[index]?.start ?? 0) + offset - (moved[index] ?? 0));
    },
  };
}

/** The line in the program's own file for each offset, or 0 for code that is included or was hoisted from below. */
function linesOf(program: Program, offsets: number[]): number[] {
  let least = Infinity;
  const lines = offsets.toReversed().map((offset) => {
    const { file, line } = program.locate(offset);
    least = Math.min(least, offset);
    return file === program.file && offset === least ? line : 0;
  });
  return lines.reverse();
}

function sourceMapOf(code: string, mappings: Mapping[], texts: Map<string, string>): string {
  const { SourceMapGenerator } = load<typeof import("source-map")>("source-map");
  const generator = new SourceMapGenerator();
  const lines = new LineIndex(code, JAVASCRIPT_LINE_END);
  const urls = new Map([...texts.keys()].map((file) => [file, pathToFileURL(file).href]));
  for (const [offset, origin] of mappings) {
    const generated = lines.position(offset);
    generator.addMapping({
      source: urls.get(origin.file) ?? pathToFileURL(origin.file).href,
      generated: { line: generated.line, column: generated.column - 1 },
      original: { line: origin.line, column: origin.column - 1 },
    });
  }
  for (const [file, text] of texts) generator.setSourceContent(urls.get(file) as string, text);
  return generator.toString();
}

/** The source texts to embed in a map. On disk they may differ by the time it is read, since a run moves lines. */
function textsOf({ file, spans }: Program, encoding: string | undefined): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { template } of spans) if (template.margins.length === 0) texts.set(template.file, template.text);
  const bytes = texts.has(file) ? undefined : readFile(file, true);
  if (bytes && bytes.length <= MAX_EMBEDDED_LENGTH) texts.set(file, decode(bytes, encoding).text);
  return texts;
}

/** The same for each run of a template, so that a new script replaces the old. */
function nameOf({ file, firstLine }: Program): string {
  const place = [[...path.basename(file)].slice(0, 50).join(""), ...(firstLine > 1 ? [firstLine - 1] : [])];
  return `${place.join(".")}.${hash(file, 8)}.js`;
}

function isHelper({ pieces }: Program): boolean {
  return pieces.length === 0;
}

/** Gives the URL of the kept script. */
function keep(folder: string, name: string, code: string, map: string): string {
  const file = path.join(folder, name);
  writingDebugFolder(folder, () => {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(file, `${code}\n//# sourceMappingURL=${encodeURIComponent(name)}.map\n`);
    fs.writeFileSync(`${file}.map`, map);
  });
  return pathToFileURL(file).href;
}
