import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Problem, type Location } from "../diagnostics/diagnostic.js";
import { lastAtOrBefore, LineIndex } from "../diagnostics/lines.js";
import { hash } from "../hash.js";
import { load } from "../load.js";
import type { Expanded } from "../template/expand.js";
import type { Program } from "../template/program.js";
import { readFile, reasonOf } from "../workspace/disk.js";
import { decode } from "../workspace/encoding.js";
import { atomsOf, layOut, type Range } from "./layout.js";
import { JAVASCRIPT_LINE_END } from "./transpile.js";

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

const cleared = new Set<string>();

export function hasNodeFlags(): boolean {
  return process.execArgv.length > 0 || Boolean(process.env["NODE_OPTIONS"]);
}

export function isDebuggerAttached(): boolean {
  // Loading node:inspector takes milliseconds. It is opened by a flag, or by code that has loaded it already.
  const { moduleLoadList } = process as { moduleLoadList?: string[] };
  if (!hasNodeFlags() && moduleLoadList?.includes("NativeModule inspector") === false) return false;
  return process.features.inspector && load<typeof import("node:inspector")>("node:inspector").url() !== undefined;
}

/** Removes what earlier commands kept. Only once, since later runs of `--watch` compile just what changed. */
export function clearDebugFolder(folder: string): void {
  if (cleared.has(folder)) return;
  cleared.add(folder);
  writing(folder, () => fs.rmSync(folder, { recursive: true, force: true }));
}

/** Makes each line of text a statement, on which a breakpoint can stand. */
export function byLines(expanded: Expanded): Expanded {
  const pieces = expanded.pieces.flatMap((piece): Expanded["pieces"] =>
    piece.kind === "text"
      ? [...piece.text.matchAll(/[^\n]*\n|[^\n]+/g)].map((line) => ({
          ...piece,
          text: line[0],
          start: piece.start + line.index,
        }))
      : [piece],
  );
  return { ...expanded, pieces };
}

/** `body` is the part of the script that stems from the program. */
export function debuggable(script: Script, body: Range, program: Program, options: DebugOptions): Script {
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

  // A script with the name and the lines of the user's file takes breakpoints that were set before it existed.
  // Those on the lines above it go to a function that is never called.
  const lines = linesOf(program, offsets);
  const firstLine = Math.max(1, program.firstLine - 1);
  const above = "\n".repeat(firstLine - 1);
  const head = `${above && `(() => {${above.slice(1)}}),\n`}${script.code.slice(0, body.start).trim()}`;
  const { text, starts, overflows } = layOut(script.code, atoms, lines, firstLine);
  const code = `${head}${text}${script.code.slice(body.end).trim()}`;
  const moved = starts.map((start) => start + head.length);
  const map = Buffer.from(mapOf(code, moved)).toString("base64");
  // Node shows a debugger both as one URL, and stack frames can tell a region from its file imported as a helper.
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

/** The files that the positions were counted in. The run may go on to move their lines, or not yet have made them. */
function textsOf({ file, spans }: Program, encoding: string | undefined): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { template } of spans) if (template.firstLine === 1) texts.set(template.file, template.text);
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
  writing(folder, () => {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(file, `${code}\n//# sourceMappingURL=${encodeURIComponent(name)}.map\n`);
    fs.writeFileSync(`${file}.map`, map);
  });
  return pathToFileURL(file).href;
}

function writing(folder: string, body: () => void): void {
  try {
    body();
  } catch (thrown) {
    throw new Problem("unwritable", `--debug cannot write to ${folder}: ${reasonOf(thrown)}.`);
  }
}
