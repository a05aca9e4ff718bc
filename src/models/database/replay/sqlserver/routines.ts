import { type Catalog, isAt, newTable, refuse, remove, type Routine, type Value } from "../catalog.js";
import { Cursor } from "../cursor.js";
import { columnsOrFault } from "../select.js";
import type { Session } from "../session.js";
import { propertyOf } from "../tables.js";
import { Fault, sameName, type Token } from "../tokens.js";
import { addDefinitions } from "./definitions.js";
import { parseBody } from "./steps.js";
import { describe, readType, scopeOf } from "./types.js";

/** An argument of `EXEC`. */
export interface Argument {
  /** With its `@`. */
  name?: string;
  value: Value;
  /** The variable that receives an output. */
  target?: string;
}

export function createRoutine(cursor: Cursor, catalog: Catalog, kind: Routine["kind"], replaces: boolean): void {
  const name = catalog.nameOf(cursor.path());
  // `AS` may also stand between a parameter and its type.
  const atBody = () => cursor.sees("WITH|FOR|RETURNS") || (cursor.sees("AS") && cursor.peek(-1)?.kind !== "variable");
  const list = cursor.sees("(") ? cursor.group() : new Cursor(cursor.until(atBody));
  const defaults: (Token[] | undefined)[] = [];
  const parameters = list.items().map((item) => {
    const own = item.peek()?.kind === "variable" ? item.next().value.slice(1) : item.fail();
    item.take("AS");
    const { type } = readType(item, catalog);
    item.until("=|OUT|OUTPUT");
    defaults.push(item.take("=") ? item.until("OUT|OUTPUT|READONLY") : undefined);
    const mode = item.take("OUT|OUTPUT") ? ("inout" as const) : ("in" as const);
    return { ...propertyOf({ name: own, type, nullable: true }, describe), mode };
  });
  const result = cursor.take("RETURNS") ? readResult(cursor, catalog, name.name) : undefined;
  cursor.until(() => cursor.sees("AS") && !["EXECUTE", "EXEC"].includes(cursor.key(-1)));
  cursor.take("AS");

  const present = catalog.routines.find((routine) => isAt(routine, name));
  if (present && !replaces) refuse(`"${name.name}" already exists`);
  remove(catalog.routines, present);
  catalog.routines.push({ ...name, kind, parameters, result, defaults, body: cursor.rest() });
}

function readResult(cursor: Cursor, catalog: Catalog, name: string): Routine["result"] {
  if (cursor.peek()?.kind === "variable") cursor.next();
  if (!cursor.take("TABLE"))
    return { many: false, value: propertyOf({ name, ...readType(cursor, catalog), nullable: true }, describe) };
  const table = newTable({ schema: "", name });
  if (cursor.sees("(")) catalog.alter(table, () => addDefinitions(cursor.group().items(), table, catalog));
  else {
    cursor.until("RETURN");
    cursor.expect("RETURN");
    const columns = columnsOrFault(cursor.until(";"), scopeOf(catalog));
    // Rows of unknown shape.
    if (columns instanceof Fault) return { many: true, columns: [] };
    table.columns = columns;
  }
  return { many: true, columns: table.columns.map((column) => propertyOf(column, describe)) };
}

export function readArguments(cursor: Cursor, session: Session): Argument[] {
  return new Cursor(cursor.until("WITH")).items().map((item) => {
    const name = item.key(1) === "=" ? item.next().value : undefined;
    item.take("=");
    const tokens = item.until("OUT|OUTPUT");
    const [first] = tokens;
    // A bare word is a string here.
    const isWord = tokens.length === 1 && (first?.kind === "name" || (first?.kind === "word" && first.key !== "NULL"));
    return {
      name,
      value: isWord ? first.value : session.evaluator.value(tokens),
      target: item.isDone ? undefined : first?.value,
    };
  });
}

/** The argument for each of the parameters, which are named without `@`. */
export function matchArguments(given: Argument[], parameters: string[]): (Argument | undefined)[] {
  return parameters.map(
    (parameter, index) =>
      given.find(({ name }) => sameName(name, `@${parameter}`)) ?? (given[index]?.name ? undefined : given[index]),
  );
}

/** Runs something that has parameters, and hands its outputs back. */
export function withArguments(
  session: Session,
  given: Argument[],
  parameters: { name: string; fallback?: Value }[],
  run: (variables: Map<string, Value>) => Map<string, Value>,
): void {
  const matched = matchArguments(
    given,
    parameters.map(({ name }) => name),
  );
  const keys = parameters.map(({ name }) => `@${name.toLowerCase()}`);
  const after = run(
    new Map(keys.map((key, index) => [key, matched[index] ? matched[index].value : parameters[index]?.fallback])),
  );
  matched.forEach((argument, index) => {
    if (argument?.target) session.set(argument.target, after.get(keys[index] ?? ""));
  });
}

export function callProcedure(routine: Routine, given: Argument[], session: Session): void {
  const parameters = routine.parameters.map(({ name }, index) => {
    const tokens = routine.defaults?.[index];
    return { name, fallback: tokens && session.evaluator.value(tokens) };
  });
  withArguments(session, given, parameters, (variables) =>
    session.call(`the procedure "${routine.name}"`, () => parseBody(routine.body), variables),
  );
}
