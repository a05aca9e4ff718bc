import { closesFence, fenceOpenedBy } from "../regions/context.js";
import { inlineCode } from "./markdown.js";
import { docCommentAbove, type Script } from "./syntax.js";

export interface Tag {
  tag: string;
  /** Of a parameter. */
  name: string;
  /** What stands in braces. */
  type: string;
  text: string;
}

export interface Doc {
  description: string;
  tags: Tag[];
}

const NAMED = /^(param|arg|argument)$/;
const TYPED = /^(param|arg|argument|returns?|throws|exception)$/;
const LINK = /\{@link(?:code|plain)?\s+([^\s|}]+)[\s|]*([^}]*)\}/g;

/** The doc comment above a place, with its text as Markdown. */
export function docAbove(script: Script, start: number): Doc {
  const comment = docCommentAbove(script, start);
  if (!comment) return { description: "", tags: [] };
  const [description = "", ...tags] = sectionsOf(comment.value.slice(1));
  return { description: prose(description), tags: tags.map(readTag) };
}

/** The description, then each tag. In a code fence, a line that begins with `@` is a decorator. */
function sectionsOf(comment: string): string[] {
  const sections = [""];
  let fence: string | undefined;
  for (const [index, raw] of comment.split("\n").entries()) {
    const line = (index === 0 ? raw.trimStart() : raw.replace(/^\s*\* ?/, "")).trimEnd();
    const trimmed = line.trimStart();
    if (fence === undefined && /^@[a-z]/.test(trimmed)) sections.push(trimmed);
    else sections.push(`${sections.pop()}\n${line}`);
    if (fence === undefined) fence = fenceOpenedBy(trimmed);
    else if (closesFence(trimmed, fence)) fence = undefined;
  }
  return sections;
}

/** `@tag {type} name - text`, where only a parameter has a name: `size`, `[size]` or `[size=1]`. */
function readTag(section: string): Tag {
  const [, tag = "", content = ""] = /^@(\w+)[ \t]*(.*)/s.exec(section) ?? [];
  if (tag === "example") return { tag, name: "", type: "", text: content.trimEnd() };
  const typeLength = TYPED.test(tag) && /^\{(?!@)/.test(content) ? lengthOfGroup(content, "{", "}") : 0;
  const rest = content.slice(typeLength).trimStart();
  const word = rest.startsWith("[") ? rest.slice(0, lengthOfGroup(rest, "[", "]")) : /^\S*/.exec(rest)?.[0];
  const name = NAMED.test(tag) ? (word ?? "") : "";
  return {
    tag,
    name: name.replace(/^\[([^=]*?)\s*(=.*)?\]$/s, "$1"),
    type: content.slice(0, typeLength).slice(1, -1),
    text: prose(rest.slice(name.length)).replace(/^- (?!.*\n- )/s, ""),
  };
}

/** How far the bracket that opens a text reaches, or 0 where it is never closed. */
function lengthOfGroup(text: string, opener: string, closer: string): number {
  for (let index = 0, depth = 0; index < text.length; index++) {
    if (text[index] === opener) depth++;
    else if (text[index] === closer && --depth === 0) return index + 1;
  }
  return 0;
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
