import { Problem, type Location } from "../diagnostics/diagnostic.js";
import { suggestion } from "../diagnostics/suggest.js";
import { locationIn } from "../regions/template-text.js";
import { slashReadings } from "../workspace/glob-syntax.js";
import type { Tag } from "./lexer.js";
import { tolerating, type Tolerate } from "./tolerance.js";

/** Each directive's one attribute. */
export const ATTRIBUTES = {
  Import: "Namespace",
  Assembly: "Name",
  Include: "Path",
  Input: "Path",
  Output: "Path",
  EntryPoint: "Statement",
} as const;
const IGNORED = "CodeTemplate";

export interface Directive {
  name: keyof typeof ATTRIBUTES;
  value: string;
  tag: Tag;
  /** The offset of the value in the template. */
  valueStart: number;
  location: Location;
}

/** `undefined` for a directive that is ignored. */
export function parseDirective(tag: Tag, tolerate?: Tolerate): Directive | undefined {
  const { content, template, contentStart } = tag;
  const problem = (message: string, offset: number): Problem =>
    new Problem("badDirective", message, locationIn(template, contentStart + offset));
  const nextText = (from: number): number => content.length - content.slice(from).trimStart().length;

  let position = nextText(0);
  const written = /^\w*/.exec(content.slice(position))?.[0] ?? "";
  if (sameWord(written, IGNORED)) return undefined;
  const names = Object.keys(ATTRIBUTES) as Directive["name"][];
  const name = names.find((candidate) => sameWord(candidate, written));
  if (!name) {
    const hint = suggestion(written, [...names, IGNORED]) || ` The directives are ${names.join(", ")}.`;
    throw problem(`"${written}" is not a directive.${hint}`, position);
  }

  const attribute = ATTRIBUTES[name];
  const usage = `<%@ ${name} ${attribute}="..." %>`;
  let directive: Directive | undefined;
  for (position = nextText(position + written.length); position < content.length;) {
    const match = /^(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/.exec(content.slice(position));
    if (!match) throw problem(`Expected an attribute with a quoted value. Write ${usage}.`, position);
    const [whole, key = ""] = match;
    if (!sameWord(key, attribute))
      throw problem(`${name} has no attribute "${key}". Did you mean "${attribute}"?`, position);
    if (directive) throw problem(`${attribute} is given twice. Write a directive for each.`, position);
    const value = match[2] ?? match[3] ?? "";
    const valueStart = contentStart + position + whole.length - value.length - 1;
    directive = { name, value: withSlashes(name, value), tag, valueStart, location: locationIn(template, tag.start) };
    position = nextText(position + whole.length);
  }
  const requireValue = (): void => {
    if (!directive?.value.trim())
      throw problem(`${name} needs a ${attribute}. Write ${usage}.`, tag.start - contentStart);
    // It would run nothing, and the generator's files would be deleted as no longer produced.
    const [, uncalled] = (name === "EntryPoint" && /^\s*([\p{ID_Continue}$.]+)[\s;]*$/u.exec(directive.value)) || [];
    if (uncalled !== undefined) {
      throw problem(`This statement calls nothing. Write "${uncalled}()".`, directive.valueStart - contentStart);
    }
  };
  // An editor completes a statement that is half written.
  tolerating(name === "EntryPoint" ? tolerate : undefined, requireValue);
  return directive;
}

/** A backslash separates folders on every system. In code it is left alone, and in a glob it may be an escape. */
function withSlashes(name: Directive["name"], value: string): string {
  if (name === "EntryPoint") return value;
  if (name !== "Input") return value.replaceAll("\\", "/");
  return /[*?]/.test(value) ? value : slashReadings(value)[0];
}

function sameWord(first: string, second: string): boolean {
  return first.toLowerCase() === second.toLowerCase();
}
