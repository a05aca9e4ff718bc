import { Cursor } from "../cursor.js";
import { RETURN, type Step } from "../session.js";
import { isName, newToken, type Token } from "../tokens.js";
import { tokenize } from "./lexer.js";

/** The errors of a thing that exists already, or does not exist. */
const SCHEMA_ERRORS = /^(SQLEXCEPTION|42\w{3}|10(5[014]|6[01]|91)|1146|1826)$/;

export function* parseScript(text: string): Generator<Step[]> {
  for (const tokens of tokenize(text)) yield parseBody(tokens);
}

export function parseBody(tokens: Token[], isProgram = false): Step[] {
  const cursor = new Cursor(tokens);
  const steps = readSteps(cursor, isProgram);
  cursor.end();
  return steps;
}

function readSteps(cursor: Cursor, isProgram: boolean): Step[] {
  const steps: Step[] = [];
  while (!cursor.isDone && !cursor.sees("END|ELSE|ELSEIF|WHEN|UNTIL")) {
    if (cursor.take(";")) continue;
    const action = cursor.take("DECLARE CONTINUE|EXIT HANDLER FOR");
    if (!action) {
      steps.push(readStep(cursor, isProgram));
      continue;
    }
    const conditions: string[] = [];
    do {
      cursor.take("SQLSTATE VALUE", "SQLSTATE", "NOT");
      conditions.push(cursor.next().value.toUpperCase());
    } while (cursor.take(","));
    const start = cursor.position;
    const handler = [readStep(cursor, true)];
    const raises = cursor.since(start).some(({ key }) => key === "RESIGNAL" || key === "SIGNAL");
    const resumes = action.includes("CONTINUE");
    const rest = readSteps(cursor, true);
    if (!raises && conditions.some((condition) => SCHEMA_ERRORS.test(condition))) {
      steps.push({ kind: "try", steps: rest, resumes, handler: resumes ? undefined : handler });
    } else {
      // It may run at any time, as when a cursor ends, so what it sets is unknown from here on.
      const unknown = newToken("variable", "@@handled", cursor.tokens[start]?.offset ?? 0, false);
      steps.push({ kind: "if", condition: [unknown], met: handler, unmet: [] }, ...rest);
    }
  }
  return steps;
}

function readStep(cursor: Cursor, isProgram: boolean): Step {
  if (isName(cursor.peek()) && cursor.key(1) === ":") {
    const label = cursor.name().toLowerCase();
    cursor.next();
    const step = readStep(cursor, true);
    if (cursor.peek()?.value.toLowerCase() === label) cursor.next();
    if (step.kind === "loop") step.steps = [{ kind: "block", steps: step.steps, label: `again ${label}` }];
    return { kind: "block", steps: [step], label };
  }
  const closed = (end: string) => {
    const steps = readSteps(cursor, true);
    cursor.expect(end);
    return steps;
  };
  const { offset } = cursor.peek() ?? cursor.fail();
  if (cursor.take("BEGIN NOT ATOMIC") || (isProgram && cursor.take("BEGIN")))
    return { kind: "block", steps: closed("END") };
  if (cursor.take("IF")) return readBranches(cursor, "ELSEIF", "END IF", []);
  if (cursor.take("CASE")) {
    const subject = cursor.until("WHEN");
    cursor.expect("WHEN");
    return readBranches(
      cursor,
      "WHEN",
      "END CASE",
      subject.length > 0 ? [...subject, newToken("symbol", "=", offset, true)] : [],
    );
  }
  if (cursor.take("LOOP")) return { kind: "loop", steps: closed("END LOOP"), offset };
  if (cursor.take("WHILE")) {
    const condition = cursor.until("DO");
    cursor.expect("DO");
    return { kind: "loop", condition, steps: closed("END WHILE"), offset };
  }
  if (cursor.take("REPEAT")) {
    const [steps, condition, label] = [closed("UNTIL"), cursor.until("END"), `repeat ${offset}`];
    cursor.expect("END REPEAT");
    steps.push({ kind: "if", condition, met: [{ kind: "jump", label }], unmet: [] });
    return { kind: "block", steps: [{ kind: "loop", steps, offset }], label };
  }
  if (cursor.take("LEAVE")) return { kind: "jump", label: cursor.name().toLowerCase() };
  if (cursor.take("ITERATE")) return { kind: "jump", label: `again ${cursor.name().toLowerCase()}` };

  const start = cursor.position;
  if (startsProgram(cursor)) {
    // Its body is one statement, which ends at the first semicolon unless it is compound.
    cursor.until(() =>
      cursor.sees(";|BEGIN|LOOP|WHILE|RETURN|SET|SELECT|INSERT|UPDATE|DELETE")
        ? isBodyStart(cursor)
        : opensBranch(cursor),
    );
    if (cursor.key(-1) === ":") cursor.position -= 2;
    if (!cursor.isDone) readStep(cursor, true);
  } else cursor.until(";");
  const tokens = cursor.since(start);
  return tokens[0]?.key === "RETURN" ? { kind: "jump", label: RETURN } : { kind: "plain", tokens };
}

function readBranches(cursor: Cursor, next: string, end: string, subject: Token[]): Step {
  const condition = [...subject, ...cursor.until("THEN")];
  cursor.expect("THEN");
  const met = readSteps(cursor, true);
  if (cursor.take(next)) return { kind: "if", condition, met, unmet: [readBranches(cursor, next, end, subject)] };
  const unmet = cursor.take("ELSE") ? readSteps(cursor, true) : [];
  cursor.expect(end);
  return { kind: "if", condition, met, unmet };
}

function startsProgram(cursor: Cursor): boolean {
  const ahead = new Cursor(cursor.tokens.slice(cursor.position, cursor.position + 20));
  if (!ahead.take("CREATE|ALTER")) return false;
  skipModifiers(ahead);
  return ahead.sees("PROCEDURE|FUNCTION|TRIGGER|EVENT");
}

/** These words are in headers too: `AFTER UPDATE`, `CHARACTER SET`, `RETURNS SET (…)`. */
function isBodyStart(cursor: Cursor): boolean {
  return !["BEFORE", "AFTER", "OR", "CHARACTER", "RETURNS"].includes(cursor.key(-1));
}

function opensBranch(cursor: Cursor): boolean {
  const isGuard = /^(PROCEDURE|FUNCTION|TRIGGER|EVENT)$/.test(cursor.key(-1));
  return (
    cursor.sees("IF|CASE|REPEAT|DROP|ALTER|CALL") && !isGuard && !cursor.sees("ALTER PROCEDURE|FUNCTION|EVENT|DEFINER")
  );
}

/** Passes what may stand between `CREATE` and the kind of thing, and gives the words among it. */
export function skipModifiers(cursor: Cursor): string[] {
  const words: string[] = [];
  for (;;) {
    if (cursor.take("DEFINER")) cursor.until("SQL|VIEW|PROCEDURE|FUNCTION|AGGREGATE|TRIGGER|EVENT");
    const word = cursor.take(
      "OR REPLACE",
      "ALGORITHM = UNDEFINED|MERGE|TEMPTABLE",
      "SQL SECURITY DEFINER|INVOKER",
      "TEMPORARY|AGGREGATE|ONLINE|OFFLINE|IGNORE|UNIQUE|FULLTEXT|SPATIAL|VECTOR",
    );
    if (!word) return words;
    words.push(word);
  }
}
