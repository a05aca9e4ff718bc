import { newProperty } from "../draft.js";
import type { Property, Routine } from "../model.js";
import type { Conceptual } from "./conceptual.js";
import { attribute, children, documentation, flag, type XmlElement } from "./document.js";
import { describeType, elementType, propertyOf } from "./properties.js";
import { pathOf } from "./storage.js";

const MODES: Record<string, Property["mode"]> = { Out: "out", InOut: "inout" };

export function readFunctionImports(model: Conceptual): Routine[] {
  const { document, declarations } = model;
  const stored = new Map(
    model.storeSchemas.flatMap((schema) =>
      children(schema, "Function").map((each) => [
        `${attribute(schema, "Namespace")}.${attribute(each, "Name")}`,
        each,
      ]),
    ),
  );
  const targets = new Map(
    model
      .mapped("FunctionImportMapping")
      .map((mapping) => [
        attribute(mapping, "FunctionImportName"),
        stored.get(attribute(mapping, "FunctionName") ?? ""),
      ]),
  );
  return model.containers
    .flatMap((container) => children(container, "FunctionImport"))
    .map((element) => {
      const name = document.required(element, "Name");
      const target = targets.get(name);
      return {
        name,
        path: target
          ? pathOf(target, attribute(target, "StoreFunctionName") ?? document.required(target, "Name"))
          : [name],
        kind: flag(element, "IsComposable") ? "function" : "procedure",
        parameters: children(element, "Parameter").map((parameter) => {
          const type = describeType(declarations, parameter, document.required(parameter, "Type"));
          const mode = MODES[attribute(parameter, "Mode") ?? ""] ?? "in";
          return { ...propertyOf(document.required(parameter, "Name"), type, parameter), mode };
        }),
        result: resultOf(model, element, name),
        comment: documentation(element),
      };
    });
}

/** Of several result sets, the first. */
function resultOf({ declarations, hierarchy }: Conceptual, element: XmlElement, name: string): Routine["result"] {
  const reference = attribute(element, "ReturnType") ?? attribute(children(element, "ReturnType")[0], "Type");
  if (reference === undefined) return undefined;
  const many = elementType(reference) !== undefined;
  const described = describeType(declarations, element, elementType(reference) ?? reference);
  const row = hierarchy.get(described.complexType);
  if (!row) return { many, value: newProperty(name, described) };
  return { many, row: row.name, columns: hierarchy.properties(row).map((property) => ({ ...property })) };
}
