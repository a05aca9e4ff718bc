import { type Catalog, columnOf, isAt, named, refuse, type Value } from "../catalog.js";
import { Cursor } from "../cursor.js";
import { isKnown } from "../evaluator.js";
import { fillView } from "../select.js";
import type { Session } from "../session.js";
import { Fault, sameName } from "../tokens.js";
import { findConstraint } from "./definitions.js";
import { pathIn, tokenize } from "./lexer.js";
import { type Argument, callProcedure, matchArguments, readArguments, withArguments } from "./routines.js";
import { indexesOf, mirrorHistory } from "./tables.js";
import { readType, scopeOf } from "./types.js";

/** The system procedures that change a schema in ways that are not followed. The others leave it alone. */
const UNFOLLOWED = /^sp_(changeobjectowner|(un)?bindefault|sqlexec|prepexec|execute)$/;

/** What follows `EXEC`. */
export function execute(cursor: Cursor, session: Session): void {
  const { catalog, evaluator } = session;
  if (cursor.sees("AS")) return;
  if (cursor.sees("(")) return void session.execute(evaluator.value(cursor.group().tokens));
  if (cursor.key(1) === "=") {
    // The scripts are taken to succeed.
    session.set(cursor.next().value, 0);
    cursor.next();
  }
  const path = cursor.peek()?.kind === "variable" ? pathIn(known(evaluator.value([cursor.next()]))) : cursor.path();
  const given = readArguments(cursor, session);
  const name = catalog.nameOf(path);
  const routine = catalog.routines.find((item) => isAt(item, name));
  if (routine) return callProcedure(routine, given, session);

  const system = name.name.toLowerCase();
  const values = (parameters: string) =>
    matchArguments(given, parameters.split(" ")).map((argument) => (argument ? argument.value : null));
  if (system === "sp_executesql") return executeSql(given, session);
  catalog.version++;
  if (system === "sp_rename") rename(catalog, values("objname newname objtype").map(known));
  else if (/^sp_(add|update|drop)extendedproperty$/.test(system)) {
    const levels = "level0type level0name level1type level1name level2type level2name";
    const [property, ...rest] = values(system.includes("drop") ? `name ${levels}` : `name value ${levels}`);
    if (property === "MS_Description") comment(catalog, system.includes("drop") ? [null, ...rest] : rest);
  } else if (system === "sp_refreshview" || system === "sp_refreshsqlmodule") {
    const view = catalog.find(catalog.nameOf(pathIn(known(given[0]?.value))));
    if (view) fillView(view, scopeOf(catalog, view.schema));
  } else if (system === "sp_addtype") {
    const [alias = "", type = "", nulls] = values("typename phystype nulltype").map(known);
    const column = {
      ...readType(new Cursor([...tokenize(type)].flat()), catalog),
      nullable: !/^no/i.test(nulls ?? ""),
    };
    catalog.others.push({ kind: "TYPE", ...catalog.nameOf([alias]), column });
  } else if (UNFOLLOWED.test(system) || (system.startsWith("sp_msforeach") && given.some(mayDefine))) {
    throw new Fault(`only a server can tell what ${name.name} does`);
  } else if (!/^(sp|xp)_/.test(system)) refuse(`there is no procedure "${name.name}"`);
  for (const { target } of given) if (target) session.set(target, undefined);
}

function known(value: Value): string {
  if (!isKnown(value)) throw new Fault("only a server can tell what it names. Write that out, or load a dump");
  return String(value ?? "");
}

function mayDefine({ value }: Argument): boolean {
  return /\b(create|drop|add|column|sp_rename|into)\b/i.test(known(value));
}

function executeSql([sql, declarations, ...given]: Argument[], session: Session): void {
  const list = new Cursor([...tokenize(String(declarations?.value ?? ""))].flat());
  const parameters = list.items().map((item) => ({ name: item.next().value.slice(1) }));
  withArguments(session, given, parameters, (variables) => session.execute(sql?.value, variables));
}

/** The new name is taken as it is, with any brackets, as the server takes it. */
function rename(catalog: Catalog, [old = "", name = "", stated = ""]: string[]): void {
  const [path, kind] = [pathIn(old), stated.toUpperCase()];
  if (kind === "DATABASE" || kind === "STATISTICS") return;
  const [whole, last] = [catalog.nameOf(path), path.at(-1) ?? ""];
  const owner = path.length > 1 ? catalog.find(catalog.nameOf(path.slice(0, -1))) : undefined;
  if (kind !== "COLUMN" && kind !== "INDEX") {
    const table = catalog.find(whole);
    if (table) return catalog.rename(table, { schema: table.schema, name });
    const tables = owner ? [owner] : catalog.tables.filter(({ schema }) => schema === whole.schema);
    const item =
      [...catalog.routines, ...catalog.others].find((other) => isAt(other, whole)) ??
      named(
        tables.flatMap(({ constraints }) => constraints),
        last,
      ) ??
      tables
        .filter((each) => last.startsWith(each.name.slice(0, 8), 4))
        .flatMap((each) => findConstraint(each, last) ?? [])[0];
    if (item && !(owner && named(owner.columns, last))) return void (item.name = name);
  }
  if (!owner) refuse(`there is nothing named "${old}"`);
  if (kind === "INDEX") {
    (named(indexesOf(owner), last) ?? findConstraint(owner, last) ?? refuse(`there is no index "${old}"`)).name = name;
  } else {
    catalog.alter(owner, () => catalog.renameColumns(owner, new Map([[columnOf(owner, last), name]])));
    mirrorHistory(owner);
  }
}

function comment(catalog: Catalog, [text, , schema, , name, partKind, part]: Value[]): void {
  if (typeof schema !== "string" || typeof name !== "string") return;
  const at = catalog.nameOf([schema, name]);
  const [table, routine] = [catalog.find(at), catalog.routines.find((item) => isAt(item, at))];
  const column = sameName(String(partKind), "column") ? named(table?.columns ?? [], String(part)) : undefined;
  const item = partKind ? column : (table ?? routine);
  if (item) item.comment = typeof text === "string" && isKnown(text) ? text : undefined;
}
