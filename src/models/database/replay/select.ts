import { type Column, named, type Table } from "./catalog.js";
import { Cursor } from "./cursor.js";
import { Fault, isName, sameName, sourceOf, type Token, wordsOf } from "./tokens.js";

export interface SelectScope {
  /** Nothing for a table that the scripts did not make. */
  columnsOf(path: string[]): Column[] | undefined;
  /** The type of a call, where its name or its arguments state it. */
  callType(name: string, values: Cursor, types: () => string[]): Omit<Column, "name"> | undefined;
  /** T-SQL has `name = expression`. */
  namesFirst?: boolean;
}

interface Source {
  name: string;
  columns: Column[] | undefined;
  isOuter: boolean;
}

const SETS = "UNION|EXCEPT|INTERSECT";
const CLAUSES = "WHERE|GROUP|HAVING|ORDER|LIMIT|WINDOW|OPTION|FOR";
const JOINS = ",|JOIN|STRAIGHT_JOIN|INNER|CROSS|LEFT|RIGHT|FULL|OUTER|NATURAL|APPLY|PIVOT|UNPIVOT";
const NO_ALIAS = wordsOf("ON USING WITH USE FORCE IGNORE");
/** A name after one of these is an operand, and no alias. */
const OPERATORS = wordsOf(
  "AND OR XOR NOT IS LIKE REGEXP RLIKE DIV MOD COLLATE BINARY BETWEEN ESCAPE INTERVAL ZONE OVER",
);
const VALUES = wordsOf("NULL TRUE FALSE END");

/** The columns that a query gives. Of expressions, only some calls get a type. */
export function selectedColumns(query: Token[], outer: SelectScope): Column[] {
  const cursor = new Cursor(query);
  const scope = cursor.take("WITH") ? withCommonTables(cursor, outer) : outer;
  const parts: Column[][] = [];
  do {
    const part = new Cursor(cursor.until(SETS));
    parts.push(part.sees("(") ? selectedColumns(part.group().tokens, scope) : readSelect(part, scope));
  } while (cursor.take(`${SETS} ALL|DISTINCT`, SETS));
  const [first = [], ...rest] = parts;
  if (rest.length === 0) return first;
  return first.map(({ name, type }, index) => ({
    name,
    type: rest.every((part) => part[index]?.type === type) ? type : "",
    nullable: parts.some((part) => part[index]?.nullable ?? true),
  }));
}

/** For a view, which is an error only if it lasts and is wanted. `names` are those that it declares. */
export function columnsOrFault(query: Token[], scope: SelectScope, names?: string[]): Column[] | Fault {
  try {
    return selectedColumns(query, scope).map((column, index) => ({ ...column, name: names?.[index] ?? column.name }));
  } catch (thrown) {
    if (thrown instanceof Fault) return thrown;
    throw thrown;
  }
}

export function fillView(table: Table, scope: SelectScope): void {
  if (!table.view) return;
  const columns = columnsOrFault(table.view.query, scope, table.view.names);
  table.columns = columns instanceof Fault ? [] : columns;
  table.unreadable = columns instanceof Fault ? `${columns.message} (${table.view.place})` : undefined;
}

function withCommonTables(cursor: Cursor, outer: SelectScope): SelectScope {
  const tables = new Map<string, Column[] | undefined>();
  const scope: SelectScope = {
    ...outer,
    columnsOf: (path) => tables.get(path.join(".").toLowerCase()) ?? outer.columnsOf(path),
  };
  cursor.take("RECURSIVE");
  do {
    const name = cursor.name().toLowerCase();
    const names = cursor.sees("(") ? cursor.names() : undefined;
    cursor.expect("AS");
    tables.set(name, derived(cursor.group(), scope, names));
  } while (cursor.take(","));
  return scope;
}

/** What is wrong with an inner query matters only if its columns are asked for with `*`. */
function derived(query: Cursor, scope: SelectScope, names: string[] | undefined): Column[] | undefined {
  const columns = columnsOrFault(query.tokens, scope, names);
  return columns instanceof Fault ? names?.map((name) => ({ name, type: "", nullable: true })) : columns;
}

function readSelect(cursor: Cursor, scope: SelectScope): Column[] {
  cursor.expect("SELECT");
  while (cursor.take("ALL|DISTINCT|DISTINCTROW|STRAIGHT_JOIN|SQL_NO_CACHE|SQL_CACHE"));
  if (scope.namesFirst && cursor.take("TOP")) cursor.skip();
  while (cursor.take("PERCENT", "WITH TIES"));
  const items = new Cursor(cursor.until(`FROM|INTO|${CLAUSES}`)).items();
  cursor.until(`FROM|${CLAUSES}`);
  const from = cursor.take("FROM") ? cursor.until(() => cursor.sees(CLAUSES) && cursor.key(1) !== "SYSTEM_TIME") : [];
  const sources = readSources(new Cursor(from), scope);
  const isRolledUp = cursor.rest().some(({ key }) => ["ROLLUP", "CUBE", "GROUPING"].includes(key));
  const merges = from.some(({ key }) => ["USING", "NATURAL", "PIVOT", "UNPIVOT"].includes(key));

  return items
    .flatMap(({ tokens }) => {
      if (tokens.at(-1)?.key !== "*") return readItem(tokens, sources, scope);
      const owner = tokens.at(-3)?.value;
      const chosen = sources.filter(({ name }) => owner === undefined || sameName(name, owner));
      if (chosen.length === 0 || chosen.some(({ columns }) => !columns) || (merges && owner === undefined)) {
        throw new Fault(`the columns of ${sourceOf(tokens)} cannot be told without a server`, tokens[0]?.offset);
      }
      return chosen.flatMap((source) => source.columns?.map((column) => seenThrough(source, column)) ?? []);
    })
    .map((column) => (isRolledUp ? { ...column, nullable: true } : column));
}

function seenThrough({ isOuter }: Source, column: Column): Column {
  return { ...column, nullable: column.nullable || isOuter };
}

function readSources(cursor: Cursor, scope: SelectScope): Source[] {
  const sources: Source[] = [];
  // LEFT and RIGHT are functions too.
  const atJoin = () => cursor.sees(JOINS) && !cursor.sees("LEFT|RIGHT (");
  while (!cursor.isDone) {
    const words: string[] = [];
    while (atJoin()) words.push(cursor.next().key);
    const added = readSource(new Cursor(cursor.until(atJoin)), scope);
    const isOuter = words.includes("LEFT") || words.includes("FULL") || words[0] === "OUTER";
    if (words.includes("RIGHT") || words.includes("FULL")) for (const source of sources) source.isOuter = true;
    sources.push(...added.map((source) => ({ ...source, isOuter: source.isOuter || isOuter })));
  }
  return sources;
}

function readSource(cursor: Cursor, scope: SelectScope): Source[] {
  cursor.take("LATERAL");
  const path = cursor.sees("(") ? undefined : cursor.path();
  const inner = cursor.sees("(") ? cursor.group() : undefined;
  const first = inner?.tokens.find(({ key }) => key !== "(")?.key ?? "";
  if (inner && !path && !["SELECT", "WITH", "VALUES"].includes(first)) return readSources(inner, scope);
  cursor.take("AS");
  const name = isName(cursor.peek()) && !NO_ALIAS.has(cursor.key()) ? cursor.name() : (path?.at(-1) ?? "");
  const columns = path
    ? scope.columnsOf(path)
    : inner && derived(inner, scope, cursor.sees("(") ? cursor.names() : undefined);
  return [{ name, columns, isOuter: false }];
}

function readItem(tokens: Token[], sources: Source[], scope: SelectScope): Column {
  const [last, before] = [tokens.at(-1), tokens.at(-2)];
  if (scope.namesFirst && tokens[1]?.key === "=") {
    return { ...columnFor(tokens.slice(2), sources, scope), name: tokens[0]?.value ?? "" };
  }
  const mayName = last?.kind === "string" || (isName(last) && !VALUES.has(last.key));
  const follows = before && (before.kind === "symbol" ? before.key === ")" : !OPERATORS.has(before.key));
  if (!mayName || !follows) return columnFor(tokens, sources, scope);
  return { ...columnFor(tokens.slice(0, before.key === "AS" ? -2 : -1), sources, scope), name: last.value };
}

function columnFor(tokens: Token[], sources: Source[], scope: SelectScope): Column {
  const cursor = new Cursor(tokens);
  const [first] = tokens;
  const untyped = { name: tokens.length === 1 && first ? first.value : sourceOf(tokens), type: "", nullable: true };
  const path = isName(first) ? cursor.path() : [];
  const values = cursor.sees("(") ? cursor.group() : undefined;
  if (!cursor.isDone) return untyped;
  if (values && path.length === 0) return values.sees("SELECT") ? untyped : columnFor(values.tokens, sources, scope);
  if (values) {
    const called = path.join(".").toUpperCase();
    const types = () => new Cursor(values.tokens).items().map((item) => columnFor(item.tokens, sources, scope).type);
    if (called === "MIN" || called === "MAX") return { ...untyped, type: types()[0] ?? "" };
    return { ...untyped, ...scope.callType(called, values, types) };
  }

  const [name = "", owner] = path.toReversed();
  const chosen = sources.filter((source) => owner === undefined || sameName(source.name, owner));
  for (const source of chosen) {
    const column = named(source.columns ?? [], name);
    if (column) return { ...seenThrough(source, column), name };
  }
  if (owner !== undefined && chosen[0]?.columns) throw new Fault(`"${owner}" has no column "${name}"`, first?.offset);
  return { ...untyped, name };
}

/** The type of a computed column. */
export function expressionType(tokens: Token[], columns: Column[], scope: SelectScope): string {
  return columnFor(tokens, [{ name: "", columns, isOuter: false }], scope).type;
}
