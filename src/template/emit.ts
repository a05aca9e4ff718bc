import { outermost, tokensOf } from "../script/scanner.js";
import type { Directive } from "./directives.js";
import type { Expanded } from "./expand.js";
import type { Tag } from "./lexer.js";
import { Program } from "./program.js";
import { ImportRewriter, markThrows, type Rewrite } from "./rewrites.js";
import { beginsStatement, expressionOf, requireBraces } from "./statements.js";
import { tolerating } from "./tolerance.js";

/** The name under which emitted code finds its `Runtime`. */
export const RUNTIME = "__presharp";

export interface Runtime {
  text(text: string): void;
  textAt(index: number): void;
  value(value: unknown, indent?: string): void;
  /** Notes where a value is thrown, by assigning it to the result. */
  throwing(): { value?: unknown };
}

/**
 * Makes the body of a module that writes the template's output. `entryPoint` is run at its end. With `texts`, the text
 * goes there and not into the code, so that no compiler has to read it.
 */
export function emit(
  { file, firstLine, pieces, tolerate }: Expanded,
  entryPoint?: Directive,
  texts?: string[],
): Program {
  const program = new Program(file, pieces, firstLine);
  const imports = new ImportRewriter(file);

  for (const piece of pieces) {
    const { template, start } = piece;
    if (piece.kind === "text") {
      const call = texts ? `textAt(${texts.push(piece.text) - 1})` : `text(${stringLiteral(piece.text)})`;
      program.add(`;${RUNTIME}.${call};\n`, template, start);
      continue;
    }
    const tokens = tokensOf(piece.content);
    const rewrites = [
      ...(piece.content.includes("import") ? imports.rewrite(template.file, tokens) : []),
      ...(piece.content.includes("throw") ? markThrows(tokens, `${RUNTIME}.throwing().value`) : []),
    ].sort((first, second) => first.start - second.start);

    if (piece.kind === "value") {
      const expression = tolerating(tolerate, () => expressionOf(piece, tokens)) ?? "";
      // An editor's cursor may stand in the white space after it.
      const space = tolerate ? (/^\s*/.exec(piece.content.slice(expression.length))?.[0] ?? "") : "";
      program.add(`;${RUNTIME}.value((`, template, start);
      copyRewritten(program, piece, expression + space, rewrites);
      program.add(")", template, piece.contentStart + piece.content.length);
      program.add(`${piece.indent && `, ${stringLiteral(piece.indent)}`});\n`, template, start);
    } else {
      tolerating(tolerate, () => requireBraces(piece, tokens));
      if (beginsStatement(tokens)) program.add(";", template, start);
      copyRewritten(program, piece, piece.content, rewrites);
      program.add("\n", template, piece.contentStart + piece.content.length);
    }
  }
  program.origins = imports.origins;
  if (entryPoint) emitEntryPoint(program, entryPoint);
  return program;
}

/** U+2028 and U+2029 are escaped because some tools count them as line ends. */
export function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
}

function copyRewritten(program: Program, { template, contentStart }: Tag, code: string, rewrites: Rewrite[]): void {
  let position = 0;
  for (const { start, end, text } of rewrites) {
    program.copy(code.slice(position, start), template, contentStart + position);
    program.add(text, template, contentStart + start);
    position = end;
  }
  program.copy(code.slice(position), template, contentStart + position);
}

/** Each call is awaited, so that `main()` may be async. */
function emitEntryPoint(program: Program, { value, valueStart, tag }: Directive): void {
  const tokens = outermost(tokensOf(value));
  const calls = tokens.filter(
    ({ start }, index) =>
      (tokens[index - 1]?.text ?? ";") === ";" &&
      /^(?!(?:if|for|while|switch|await|return|throw)\b)[\w$]+\s*[(.]/.test(value.slice(start)),
  );
  program.add(";", tag.template, tag.start);
  const awaits = calls.map(({ start }) => ({ start, end: start, text: "await " }));
  copyRewritten(program, { ...tag, contentStart: valueStart }, value, awaits);
}
