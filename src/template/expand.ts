import path from "node:path";
import { isProblem, Problem } from "../diagnostics/diagnostic.js";
import { wholeFile, type TemplateText } from "../regions/template-text.js";
import { parseDirective, type Directive } from "./directives.js";
import { generatorRegions, lexGenerator } from "./generator.js";
import { sourceKind } from "../workspace/source-kind.js";
import { lex, type Tag, type Text } from "./lexer.js";
import { MAX_PIECES, mayBeTooLong, outline } from "./limits.js";
import { tolerating, type Tolerate } from "./tolerance.js";

export const MAX_DEPTH = 100;
/** Includes that each include the next one twice stay shallow and still grow beyond any memory. */
const MAX_INCLUDED_LENGTH = 64 * 1024 * 1024;
const MAX_INCLUDES = 100_000;

export type Piece = Text | Tag<"code" | "value">;

export interface Expanded {
  /** The file that is run or imported. */
  file: string;
  firstLine: number;
  pieces: Piece[];
  /** All but `Include`. */
  directives: Directive[];
  /** With this, it may have faults, and is not fit to be run. */
  tolerate?: Tolerate | undefined;
}

/** Reads a template file, and gives its real path, by which a cycle is told. */
export type ReadTemplate = (file: string) => { file: string; text: string };

/** Lexes a template and puts what it includes in place. */
export function expand(template: TemplateText, read: ReadTemplate, tolerate?: Tolerate): Expanded {
  const expanded: Expanded = {
    file: template.file,
    firstLine: template.firstLine,
    pieces: [],
    directives: [],
    tolerate,
  };
  const files = new Map<string, TemplateText>();

  function included({ value, location }: Directive): TemplateText {
    const target = path.resolve(path.dirname(location.file), value);
    let source = files.get(target);
    if (source) return source;
    try {
      const { file, text } = read(target);
      files.set(target, (source = wholeFile(file, text)));
      return source;
    } catch (thrown) {
      throw isProblem(thrown) ? thrown.calledFrom(location, "included here") : thrown;
    }
  }

  function add(source: TemplateText): void {
    const isGenerator = sourceKind(source.file) === "generator";
    for (const piece of isGenerator ? lexGenerator(source.file, source.text, tolerate) : lex(source, tolerate)) {
      if (piece.kind !== "directive") {
        expanded.pieces.push(piece as Piece);
        continue;
      }
      const directive = tolerating(tolerate, () => parseDirective(piece, tolerate));
      if (directive?.name === "Include") tolerating(tolerate, () => add(included(directive)));
      // Only the generator that is being run starts.
      else if (directive && !(directive.name === "EntryPoint" && isGenerator && source !== template)) {
        expanded.directives.push(directive);
      }
    }
  }

  if (template.text.includes("<%@") || mayBeTooLong(template.text))
    checkLimits(template, included, tolerate && (() => {}));
  add(template);
  return expanded;
}

/** Makes each line of text a piece, so that a breakpoint or a trace can tell it from the next. */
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

/** Follows the includes before anything is lexed, and refuses cycles and what would be too deep or too large. */
function checkLimits(
  template: TemplateText,
  included: (directive: Directive) => TemplateText,
  tolerate: Tolerate | undefined,
): void {
  const outlines = new Map<TemplateText, { pieces: number; includes: Directive[] }>();
  const total = { length: 0, includes: 0, pieces: 0 };

  function outlineOf(source: TemplateText): { pieces: number; includes: Directive[] } {
    const known = outlines.get(source);
    if (known) return known;
    const { file, text } = source;
    const templates =
      sourceKind(file) === "generator" ? generatorRegions(file, text).map((region) => region.template) : [source];
    const { pieces, directives } = outline(templates, tolerate);
    const includes = directives
      .flatMap((tag) => tolerating(tolerate, () => parseDirective(tag)) ?? [])
      .filter(({ name }) => name === "Include");
    outlines.set(source, { pieces, includes });
    return { pieces, includes };
  }

  function follow(directive: Directive, chain: string[]): void {
    const { location } = directive;
    const source = tolerating(tolerate, () => included(directive));
    if (!source) return;
    const { file } = source;
    if (chain.includes(file)) {
      const cycle = [...chain.slice(chain.indexOf(file)), file].map((link) => path.basename(link)).join(" -> ");
      throw new Problem("includeCycle", `This include makes a cycle: ${cycle}. Remove one of the includes.`, location);
    }
    if (chain.length > MAX_DEPTH) {
      throw new Problem("tooDeep", `Includes nest more than ${MAX_DEPTH} deep. Flatten them.`, location);
    }
    const { pieces, includes } = outlineOf(source);
    total.length += source.text.length;
    total.pieces += pieces;
    if (total.length > MAX_INCLUDED_LENGTH || ++total.includes > MAX_INCLUDES || total.pieces > MAX_PIECES) {
      const message =
        "The includes add up to more than 64 MiB, 100,000 files or a million tags and texts. Use a loop or a function instead.";
      throw new Problem("fileTooLarge", message, location);
    }
    for (const inner of includes) follow(inner, [...chain, file]);
  }

  const { pieces, includes } = outlineOf(template);
  total.pieces = pieces;
  for (const directive of includes) follow(directive, [template.file]);
}
