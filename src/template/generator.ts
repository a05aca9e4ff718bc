import { Problem } from "../diagnostics/diagnostic.js";
import { findRegions, type Region } from "../regions/find.js";
import { wholeFile } from "../regions/template-text.js";
import { lex, type Tag, type Text } from "./lexer.js";
import { mayBeTooLong, outline } from "./limits.js";
import type { Tolerate } from "./tolerance.js";

/** A generator as a template: its plain code is one large tag between regions. `text` has `\n` line ends. */
export function lexGenerator(file: string, text: string, tolerate?: Tolerate): (Text | Tag)[] {
  const regions = generatorRegions(file, text);
  if (mayBeTooLong(text)) outline(regions.map((region) => region.template));

  const template = wholeFile(file, text);
  const code = (start: number, end: number): Tag => {
    return { kind: "code", template, start, content: text.slice(start, end), contentStart: start, indent: "" };
  };
  let position = text.startsWith("#!") ? text.indexOf("\n") + 1 : 0;
  const pieces = regions.flatMap((region) => {
    if (region.writer !== undefined) {
      const message = "A generator is never rewritten, so it cannot hold a library region. Use PRESHARP_TEMPLATE.";
      throw new Problem("misplacedDirective", message, region.location);
    }
    const before = code(position, region.first.start);
    position = (region.block?.end ?? region.last).next;
    return [before, ...lex(region.template, tolerate)];
  });
  return [...pieces, code(position, text.length)];
}

export function generatorRegions(file: string, text: string): Region[] {
  const { regions, diagnostics } = findRegions(file, text);
  const failure = diagnostics.find(({ severity }) => severity === "error");
  if (failure) throw Problem.from(failure);
  return regions;
}
