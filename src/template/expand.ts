import path from "node:path";
import { isProblem, Problem } from "../diagnostics/diagnostic.js";
import { wholeFile, type TemplateText } from "../regions/template-text.js";
import { parseDirective, type Directive } from "./directives.js";
import { lexGenerator } from "./generator.js";
import { sourceKind } from "./kinds.js";
import { lex, type Tag, type Text } from "./lexer.js";

export const MAX_DEPTH = 100;
/** Includes that each include the next one twice stay shallow and still grow beyond any memory. */
const MAX_INCLUDED_LENGTH = 64 * 1024 * 1024;
const MAX_INCLUDES = 100_000;
const MAX_PIECES = 1_000_000;

export type Piece = Text | Tag<"code" | "value">;

export interface Expanded {
  /** The file that is run or imported. */
  file: string;
  firstLine: number;
  pieces: Piece[];
  /** All but `Include`. */
  directives: Directive[];
}

/** Reads a template file, and gives its real path, by which a cycle is told. */
export type ReadTemplate = (file: string) => { file: string; text: string };

/** Lexes a template and puts what it includes in place. */
export function expand(template: TemplateText, read: ReadTemplate): Expanded {
  const expanded: Expanded = { file: template.file, firstLine: template.firstLine, pieces: [], directives: [] };
  const files = new Map<string, { file: string; text: string }>();
  let includedLength = 0;
  let includes = 0;

  function add(source: TemplateText, chain: string[]): void {
    const isGenerator = sourceKind(source.file) === "generator";
    for (const piece of isGenerator ? lexGenerator(source.file, source.text) : lex(source)) {
      if (piece.kind !== "directive") {
        expanded.pieces.push(piece as Piece);
        continue;
      }
      const directive = parseDirective(piece);
      if (directive?.name === "Include") include(directive, chain);
      // Only the generator that is being run starts.
      else if (directive && !(directive.name === "EntryPoint" && isGenerator && chain.length > 1)) {
        expanded.directives.push(directive);
      }
    }
  }

  function include({ value, location }: Directive, chain: string[]): void {
    const target = path.resolve(path.dirname(location.file), value);
    let included = files.get(target);
    try {
      files.set(target, (included ??= read(target)));
    } catch (thrown) {
      throw isProblem(thrown) ? thrown.calledFrom(location, "included here") : thrown;
    }
    const { file, text } = included;
    if (chain.includes(file)) {
      const cycle = [...chain.slice(chain.indexOf(file)), file].map((link) => path.basename(link)).join(" -> ");
      throw new Problem("includeCycle", `This include makes a cycle: ${cycle}. Remove one of the includes.`, location);
    }
    if (chain.length > MAX_DEPTH) {
      throw new Problem("tooDeep", `Includes nest more than ${MAX_DEPTH} deep. Flatten them.`, location);
    }
    includedLength += text.length;
    if (includedLength > MAX_INCLUDED_LENGTH || ++includes > MAX_INCLUDES || expanded.pieces.length > MAX_PIECES) {
      const message =
        "The includes add up to more than 64 MiB, 100,000 files or a million tags and texts. Use a loop or a function instead.";
      throw new Problem("fileTooLarge", message, location);
    }
    add(wholeFile(file, text), [...chain, file]);
  }

  add(template, [template.file]);
  return expanded;
}
