import { identifier } from "../../text/index.js";
import { arrayOf, newProperty } from "../draft.js";
import type { Property } from "../model.js";
import { attribute, type Declarations, documentation, flag, localName, type XmlElement } from "./document.js";

/** What `tedious`, the SQL Server driver, returns. */
const PRIMITIVES: [RegExp, string][] = [
  [/^(String|Guid|Int64)$/, "string"],
  [/^(S?Byte|Int16|Int32|Single|Float|Double|Decimal)$/, "number"],
  [/^Boolean$/, "boolean"],
  [/^(DateTime|DateTimeOffset|Time)$/, "Date"],
  [/^(Binary|Stream)$/, "Uint8Array"],
  [/^(Geography\w*|Geometry\w*|HierarchyId)$/, "unknown"],
];

type Described = Pick<Property, "type" | "sourceType" | "enum" | "complexType" | "uses">;

/** `Collection(Int32)` gives `Int32`. */
export function elementType(reference: string): string | undefined {
  return /^Collection\((.*)\)$/s.exec(reference.trim())?.[1];
}

export function describeType(declarations: Declarations, from: XmlElement, reference: string): Described {
  const element = elementType(reference);
  if (element !== undefined) {
    const { type, sourceType, uses } = describeType(declarations, from, element);
    return { type: arrayOf(type), sourceType: `Collection(${sourceType})`, uses };
  }
  const plain = reference.replace(/^Edm\./, "");
  const primitive = PRIMITIVES.find(([names]) => names.test(plain))?.[1];
  if (primitive) return { type: primitive, sourceType: plain };

  const declaration = declarations.resolve(from, reference, "ComplexType", "EnumType", "EntityType");
  const name = declarations.nameOf(declaration);
  const field = localName(declaration.name) === "EnumType" ? "enum" : "complexType";
  return { type: identifier(name), sourceType: name, [field]: name, uses: [name] };
}

/** A `Property` or a `Parameter`, with its facets. */
export function propertyOf(name: string, described: Described, element: XmlElement): Property {
  const size = (facet: string) =>
    /^\d+$/.test(attribute(element, facet) ?? "") ? Number(attribute(element, facet)) : undefined;
  const value = attribute(element, "DefaultValue");
  const isBare = ["number", "boolean"].includes(described.type) || described.enum !== undefined;
  return newProperty(name, {
    ...described,
    nullable: flag(element, "Nullable") ?? true,
    ...generationOf(element),
    default: value === undefined || isBare ? value : `'${value.replaceAll("'", "''")}'`,
    maxLength: size("MaxLength"),
    precision: size("Precision"),
    scale: size("Scale"),
    fixedLength: flag(element, "FixedLength"),
    unicode: flag(element, "Unicode"),
    concurrencyToken: attribute(element, "ConcurrencyMode") === "Fixed" || undefined,
    comment: documentation(element),
  });
}

export function generationOf(element: XmlElement): Partial<Property> {
  const pattern = attribute(element, "StoreGeneratedPattern");
  return pattern === "Identity" || pattern === "Computed" ? { generated: true, readonly: pattern === "Computed" } : {};
}
