import { refuse } from "../catalog.js";
import type { Cursor } from "../cursor.js";
import { changeRows } from "../rows.js";
import type { Session } from "../session.js";
import { Fault, isName } from "../tokens.js";
import { execute } from "./execute.js";
import { define } from "./objects.js";
import { selectIntoTable } from "./tables.js";
import { Variables } from "./variables.js";

const HARMLESS = `USE PRINT GRANT DENY REVOKE REVERT DBCC CHECKPOINT RECONFIGURE BACKUP WAITFOR CLOSE DEALLOCATE SAVE
  ENABLE DISABLE SETUSER (`.replace(/\s+/g, "|");

/** One connection to SQL Server, with what it remembers between statements. */
export class Connection {
  readonly #variables = new Variables();
  /** The schema at the start of each open transaction. */
  #transactions: string[] = [];
  #isStopped = false;

  perform(cursor: Cursor, session: Session): void {
    // One that may not run is taken to be for a failure.
    if (cursor.take("SET NOEXEC")) this.#isStopped = cursor.sees("ON") && (this.#isStopped || !session.isInDoubt);
    else if (!this.#isStopped) this.#run(cursor, session);
    session.set("@@trancount", this.#transactions.length);
  }

  #run(cursor: Cursor, session: Session): void {
    if (cursor.take("WITH")) cursor.until("SELECT|INSERT|UPDATE|DELETE|MERGE");
    if (cursor.sees("CREATE|ALTER|DROP")) {
      session.catalog.version++;
      define(cursor, session);
    } else if (cursor.sees("INSERT|UPDATE|DELETE|MERGE|TRUNCATE|BULK")) changeRows(cursor, session);
    else if (cursor.sees("SELECT")) this.#select(cursor, session);
    else if (cursor.take("DECLARE")) this.#variables.declare(cursor, session);
    else if (cursor.take("SET")) {
      if (cursor.peek()?.kind === "variable") this.#variables.set(cursor, session);
    } else if (cursor.take("OPEN")) this.#variables.open(cursor, session);
    else if (cursor.take("FETCH")) this.#variables.fetch(cursor, session);
    else if (cursor.take("THROW")) refuse("it raises an error");
    else if (cursor.take("RAISERROR")) {
      // It does not end the batch, but it marks a branch as one for a failure.
      const severity = cursor.sees("(") ? cursor.group().items()[1]?.peek()?.value : undefined;
      if (session.isInDoubt && Number(severity) > 10) refuse("it raises an error");
    } else if (cursor.take("BEGIN")) this.#transactions.push(session.outline);
    else if (cursor.take("COMMIT")) this.#transactions.pop();
    else if (cursor.take("ROLLBACK")) this.#rollBack(session);
    else if (cursor.take("EXEC|EXECUTE") || startsWithProcedure(cursor)) execute(cursor, session);
    else cursor.expect(HARMLESS);
  }

  #select(cursor: Cursor, session: Session): void {
    const start = cursor.position;
    cursor.until("INTO");
    if (cursor.take("INTO")) {
      session.catalog.version++;
      selectIntoTable(cursor, session.catalog);
    } else {
      cursor.position = start;
      this.#variables.select(cursor, session);
    }
  }

  /** One that may not run is taken to be for a failure. */
  #rollBack(session: Session): void {
    if (session.isInDoubt) return;
    const [before] = this.#transactions.splice(0);
    if (before !== undefined && before !== session.outline)
      throw new Fault("it undoes changes to the schema. Remove them");
  }
}

/** The first statement of a batch needs no `EXEC`. */
function startsWithProcedure(cursor: Cursor): boolean {
  return isName(cursor.peek()) && (cursor.key(1) === "." || /^sp_/i.test(cursor.peek()?.value ?? ""));
}
