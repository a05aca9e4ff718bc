import type { Alias, CST, Document, ParsedNode, Scalar, YAMLError, YAMLMap } from "yaml";
import { load } from "../load.js";
import {
  badData,
  badSyntax,
  MAX_DEPTH,
  MAX_EXPANSION,
  repeatedKey,
  tooDeep,
  VALUE_COST,
  type Source,
} from "./source.js";
import { exactInteger, isRecord, setOwn } from "./values.js";
import { bytesOf, dateOf, STANDARD, WHOLE_FLOAT } from "./yaml-tags.js";

type Yaml = typeof import("yaml");
type Pairs = YAMLMap.Parsed["items"];

const TAG_FAULTS = new Set(["TAG_RESOLVE_FAILED", "BAD_COLLECTION_TYPE"]);

/** Any YAML, with each fault at its own position. */
export function parseFullYaml(source: Source): unknown {
  const yaml = load<Yaml>("yaml");
  const documents = parseDocuments(yaml, source);
  for (const { errors, warnings } of documents) {
    // The parser only warns of a tag that it does not know, and drops it: `!Ref x` would read as "x".
    const fault = errors[0] ?? warnings.find((warning) => TAG_FAULTS.has(warning.code));
    if (fault) throw problemOf(source, fault);
  }
  const [first, second] = documents.filter(({ contents }) => contents && contents.range[0] < contents.range[1]);
  if (second) {
    const message = "A second YAML document begins here, and readData reads one. Split the file, or make it a list.";
    throw badData(source, second.range[0], message);
  }
  return new Converter(yaml, source).value(first?.contents ?? null, 0);
}

function parseDocuments(yaml: Yaml, source: Source): Document.Parsed[] {
  // The converter checks keys: the parser's own check takes quadratic time.
  const options = { intAsBigInt: true, uniqueKeys: false, resolveKnownTags: true, customTags: [WHOLE_FLOAT] };
  return [...new yaml.Composer(options).compose(tokens(yaml, source))];
}

/** Bounds nesting before anything recurses: near the end of the stack, V8 can abort where it should throw. */
function* tokens(yaml: Yaml, source: Source): Generator<CST.Token> {
  const parser = new yaml.Parser();
  for (const lexeme of new yaml.Lexer().lex(source.text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(source, parser.offset);
  }
  yield* parser.end();
}

function problemOf(source: Source, { code, message, pos: [start, end] }: YAMLError): Error {
  if (!TAG_FAULTS.has(code)) return badSyntax(source, start, "YAML", message);
  const tag = source.text.slice(start, end);
  const reason = message.startsWith("Unresolved tag") ? "" : ` ${message}.`;
  return badData(
    source,
    start,
    `The YAML tag ${tag} cannot be applied.${reason} Remove it or, if it is text, quote it.`,
  );
}

/**
 * Makes data of the parser's tree. The library's `toJS` bounds aliases by their number, which refuses a long list
 * that shares one default. This bounds the size of the copies.
 */
class Converter {
  readonly #yaml: Yaml;
  readonly #source: Source;
  readonly #anchors = new Map<string, ParsedNode>();
  readonly #targets = new Map<Alias, ParsedNode>();
  #outermostAlias: Alias.Parsed | undefined;
  #expansion = 0;

  constructor(yaml: Yaml, source: Source) {
    this.#yaml = yaml;
    this.#source = source;
  }

  value(node: ParsedNode | null, depth: number): unknown {
    if (node === null) return null;
    if (this.#yaml.isAlias(node)) return this.#copy(node, (target) => this.value(target, depth));
    this.#visit(node);
    if (this.#yaml.isScalar(node)) return scalarValue(this.#source, node);
    if (depth >= MAX_DEPTH) throw tooDeep(this.#source, (this.#outermostAlias ?? node).range[0]);
    if (node.tag === `${STANDARD}set`) return new Set(this.#entries(node.items as Pairs, depth + 1).keys());
    if (node.tag === `${STANDARD}omap`) return this.#entries(node.items as Pairs, depth + 1);
    if (this.#yaml.isMap(node)) return this.#mapping(node.items, depth + 1);
    return node.items.map((item) =>
      // `!!pairs` holds bare pairs.
      this.#yaml.isPair<ParsedNode, ParsedNode>(item) ? this.#mapping([item], depth + 1) : this.value(item, depth + 1),
    );
  }

  /** The keys of a Map or Set need not be text. */
  #entries(pairs: Pairs, depth: number): Map<unknown, unknown> {
    const result = new Map<unknown, unknown>();
    for (const { key, value } of pairs) {
      const name = this.value(key, depth);
      if (result.has(name)) throw repeatedKey(this.#source, key.range[0], String(name));
      result.set(name, this.value(value, depth));
    }
    return result;
  }

  #mapping(pairs: Pairs, depth: number): Record<string, unknown> {
    const result: Record<string, unknown> = {};
    const written = new Set<string>();
    for (const { key, value } of pairs) {
      const name = this.#key(key);
      if (name === "<<" && this.#yaml.isScalar(key) && key.type === "PLAIN") {
        this.#merge(result, this.value(value, depth), key);
        continue;
      }
      if (written.has(name)) throw repeatedKey(this.#source, key.range[0], name);
      written.add(name);
      setOwn(result, name, this.value(value, depth));
    }
    return result;
  }

  #merge(result: Record<string, unknown>, merged: unknown, key: ParsedNode): void {
    for (const mapping of [merged].flat()) {
      if (!isRecord(mapping) || Object.getPrototypeOf(mapping) !== Object.prototype) {
        throw badData(this.#source, key.range[0], "The merge key << takes a mapping or a list of mappings.");
      }
      for (const [name, value] of Object.entries(mapping))
        if (!Object.hasOwn(result, name)) setOwn(result, name, value);
    }
  }

  /** A key as it is written, so that `1.10` and `007` do not become "1.1" and "7". */
  #key(node: ParsedNode): string {
    if (this.#yaml.isAlias(node)) return this.#copy(node, (target) => this.#key(target));
    this.#visit(node);
    if (this.#yaml.isScalar(node)) return node.source;
    const message = "This key is a list or a mapping, and keys must be text. If it is text, such as {{x}}, quote it.";
    throw badData(this.#source, node.range[0], message);
  }

  #copy<Result>(alias: Alias.Parsed, convert: (target: ParsedNode) => Result): Result {
    // An anchor's name can be used again, so an alias keeps the target that it had where it was written.
    const target = this.#targets.get(alias) ?? this.#anchors.get(alias.source);
    const [offset] = alias.range;
    if (!target) {
      const message = `No anchor &${alias.source} comes before this alias. Add one or, if this is text, quote it.`;
      throw badData(this.#source, offset, message);
    }
    if (offset < target.range[1]) {
      throw badData(this.#source, offset, "This alias is inside the value that it names, so the data has no end.");
    }
    this.#targets.set(alias, target);
    const outer = this.#outermostAlias;
    this.#outermostAlias ??= alias;
    const result = convert(target);
    this.#outermostAlias = outer;
    return result;
  }

  #visit(node: ParsedNode): void {
    if (!this.#outermostAlias) {
      if (node.anchor) this.#anchors.set(node.anchor, node);
      return;
    }
    this.#expansion += VALUE_COST + (this.#yaml.isScalar(node) ? node.source.length : 0);
    if (this.#expansion > MAX_EXPANSION) {
      const message = "The aliases of this file expand to too much data. Use fewer aliases inside aliased values.";
      throw badData(this.#source, this.#outermostAlias.range[0], message);
    }
  }
}

function scalarValue(file: Source, node: Scalar.Parsed): unknown {
  const { value, source, tag } = node;
  if (tag === `${STANDARD}timestamp`) return dateOf(file, node);
  if (tag === `${STANDARD}binary`) return bytesOf(file, node);
  if (typeof value === "bigint") return exactInteger(value);
  // Under `%YAML 1.1` there are dates with no tag too. They stay text, as they are in YAML 1.2.
  return value !== null && (typeof value === "object" || typeof value === "symbol") ? source : value;
}
