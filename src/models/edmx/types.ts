import { newEntity } from "../draft.js";
import type { Entity, Enum } from "../model.js";
import {
  attribute,
  below,
  children,
  type Declarations,
  type Document,
  documentation,
  flag,
  localName,
  type XmlElement,
} from "./document.js";
import { describeType, propertyOf } from "./properties.js";

/** Reads every entity type and complex type, in declared order. */
export function readTypes(document: Document, declarations: Declarations): Map<XmlElement, Entity> {
  const done = new Map<XmlElement, Entity>();
  const started = new Set<XmlElement>();

  function read(element: XmlElement): Entity {
    const name = declarations.nameOf(element);
    const known = done.get(element);
    if (known) return known;
    if (started.has(element))
      throw document.problem(element, `${name} derives from or contains itself. Break that cycle.`);
    started.add(element);

    const baseName = attribute(element, "BaseType");
    const base = baseName ? read(declarations.resolve(element, baseName, localName(element.name))) : undefined;
    const members = new Set<string>();
    for (const member of children(element, "Property", "NavigationProperty")) {
      const own = document.required(member, "Name");
      if (members.has(own)) throw document.problem(member, `${name} has two members named "${own}". Rename one.`);
      members.add(own);
    }
    const properties = children(element, "Property").map((property) => {
      const type = document.required(property, "Type");
      const contained = declarations.find(property, type, "ComplexType", "EntityType");
      if (contained) read(contained);
      return propertyOf(document.required(property, "Name"), describeType(declarations, property, type), property);
    });
    const keys = below(element, "Key", "PropertyRef").map((reference) => {
      const key = properties.find((property) => property.name === document.required(reference, "Name"));
      if (!key) throw document.problem(reference, `This key names no property of ${name}. Mend the name.`);
      key.nullable = false;
      return key.name;
    });
    const entity = newEntity(name, {
      base: base?.name,
      abstract: flag(element, "Abstract") ?? false,
      keys: base?.keys ?? keys,
      comment: documentation(element),
      properties,
    });
    done.set(element, entity);
    return entity;
  }
  const elements = [...declarations.all("EntityType"), ...declarations.all("ComplexType")];
  return new Map(elements.map((element) => [element, read(element)]));
}

export function readEnums(document: Document, declarations: Declarations): Enum[] {
  return declarations.all("EnumType").map((element) => {
    let next = 0n;
    const members = children(element, "Member").map((member) => {
      const written = attribute(member, "Value")?.trim() ?? String(next);
      if (!/^[+-]?\d+$/.test(written)) throw document.problem(member, `The value "${written}" must be an integer.`);
      next = BigInt(written) + 1n;
      const value = Number.isSafeInteger(Number(written)) ? Number(written) : written;
      return { name: document.required(member, "Name"), value, comment: documentation(member) };
    });
    return {
      name: declarations.nameOf(element),
      members,
      flags: flag(element, "IsFlags") || undefined,
      sourceType: (attribute(element, "UnderlyingType") ?? "Int32").replace(/^Edm\./, ""),
      comment: documentation(element),
    };
  });
}
