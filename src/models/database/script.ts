import { messageOf, Problem } from "../../diagnostics/diagnostic.js";
import { locate } from "../../diagnostics/lines.js";

export interface Script {
  file: string;
  text: string;
}

export interface Statement {
  sql: string;
  offset: number;
  /** Its words in capitals, with `?` for each quoted part and without comments. */
  outline: string;
  /** The rows that follow `COPY ... FROM STDIN`. */
  data?: string;
}

const WORD = String.raw`[\w\u0080-\uffff][\w$\u0080-\uffff]*`;
const QUOTED = `(?:'[^']*')+|(?:"[^"]*")+`;
const TOKENS = {
  sqlite: new RegExp(String.raw`\s+|--.*|/\*[^]*?\*/|${QUOTED}|\[[^\]]*\]|\x60[^\x60]*\x60|${WORD}|[^]`, "y"),
  postgres: new RegExp(
    String.raw`\s+|--.*|/\*|[eE]'(?:[^'\\]+|\\[^]|'')*(?:'|$)|${QUOTED}|(\$(?:[A-Za-z_]\w*)?\$)[^]*?\1|${WORD}|[^]`,
    "y",
  ),
};

const BLANK = /^(\s|--|\/\*)/;

const ON_ROWS = /^(INSERT|REPLACE|UPDATE|DELETE|MERGE|COPY|TRUNCATE|WITH .* (INSERT|UPDATE|DELETE))\b/;
/** A row of the catalogue is a part of the schema. */
const ON_CATALOGUE =
  /^\w+ (INTO |FROM )?(PG_CATALOG \. )?(SQLITE_(SCHEMA|MASTER)|PG_(ENUM|ATTRIBUTE|TYPE|CLASS|INDEX)) /;
/** After a missing semicolon, quote or bracket, the next statements look like a part of this one. */
const RUNS_ON = / ((CREATE|ALTER|DROP) (OR REPLACE |UNIQUE )?(TABLE|VIEW|TYPE|INDEX|FUNCTION)|['";])( |$)/;

export const ENDS_TRANSACTION = /^(COMMIT|END)\b/;
const NO_EFFECT = /^(BEGIN|START|COMMIT|END|SAVEPOINT|RELEASE|LOCK|VACUUM|ANALY[SZ]E|REINDEX|CLUSTER|GRANT|REVOKE)\b/;

/** A statement that may have swallowed another is of no kind, so it runs, and fails. */
export function isOfKind({ outline }: Statement, kind: RegExp): boolean {
  return kind.test(outline) && !RUNS_ON.test(outline);
}

export function isOnRows(statement: Statement): boolean {
  return isOfKind(statement, ON_ROWS) && !ON_CATALOGUE.test(statement.outline);
}

/** Transactions, upkeep and rights. */
export function hasNoEffect(statement: Statement): boolean {
  return isOfKind(statement, NO_EFFECT);
}

/** The statements of a script as it is saved for psql or the sqlite3 shell, without those that it rolls back. */
export function statementsOf(script: Script, dialect: keyof typeof TOKENS): Statement[] {
  const kept: Statement[] = [];
  for (const statement of split(script, dialect)) {
    if (!isOfKind(statement, /^(ROLLBACK|ABORT)\b/)) {
      kept.push(statement);
      continue;
    }
    const savepoint = / TO (?:SAVEPOINT )?(\S+)$/.exec(statement.outline)?.[1];
    const start = kept.findLastIndex(({ outline }) =>
      savepoint ? outline === `SAVEPOINT ${savepoint}` : /^(BEGIN|START|COMMIT|END)\b/.test(outline),
    );
    if (start >= 0 && !ENDS_TRANSACTION.test(kept[start]?.outline ?? "")) kept.length = start + Number(!!savepoint);
  }
  return kept;
}

function* split(script: Script, dialect: keyof typeof TOKENS): Generator<Statement> {
  const { text } = script;
  let [position, start, depth] = [0, 0, 0];
  let words: string[] = [];
  while (position <= text.length) {
    const token = tokenAt(text, position, TOKENS[dialect]);
    const offset = position;
    position += token.length || 1;
    if (BLANK.test(token)) continue;
    if (words.length === 0) start = offset;

    if (token === (dialect === "postgres" ? "\\" : ".") && words.length === 0) {
      position = indexAfter(text, /$/gm, position);
      if (/^(\\(i|ir|include|include_relative)|\.read)\s/.test(text.slice(offset, position))) {
        const message = `Scripts cannot include others here. List them in order: loadDatabase(["a.sql", "b.sql"]).`;
        throw new Problem("badSchema", message, locate(script.file, text, offset));
      }
    } else if (token === "" || (token === ";" && depth <= 0 && !insideBody(words))) {
      const outline = words.join(" ");
      const statement: Statement = { sql: text.slice(start, offset), offset: start, outline };
      if (/^COPY .* FROM STDIN\b/.test(outline)) {
        const first = indexAfter(text, /\n/g, position);
        position = indexAfter(text, /^\\\.$/gm, position);
        statement.data = text.slice(first, position).replace(/\\\.$/, "");
        if (!text.endsWith("\\.", position) && /^(CREATE|ALTER) /im.test(statement.data)) {
          throw statementFailed(script, start, "its rows do not end with the line \\");
        }
      }
      if (outline) yield statement;
      [words, depth] = [[], 0];
    } else {
      depth += Number(token === "(") - Number(token === ")");
      words.push(token.length > 1 && /['"`\]$]$/.test(token) ? "?" : token.toUpperCase());
    }
  }
}

/** Those of a SQLite statement, without white space and comments. */
export function tokensOf(sql: string): string[] {
  return (sql.match(new RegExp(TOKENS.sqlite.source, "g")) ?? []).filter((token) => !BLANK.test(token));
}

export function statementFailed(script: Script, offset: number, thrown: unknown, advice = ""): Problem {
  const message = `This statement failed: ${messageOf(thrown).replace(/\.$/, "")}.${advice && ` ${advice}`}`;
  return new Problem("badSchema", message, locate(script.file, script.text, offset));
}

function tokenAt(text: string, position: number, tokens: RegExp): string {
  tokens.lastIndex = position;
  const token = tokens.exec(text)?.[0] ?? "";
  if (token !== "/*") return token;
  // PostgreSQL's comments nest.
  const marks = /\/\*|\*\//g;
  marks.lastIndex = position;
  for (let depth = 0, mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return text.slice(position, marks.lastIndex);
  }
  return "/";
}

/** A SQLite trigger and a `BEGIN ATOMIC` function hold statements of their own, up to `; END`. */
function insideBody(words: string[]): boolean {
  if (words[0] !== "CREATE") return false;
  const outline = words.join(" ");
  const opened = /^CREATE (TEMP\w* )?TRIGGER .* BEGIN |^CREATE .* BEGIN ATOMIC /.test(outline);
  return opened && !/(;|ATOMIC) END$/.test(outline);
}

function indexAfter(text: string, pattern: RegExp, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : text.length;
}
