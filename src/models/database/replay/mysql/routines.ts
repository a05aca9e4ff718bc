import { newProperty } from "../../../draft.js";
import type { Property } from "../../../model.js";
import { describeType } from "../../mysql-types.js";
import { type Catalog, isAt, type Name, refuse, remove, type Routine, type Value } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import type { Session } from "../session.js";
import type { MysqlCatalog } from "./databases.js";
import { parseBody } from "./steps.js";
import { readType } from "./types.js";

export function findRoutine(catalog: Catalog, kind: string, name: Name): Routine | undefined {
  return catalog.routines.find((routine) => routine.kind === kind.toLowerCase() && isAt(routine, name));
}

export function createRoutine(cursor: Cursor, catalog: MysqlCatalog, kind: string, replaces: boolean): void {
  const isOptional = cursor.take("IF NOT EXISTS");
  const name = catalog.resolve(cursor.path());
  // A function from a shared library has no signature.
  if (cursor.sees("RETURNS")) return;
  const parameters = cursor
    .group()
    .items()
    .map((item) => {
      const mode = (item.take("IN|OUT|INOUT") ?? "in").toLowerCase() as Property["mode"];
      return newProperty(item.name(), { ...describeType(readType(item).type), mode });
    });
  const value =
    cursor.take("RETURNS") && newProperty(name.name, { ...describeType(readType(cursor).type), mode: undefined });
  const outputs = parameters.filter(({ mode }) => mode !== "in").map((output) => ({ ...output, mode: undefined }));
  const comment = readCharacteristics(cursor);

  const present = findRoutine(catalog, kind, name);
  if (present && isOptional) return;
  if (present && !replaces) refuse(`"${name.name}" already exists`);
  remove(catalog.routines, present);
  catalog.routines.push({
    ...name,
    kind: value ? "function" : "procedure",
    parameters,
    result: value ? { many: false, value } : outputs.length > 0 ? { many: false, columns: outputs } : undefined,
    comment,
    body: cursor.rest(),
  });
}

/** Gives the comment among them. */
export function readCharacteristics(cursor: Cursor): string | undefined {
  const others = [
    "LANGUAGE|CONTAINS|NO SQL",
    "NOT DETERMINISTIC",
    "DETERMINISTIC",
    "READS|MODIFIES SQL DATA",
    "SQL SECURITY DEFINER|INVOKER",
  ];
  let comment: string | undefined;
  for (;;) {
    if (cursor.take("COMMENT")) comment = cursor.string() || undefined;
    else if (!cursor.take(...others)) return comment;
  }
}

export function callProcedure(cursor: Cursor, session: Session): void {
  const name = session.catalog.nameOf(cursor.path());
  if (name.schema === "mysql" || name.schema === "sys") return;
  const routine = findRoutine(session.catalog, "procedure", name) ?? refuse(`there is no procedure "${name.name}"`);
  const given = cursor.sees("(") ? cursor.group().items() : [];
  const variables = new Map<string, Value>(
    routine.parameters.map((parameter, index) => [
      parameter.name.toLowerCase(),
      parameter.mode === "out" ? null : session.evaluator.value(given[index]?.tokens ?? []),
    ]),
  );
  const after = session.call(`the procedure "${routine.name}"`, () => parseBody(routine.body, true), variables);
  routine.parameters.forEach(({ name: own, mode }, index) => {
    if (mode !== "in") session.set(given[index]?.peek()?.value ?? "", after.get(own.toLowerCase()));
  });
}
