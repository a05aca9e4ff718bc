import { Cursor } from "../cursor.js";
import { RETURN, type Step } from "../session.js";
import { Fault, type Token, wordsOf } from "../tokens.js";
import { tokenize } from "./lexer.js";

/** Semicolons are optional, so a statement ends where one of these starts the next. */
const STARTERS =
  wordsOf(`; ALTER BACKUP BEGIN BREAK BULK CHECKPOINT CLOSE COMMIT CONTINUE CREATE DBCC DEALLOCATE DECLARE DELETE DENY
  DROP ELSE END EXEC EXECUTE FETCH GOTO GRANT IF INSERT MERGE OPEN PRINT RAISERROR RECONFIGURE RESTORE RETURN REVERT REVOKE
  ROLLBACK SAVE SELECT SET THROW TRUNCATE UPDATE USE WAITFOR WHILE`);
/** These take up the rest of their batch. */
const PROGRAM = "PROC|PROCEDURE|FUNCTION|TRIGGER";

export function* parseScript(text: string): Generator<Step[]> {
  for (const tokens of tokenize(text)) yield parseBody(tokens);
}

export function parseBody(tokens: Token[]): Step[] {
  return readUntil(new Cursor(tokens));
}

function readUntil(cursor: Cursor, end?: string): Step[] {
  const steps: Step[] = [];
  while (end === undefined ? !cursor.isDone : !cursor.take(end)) {
    if (cursor.key(1) !== ":") steps.push(readStep(cursor));
    else {
      // A GOTO that goes forward leaves a block that ends at its label.
      const before = steps.splice(0);
      steps.push({ kind: "block", label: `goto ${cursor.next().key}`, steps: before });
      cursor.next();
    }
  }
  return steps;
}

function readStep(cursor: Cursor): Step {
  const start = cursor.position;
  const { offset } = cursor.peek() ?? cursor.fail();
  if (cursor.take(";")) return { kind: "block", steps: [] };

  if (cursor.take("BEGIN TRY")) {
    const steps = readUntil(cursor, "END TRY");
    while (cursor.take(";"));
    cursor.expect("BEGIN CATCH");
    const from = cursor.position;
    const handler = readUntil(cursor, "END CATCH");
    const givesUp = cursor.since(from).some(({ key }) => ["THROW", "RAISERROR", "ROLLBACK"].includes(key));
    return { kind: "try", steps, handler: givesUp ? undefined : handler };
  }
  if (!cursor.sees("BEGIN TRAN|TRANSACTION|DISTRIBUTED") && cursor.take("BEGIN")) {
    return { kind: "block", steps: readUntil(cursor, "END") };
  }
  if (cursor.take("IF")) {
    const [condition, met] = [readExpression(cursor), [readBranch(cursor)]];
    return { kind: "if", condition, met, unmet: cursor.take("ELSE") ? [readBranch(cursor)] : [] };
  }
  if (cursor.take("WHILE")) {
    const condition = readExpression(cursor);
    const steps: Step[] = [{ kind: "block", label: "CONTINUE", steps: [readBranch(cursor)] }];
    return { kind: "block", label: "BREAK", steps: [{ kind: "loop", condition, steps, offset }] };
  }
  if (cursor.sees("BREAK|CONTINUE")) return { kind: "jump", label: cursor.next().key };
  if (cursor.take("GOTO")) {
    const { key } = cursor.next();
    if (
      !cursor.tokens.some((token, index) => index > start && token.key === key && cursor.tokens[index + 1]?.key === ":")
    ) {
      return { kind: "plain", tokens: cursor.since(start) };
    }
    return { kind: "jump", label: `goto ${key}` };
  }
  if (cursor.take("RETURN")) {
    readExpression(cursor);
    return { kind: "jump", label: RETURN };
  }
  if (cursor.sees("END|ELSE")) throw new Fault(`this ${cursor.key()} closes nothing`, offset);
  if (cursor.take(`CREATE|ALTER ${PROGRAM}`, `CREATE OR ALTER ${PROGRAM}`)) cursor.rest();
  else skipStatement(cursor);
  if (cursor.tokens[start + 1]?.key === "SCHEMA" && cursor.sees("CREATE TABLE|VIEW") && cursor.key(3) !== ".") {
    throw new Fault("it is part of CREATE SCHEMA. Put the schema before its name", cursor.peek()?.offset);
  }
  return { kind: "plain", tokens: cursor.since(start) };
}

function readBranch(cursor: Cursor): Step {
  const step = readStep(cursor);
  while (cursor.take(";"));
  return step;
}

function readExpression(cursor: Cursor): Token[] {
  return cursor.until(
    () => STARTERS.has(cursor.key()) || cursor.key(1) === ":" || cursor.sees("DISABLE|ENABLE TRIGGER"),
  );
}

function skipStatement(cursor: Cursor): void {
  let verb = cursor.key();
  if (verb === "MERGE") return void cursor.until(";");
  if (cursor.sees("GRANT|DENY|REVOKE")) cursor.until("TO|FROM");
  const isAlter = cursor.take("ALTER TABLE");
  if (isAlter) {
    cursor.path();
    cursor.take("DROP|ALTER|SET");
  } else if (!cursor.take("CREATE OR ALTER")) cursor.skip();

  // The word that the statement still has a place for.
  let awaited = {
    INSERT: "SELECT|EXEC|EXECUTE|VALUES",
    UPDATE: "SET",
    WITH: "SELECT|INSERT|UPDATE|DELETE|MERGE",
    BULK: "INSERT",
  }[verb];
  if (cursor.sees("STATISTICS")) awaited = undefined;
  if (verb === "ALTER" && cursor.sees("DATABASE|INDEX|ROLE|FULLTEXT")) awaited = "SET|DROP";
  for (; !cursor.isDone; cursor.skip()) {
    const [before, key] = [cursor.key(-1), cursor.key()];
    if (awaited && cursor.sees(awaited)) {
      if (verb === "WITH") return skipStatement(cursor);
      [verb, awaited] = [key, undefined];
    } else if (cursor.key(1) === ":" || (!isAlter && cursor.sees("DISABLE|ENABLE TRIGGER"))) return;
    else if (STARTERS.has(key) && !continues(before, key, cursor)) return;
  }
}

function continues(before: string, key: string, cursor: Cursor): boolean {
  switch (key) {
    case "SELECT":
      return ["UNION", "ALL", "EXCEPT", "INTERSECT", "AS", "FOR"].includes(before) || isAfterCommonTable(cursor);
    case "DELETE":
    case "UPDATE":
      return cursor.sees("DELETE|UPDATE CASCADE|NO|SET") || before === "FOR";
    case "SET":
      return cursor.sees("SET NULL|DEFAULT");
    case "IF":
      return cursor.sees("IF EXISTS") && cursor.key(2) !== "(";
    case "END":
      return before === "ROW";
    case "FETCH":
      return before === "ROWS" || before === "ROW";
    case "MERGE":
      return cursor.key(1) === "JOIN" || cursor.key(1) === "RANGE";
    case "DROP":
      return cursor.sees("DROP ROWGUIDCOL|PERSISTED|SPARSE|MASKED|NOT|HIDDEN|MEMBER");
    default:
      return before === "WITH";
  }
}

/** As in `CREATE VIEW v AS WITH t AS (…) SELECT`. */
function isAfterCommonTable(cursor: Cursor): boolean {
  if (cursor.key(-1) !== ")") return false;
  let back = -1;
  for (let depth = 1; depth > 0 && cursor.peek(--back);)
    depth += Number(cursor.key(back) === ")") - Number(cursor.key(back) === "(");
  return cursor.key(back - 1) === "AS" && cursor.key(back + 1) === "SELECT";
}
