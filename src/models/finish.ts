import { identifier, propertyKey } from "../text/index.js";
import { arrayOf, type Draft } from "./draft.js";
import type { Model, Property, Routine } from "./model.js";
import type { ModelOptions } from "./options.js";
import { overrideTypes } from "./override.js";
import { rename } from "./rename.js";
import { select } from "./select.js";
import { tablesOf } from "./tables.js";

/** The last step of every loader. It takes over the draft. */
export function finish(draft: Draft, options: ModelOptions): Model {
  overrideTypes(draft, options.types ?? {});
  // Before the selection, so that a name may be that of something which is left out.
  const typeNames = rename(draft, options.names ?? {});
  const { source, entities, complexTypes, enums, functions } = select(draft, options);
  const named = new Set([...entities, ...complexTypes].map(({ name }) => name));
  for (const routine of functions) describeResult(routine, named);
  const tables = tablesOf(draft, entities).map((table) => ({ ...table, typeName: typeNames.get(table.name) }));
  const model = { source, entities, complexTypes, enums, functions, tables };
  // Drops absent fields, and leaves no part shared with another.
  return JSON.parse(JSON.stringify(model)) as Model;
}

function describeResult(routine: Routine, named: Set<string>): void {
  const { result } = routine;
  if (!result) return;
  if (result.row !== undefined && !named.has(result.row)) delete result.row;
  const one = result.value?.type ?? (result.row === undefined ? rowType(result.columns ?? []) : identifier(result.row));
  routine.returns = result.many ? arrayOf(one) : one;
}

function rowType(columns: Property[]): string {
  if (columns.length === 0) return "Record<string, unknown>";
  const fields = columns.map(({ name, type, nullable }) => `${propertyKey(name)}: ${type}${nullable ? " | null" : ""}`);
  return `{ ${fields.join("; ")} }`;
}
