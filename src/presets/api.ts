import { suggestion } from "../diagnostics/suggest.js";
import type { ApiOptions } from "../engine/api/preset-types.js";
import { isScriptFile } from "../regions/context.js";
import { realPath } from "../workspace/paths.js";
import { DEPTH, oneOrMore, type Call } from "./call.js";
import { docAbove, tagsOf, type Doc } from "./doc-comment.js";
import { ExportFinder, type Export } from "./exports.js";
import { Inference } from "./inference.js";
import { alignedTable, dedent, fence, inlineCode } from "./markdown.js";
import { callableOf, Signatures, visible } from "./signatures.js";
import { membersOf, startOf, type Declaration } from "./syntax.js";

const LABELS: [label: string, ...tags: string[]][] = [
  ["Returns", "returns", "return"],
  ["Throws", "throws", "exception"],
  ["Default", "default", "defaultValue"],
  ["Since", "since"],
  ["See", "see"],
];

export async function api(call: Call, given: string, options: ApiOptions = {}): Promise<string> {
  const file = call.path(given);
  call.requireOptions(options, { symbol: oneOrMore("the name of an export, or a list of names,"), depth: DEPTH });
  if (!isScriptFile(file)) throw call.wrong(`needs a JavaScript or TypeScript file with its extension, not ${given}.`);
  const finder = new ExportFinder(call);
  const { byName } = finder.exportsOf(file);
  const names = options.symbol === undefined ? [...byName.keys()] : [options.symbol].flat();
  const missing = names.find((name) => !byName.has(name));
  if (missing !== undefined)
    throw call.wrong(`finds no export "${missing}" in ${given}.${suggestion(missing, byName.keys())}`);

  const inference = new Inference();
  const reference = new Reference(finder, new Signatures(inference));
  const write = (): string =>
    names.flatMap((name) => reference.export(name, byName.get(name) as Export, options.depth ?? 3)).join("\n\n");
  // The first writing shows which types the source leaves out.
  write();
  await inference.infer(realPath(file));
  return write();
}

/** Writes the reference as a list of Markdown blocks. */
class Reference {
  readonly #finder: ExportFinder;
  readonly #signatures: Signatures;

  constructor(finder: ExportFinder, signatures: Signatures) {
    this.#finder = finder;
    this.#signatures = signatures;
  }

  /** `within` are the modules of the `export * as name` that lead here. */
  export(title: string, { declarations, namespace }: Export, depth: number, within: string[] = []): string[] {
    if (namespace !== undefined && !within.includes(namespace)) {
      return [...this.#finder.exportsOf(namespace).byName].flatMap(([name, found]) =>
        this.export(`${title}.${name}`, found, depth, [...within, namespace]),
      );
    }
    const [first] = declarations;
    if (!first) return [heading(title, depth)];
    const shown = visible(declarations);
    if (shown.length === 0) return [];
    const exported = title.split(".").at(-1) as string;
    const name = exported === "default" ? first.name : exported;
    const signatureOf = (each: Declaration): string =>
      this.#signatures.of(each, name).replace(/^(function|class) default\b/, "export default $1 ");
    return [
      heading(title === "default" ? name : title, depth),
      ...this.#describe(shown, signatureOf),
      ...shown.flatMap((each) => this.#members(each, title === "default" ? name : title, depth + 1)),
    ];
  }

  /** Overloads with no doc comment of their own share a fence with the one above. */
  #describe(declarations: Declaration[], signatureOf: (declaration: Declaration) => string): string[] {
    const groups: Declaration[][] = [];
    for (const each of declarations) {
      if (groups.length === 0 || !isEmpty(docOf(each))) groups.push([]);
      groups.at(-1)?.push(each);
    }
    return groups.flatMap((group) => {
      const first = group[0] as Declaration;
      const doc = docOf(first);
      return [
        fence(group.map(signatureOf).join("\n"), "ts"),
        ...tagsOf(doc, "deprecated").map(({ text }) => `**Deprecated.** ${text}`.trimEnd()),
        doc.description,
        ...tagsOf(doc, "description", "remarks").map(({ text }) => text),
        this.#parameters(first, doc),
        ...LABELS.flatMap(([label, ...tags]) =>
          tagsOf(doc, ...tags).flatMap(({ type, text }) => {
            const content = `${type && label === "Throws" ? inlineCode(type) : ""} ${text}`.trim();
            return content && `**${label}:** ${content}`;
          }),
        ),
        ...tagsOf(doc, "example").flatMap(({ text }) => ["**Example:**", example(text)]),
      ].filter((block) => block !== "");
    });
  }

  #parameters({ script, node }: Declaration, doc: Doc): string {
    const callable = callableOf(node);
    const tags = new Set(tagsOf(doc, "param", "arg", "argument"));
    const parameters = callable ? this.#signatures.parameters(script, callable) : [];
    const rows = parameters.map(({ name, type, isOptional, initial, start }) => {
      const isPattern = /^[{[]/.test(name);
      const isUnclaimed = (word: string): boolean =>
        !word.includes(".") && !parameters.some((each) => each.name === word);
      const tag = [...tags].find((each) =>
        isPattern ? isUnclaimed(each.name) : each.name === name.replace("...", ""),
      );
      if (tag) tags.delete(tag);
      const text = tag?.text || docAbove(script, start).description;
      const label = (isPattern && tag ? tag.name : name) + (isOptional ? "?" : "");
      return [label, type ?? tag?.type, initial, text];
    });
    // Such as `options.depth`.
    const others = [...tags].map(({ name, type, text }) => [name, type, undefined, text]);
    return detailsTable("Parameter", [...rows, ...others]);
  }

  /** The signature above shows every member. Here are the documented ones. */
  #members(owner: Declaration, title: string, depth: number): string[] {
    const members = visible(membersOf(owner));
    const isMethod = ({ node }: Declaration): boolean =>
      !("kind" in node && (node.kind === "get" || node.kind === "set")) && callableOf(node) !== undefined;
    const rows = members
      .filter((member) => !isMethod(member) && !isEmpty(docOf(member)))
      .map((member) => {
        const doc = docOf(member);
        const warnings = tagsOf(doc, "deprecated").map(({ text }) => `**Deprecated.** ${text}`);
        const label = member.name + ("optional" in member.node && member.node.optional ? "?" : "");
        const initial = tagsOf(doc, "default", "defaultValue")[0]?.text.replace(/^`(.*)`$/, "$1");
        return [label, this.#signatures.typeOf(member), initial, [...warnings, doc.description].join(" ")];
      });
    const methods = members.filter(isMethod);
    const sections = [...new Set(methods.map(({ name }) => name))].flatMap((name) => {
      const overloads = methods.filter((method) => method.name === name);
      if (overloads.every((each) => isEmpty(docOf(each)))) return [];
      const label = name === "constructor" ? `new ${title}` : `${title}.${name}`;
      return [heading(label, depth), ...this.#describe(overloads, (each) => this.#signatures.member(each))];
    });
    return [detailsTable("Member", rows), ...sections].filter((block) => block !== "");
  }
}

function docOf(declaration: Declaration): Doc {
  return docAbove(declaration.script, startOf(declaration));
}

function isEmpty({ description, tags }: Doc): boolean {
  return description === "" && tags.length === 0;
}

function heading(name: string, depth: number): string {
  return `${"#".repeat(Math.min(depth, 6))} ${inlineCode(name)}`;
}

/** Each row holds a name, a type, a default and a description. With no description, the signature says it all. */
function detailsTable(kind: string, rows: (string | undefined)[][]): string {
  if (!rows.some((row) => row[3])) return "";
  const columns = [kind, "Type", "Default", "Description"]
    .map((title, index) => ({ title, index }))
    .filter(({ index }) => rows.some((row) => row[index]));
  const cellsOf = (row: (string | undefined)[]): string[] =>
    columns.map(({ title, index }) => {
      const cell = row[index] ?? "";
      return title === "Description" ? unwrapped(cell) : cell && inlineCode(cell);
    });
  return alignedTable([columns.map(({ title }) => title), ...rows.map(cellsOf)]);
}

/** Keeps only the line ends between paragraphs and list items. */
function unwrapped(text: string): string {
  return text.replace(/(?<!\n)\n(?!\n|\s*[-*] )[ \t]*/g, " ");
}

function example(text: string): string {
  const [, caption, rest = text] = /^\s*<caption>(.*?)<\/caption>(.*)/s.exec(text) ?? [];
  const body = dedent(rest.replace(/^\s*\n/, ""));
  const block = /^\s*(```|~~~)/m.test(body) ? body.trim() : fence(body, "ts");
  return caption ? `${caption}\n\n${block}` : block;
}
