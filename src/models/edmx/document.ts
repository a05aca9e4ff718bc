import { decodeXml } from "../../data/xml-encoding.js";
import { VERBATIM } from "../../data/xml-entities.js";
import { parseXml, type XmlElement } from "../../data/xml.js";
import { type Location, Problem } from "../../diagnostics/diagnostic.js";
import { locate } from "../../diagnostics/lines.js";
import { suggestion } from "../../diagnostics/suggest.js";
import { groupBy } from "../draft.js";

export type { XmlElement };

/** An EDMX or CSDL file. Prefixes are ignored, since each version and designer chooses its own. */
export class Document {
  readonly root: XmlElement;
  readonly #locate: (element: XmlElement) => Location;

  constructor(file: string, bytes: Buffer, encoding: string | undefined) {
    this.root = parseXml(file, bytes, encoding);
    this.#locate = (element) => {
      const text = decodeXml(file, bytes, encoding);
      const tags = [...text.matchAll(new RegExp(`${VERBATIM}|<(?![!/])`, "g"))].filter(([tag]) => tag === "<");
      return locate(file, text, tags[inOrder(this.root).indexOf(element)]?.index ?? 0);
    };
  }

  problem(element: XmlElement, message: string): Problem {
    return new Problem("badEdmx", message, this.#locate(element));
  }

  required(element: XmlElement, name: string): string {
    const value = attribute(element, name);
    if (!value) throw this.problem(element, `This ${localName(element.name)} has no ${name}. Add that attribute.`);
    return value;
  }
}

/** The named declarations of some schemas, found by namespace or by alias. */
export class Declarations {
  readonly #document: Document;
  readonly #byName = new Map<string, XmlElement>();
  readonly #names = new Map<XmlElement, string>();
  readonly #schemaOf = new Map<XmlElement, XmlElement>();

  constructor(document: Document, schemas: XmlElement[]) {
    this.#document = document;
    for (const schema of schemas) {
      for (const element of inOrder(schema)) this.#schemaOf.set(element, schema);
      for (const element of children(schema, "EntityType", "ComplexType", "EnumType", "Association")) {
        const name = `${document.required(schema, "Namespace")}.${document.required(element, "Name")}`;
        if (this.#byName.has(name)) throw document.problem(element, `${name} is declared twice. Rename or remove one.`);
        this.#byName.set(name, element);
      }
    }
    for (const [name, namesakes] of groupBy(this.#byName, ([, element]) => document.required(element, "Name"))) {
      for (const [qualified, element] of namesakes) this.#names.set(element, namesakes.length > 1 ? qualified : name);
    }
  }

  all(kind: string): XmlElement[] {
    return [...this.#byName.values()].filter((element) => localName(element.name) === kind);
  }

  /** Its name in the model: qualified only where two namespaces share it. */
  nameOf(element: XmlElement): string {
    return this.#names.get(element) ?? this.#document.required(element, "Name");
  }

  /** What `reference` means where `from` stands. */
  find(from: XmlElement, reference: string, ...kinds: string[]): XmlElement | undefined {
    const schema = this.#schemaOf.get(from);
    const [, qualifier, name] = /^(?:(.*)\.)?(.*)$/s.exec(reference.trim()) ?? [];
    const scopes = schema ? [schema, ...children(schema, "Using")] : [];
    const scope = scopes.find((each) => qualifier === undefined || attribute(each, "Alias") === qualifier);
    const found = this.#byName.get(`${scope ? attribute(scope, "Namespace") : qualifier}.${name}`);
    return found && kinds.includes(localName(found.name)) ? found : undefined;
  }

  resolve(from: XmlElement, reference: string, ...kinds: string[]): XmlElement {
    const found = this.find(from, reference, ...kinds);
    if (found) return found;
    const names = kinds.flatMap((kind) => this.all(kind)).map((element) => this.nameOf(element));
    const advice = suggestion(reference.replace(/.*\./s, ""), names) || " Declare it, or mend the name.";
    throw this.#document.problem(from, `The model has no ${kinds.join(" or ")} "${reference}".${advice}`);
  }
}

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

export function children(element: XmlElement | undefined, ...names: string[]): XmlElement[] {
  return element?.children.filter((each) => names.includes(localName(each.name))) ?? [];
}

/** The elements at the end of a path of names. */
export function below(element: XmlElement | undefined, ...path: string[]): XmlElement[] {
  return path.reduce((level, name) => level.flatMap((each) => children(each, name)), element ? [element] : []);
}

export function attribute(element: XmlElement | undefined, name: string): string | undefined {
  const attributes = element?.attributes ?? {};
  return attributes[name] ?? Object.entries(attributes).find(([key]) => localName(key) === name)?.[1];
}

export function flag(element: XmlElement, name: string): boolean | undefined {
  const value = attribute(element, name);
  return value === undefined ? undefined : /^(true|1)$/i.test(value.trim());
}

export function documentation(element: XmlElement): string | undefined {
  const parts = children(element, "Documentation").flatMap((each) => children(each, "Summary", "LongDescription"));
  return (
    parts
      .map(({ text }) => text.trim())
      .filter(Boolean)
      .join("\n\n") || undefined
  );
}

function inOrder(element: XmlElement): XmlElement[] {
  return [element, ...element.children.flatMap(inOrder)];
}
