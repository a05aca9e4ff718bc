import type { Value } from "../catalog.js";
import { Cursor } from "../cursor.js";
import type { Session } from "../session.js";
import { newToken, sameName, type Token } from "../tokens.js";

/** Variables, and the cursors that fill them. */
export class Variables {
  readonly #cursors = new Map<string, { query: Token[]; rows?: Value[][] }>();

  declare(cursor: Cursor, session: Session): void {
    if (cursor.peek()?.kind !== "variable") return this.#declareCursor(cursor);
    for (const item of cursor.items()) {
      const name = item.next().value;
      item.until("=");
      session.set(name, item.take("=") ? session.evaluator.value(item.rest()) : null);
    }
  }

  set(cursor: Cursor, session: Session): void {
    if (cursor.key(2) === "CURSOR") return this.#declareCursor(cursor);
    const [target, operator] = [cursor.next(), cursor.next()];
    const sign =
      operator.key === "=" ? [] : [target, newToken("symbol", operator.key.charAt(0), operator.offset, true)];
    session.set(target.value, session.evaluator.value([...sign, ...cursor.rest()]));
  }

  /** `SELECT @a = …`, which assigns once for each row. */
  select(cursor: Cursor, session: Session): void {
    const head = cursor.until(() => cursor.peek()?.kind === "variable" || cursor.sees("FROM"));
    if (cursor.key(1) !== "=" && cursor.key(1) !== "+=") return;
    const items = new Cursor(cursor.until("FROM|WHERE|ORDER")).items().map((item) => {
      const { value: name } = item.next();
      const isSelf = (token: Token | undefined) => token?.kind === "variable" && sameName(token.value, name);
      let appends = item.next().key === "+=";
      if (!appends && isSelf(item.peek()) && item.key(1) === "+") [appends, item.position] = [true, item.position + 2];
      const tokens = item.rest();
      return { name, appends, tokens, isRecursive: tokens.some(isSelf) };
    });
    const list = items.flatMap(({ tokens }, index) =>
      index > 0 ? [newToken("symbol", ",", 0, false), ...tokens] : tokens,
    );
    const rows = session.evaluator.rows([...head, ...list, ...cursor.rest()], items.length);
    if (rows?.length === 0) return;
    items.forEach(({ name, appends, isRecursive }, index) => {
      const values = rows && !(isRecursive && rows.length > 1) ? rows.map((row) => row[index]) : [undefined];
      session.set(name, appends ? values.reduce(sum, session.variables.get(name.toLowerCase())) : values.at(-1));
    });
  }

  open(cursor: Cursor, session: Session): void {
    cursor.take("GLOBAL");
    const found = this.#cursors.get(cursor.next().value.toLowerCase());
    if (!found) return;
    const select = new Cursor(found.query);
    found.rows = session.evaluator.rows(found.query, new Cursor(select.until("FROM")).items().length);
  }

  fetch(cursor: Cursor, session: Session): void {
    cursor.take("NEXT FROM", "FROM");
    cursor.take("GLOBAL");
    const found = this.#cursors.get(cursor.next().value.toLowerCase());
    if (found && session.isInDoubt) found.rows = undefined;
    cursor.until("INTO");
    const [isKnown, row] = [found?.rows !== undefined, found?.rows?.shift()];
    session.set("@@fetch_status", isKnown ? (row ? 0 : -1) : undefined);
    if (!cursor.take("INTO") || (isKnown && !row)) return;
    cursor.items().forEach((item, index) => session.set(item.next().value, row?.[index]));
  }

  #declareCursor(cursor: Cursor): void {
    const name = cursor.next().value.toLowerCase();
    cursor.until("FOR");
    cursor.expect("FOR");
    this.#cursors.set(name, { query: cursor.until("FOR") });
  }
}

function sum(left: Value, right: Value): Value {
  if (left === null || right === null) return null;
  if (typeof left === "number" && typeof right === "number") return left + right;
  return typeof left === "string" && typeof right === "string" ? left + right : undefined;
}
