import { load } from "../load.js";
import { inlineCode } from "./markdown.js";
import { docCommentAbove, type Script } from "./syntax.js";

export interface Tag {
  tag: string;
  /** Of a `@param` or a `@property`. */
  name: string;
  /** What stands in braces. */
  type: string;
  text: string;
}

export interface Doc {
  description: string;
  tags: Tag[];
}

const LINK = /\{@link(?:code|plain)?\s+([^\s|}]+)[\s|]*([^}]*)\}/g;

/** The doc comment above a place, with its text as Markdown. */
export function docAbove(script: Script, start: number): Doc {
  const comment = docCommentAbove(script, start);
  if (!comment) return { description: "", tags: [] };
  const { parse, tokenizers } = load<typeof import("comment-parser")>("comment-parser");
  const [type, name] = [tokenizers.type("compact"), tokenizers.name()];
  // By default, the first word after any tag would be taken for a name, and a leading `{@link}` for a type.
  const [block] = parse(`/*${comment.value}*/`, {
    spacing: "preserve",
    tokenizers: [
      tokenizers.tag(),
      (spec) => (spec.tag === "example" || spec.source[0]?.tokens.description.startsWith("{@") ? spec : type(spec)),
      (spec) => (/^(param|arg|argument|prop|property|template|typeParam)$/.test(spec.tag) ? name(spec) : spec),
      tokenizers.description("preserve"),
    ],
  });
  const tags = (block?.tags ?? []).map((spec) => ({
    tag: spec.tag,
    name: spec.name,
    type: spec.type,
    text: spec.tag === "example" ? spec.description.trimEnd() : prose(spec.description).replace(/^- (?!.*\n- )/s, ""),
  }));
  return { description: prose(block?.description ?? ""), tags };
}

export function tagsOf({ tags }: Doc, ...names: string[]): Tag[] {
  return tags.filter(({ tag }) => names.includes(tag));
}

function prose(text: string): string {
  return text.trim().replace(LINK, (_link, target: string, label: string) => {
    if (/^https?:/.test(target)) return label ? `[${label.trim()}](${target})` : `<${target}>`;
    return label.trim() || inlineCode(target);
  });
}
