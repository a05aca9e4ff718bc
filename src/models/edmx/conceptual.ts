import { Hierarchy } from "../draft.js";
import type { Entity } from "../model.js";
import { below, children, Declarations, type Document, localName, type XmlElement } from "./document.js";
import { readTypes } from "./types.js";

/** The conceptual model of a document, and the parts that say where it is stored. Bare CSDL has none of those. */
export class Conceptual {
  readonly document: Document;
  readonly declarations: Declarations;
  readonly containers: XmlElement[];
  readonly storeSchemas: XmlElement[];
  readonly mappings: XmlElement[];
  readonly entities: Entity[];
  readonly complexTypes: Entity[];
  readonly hierarchy: Hierarchy;
  readonly #types: Map<XmlElement, Entity>;

  constructor(document: Document) {
    const schemas = schemasOf(document);
    this.document = document;
    this.declarations = new Declarations(document, schemas);
    this.containers = schemas.flatMap((schema) => children(schema, "EntityContainer"));
    this.storeSchemas = below(document.root, "Runtime", "StorageModels", "Schema");
    this.mappings = below(document.root, "Runtime", "Mappings", "Mapping", "EntityContainerMapping");
    this.#types = readTypes(document, this.declarations);
    this.entities = this.declarations.all("EntityType").map((element) => this.typeOf(element));
    this.complexTypes = this.declarations.all("ComplexType").map((element) => this.typeOf(element));
    this.hierarchy = new Hierarchy(this);
  }

  typeOf(declaration: XmlElement): Entity {
    return this.#types.get(declaration) as Entity;
  }

  /** The entity that `reference` names where `from` stands. */
  entity(from: XmlElement, reference: string): Entity {
    return this.typeOf(this.declarations.resolve(from, reference, "EntityType"));
  }

  mapped(kind: string): XmlElement[] {
    return this.mappings.flatMap((mapping) => children(mapping, kind));
  }
}

function schemasOf(document: Document): XmlElement[] {
  const { root } = document;
  if (Number.parseInt(root.attributes["Version"] ?? "") >= 4) {
    throw document.problem(root, "This is OData 4 metadata. loadEdmx reads EDMX 1 to 3 and their CSDL.");
  }
  // Only a storage model names a provider.
  const schemas =
    localName(root.name) === "Schema" && root.attributes["Provider"] === undefined
      ? [root]
      : [...below(root, "Runtime", "ConceptualModels", "Schema"), ...below(root, "DataServices", "Schema")];
  if (schemas.length > 0) return schemas;
  throw document.problem(root, "This document holds no conceptual model. Give loadEdmx an .edmx or a .csdl file.");
}
