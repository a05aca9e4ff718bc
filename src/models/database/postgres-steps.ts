import {
  ENDS_TRANSACTION,
  hasNoEffect,
  isOfKind,
  isOnRows,
  type Script,
  type Statement,
  statementsOf,
} from "./script.js";

export interface Step extends Statement {
  script: Script;
  /** Only a step on the schema must succeed. Rows and settings may rest on what the real server alone has. */
  role: "schema" | "rows" | "setting";
}

/** What concerns the server that a script was written for, and not its schema. */
const SKIPPED = new RegExp(
  `^(${[
    "(CREATE|DROP|ALTER|COMMENT ON) (DATABASE|TABLESPACE|SUBSCRIPTION)",
    "ALTER (SYSTEM|DEFAULT PRIVILEGES|ROLE|USER|GROUP|EXTENSION \\S+ UPDATE)",
    "DROP (ROLE|USER|GROUP|OWNED)|REASSIGN OWNED|SECURITY LABEL|LOAD",
    "ALTER (?!TABLE .* , ).* (OWNER TO|SET TABLESPACE) \\S+$",
    "SET (SESSION |LOCAL )?(ROLE|AUTHORIZATION|DEFAULT_TABLESPACE|CLIENT_ENCODING|NAMES|\\w+_TIMEOUT)",
  ].join("|")})( |$)`,
);
const SETTING =
  /^((RE)?SET|CREATE (ROLE|USER|GROUP)|CREATE (OR REPLACE )?(TRUSTED )?(PROCEDURAL )?LANGUAGE|CREATE SCHEMA PUBLIC$|(CREATE|ALTER|DROP) PUBLICATION|COMMENT ON (EXTENSION|ROLE|PUBLICATION))\b/;
const ON_DERIVED_ROWS = /^(REFRESH |SELECT (PG_CATALOG \. )?SETVAL \()/;

const ON_COMMIT_DROP =
  /^(create\s+(?:\w+\s+)?temp\w*\s+table\s+(?:if\s+not\s+exists\s+)?([\w"]+)[^]*?)(on\s+commit\s+drop)/i;
const TABLESPACE = /(?:\busing\s+index\s+|(?<=\)\s*))tablespace\s+(?:"[^"]+"|\w+)/gi;
const KEEP_PATH = "select set_config('presharp.path', current_setting('search_path'), false)";
const RESTORE_PATH = "select set_config('search_path', current_setting('presharp.path'), false)";

/** The statements to run, each in a transaction of its own. */
export function stepsOf(scripts: Script[]): Step[] {
  const steps = scripts.flatMap(stepsIn);
  // Only code can read rows to decide on a schema, or add some that a later constraint must fit.
  const needsRows = steps.some(runsCode);
  const last = scripts.at(-1);
  const dump = last && /^-- PostgreSQL database dump$/m.test(last.text.slice(0, 200)) ? last : undefined;
  return steps.filter(({ role, script }) => role !== "rows" || (needsRows && script !== dump));
}

function runsCode({ role, outline, sql }: Step): boolean {
  if (role !== "schema") return false;
  if (/^CREATE (OR REPLACE )?FUNCTION /.test(outline)) return /\b(create|alter)\s+table\b/i.test(sql);
  return /^(DO|CALL|WITH|SELECT(?! (PG_CATALOG \. )?SET_CONFIG ))\b/.test(outline);
}

function stepsIn(script: Script): Step[] {
  const steps: Step[] = [];
  const addOwn = (sql: string) => steps.push({ script, role: "setting", sql, offset: 0, outline: "" });
  // What would end with the script's transaction is ended here.
  const atCommit: string[] = [];
  const commit = () => atCommit.splice(0).forEach(addOwn);

  for (const statement of statementsOf(script, "postgres")) {
    if (ENDS_TRANSACTION.test(statement.outline)) commit();
    if (hasNoEffect(statement) || isOfKind(statement, SKIPPED)) continue;
    let { sql } = statement;
    if (statement.outline.startsWith("SET LOCAL SEARCH_PATH ")) {
      if (!atCommit.includes(RESTORE_PATH)) addOwn(KEEP_PATH);
      atCommit.push(RESTORE_PATH);
      sql = sql.replace(/local/i, blank);
    } else if (statement.outline.startsWith("CREATE ")) {
      sql = sql.replace(ON_COMMIT_DROP, (_, before: string, name: string, clause: string) => {
        atCommit.push(`drop table pg_temp.${name}`);
        return before + blank(clause);
      });
      if (statement.outline.endsWith(" WITH OIDS")) sql = sql.replace(/with\s+oids\s*$/i, "");
      if (statement.outline.includes(" OIDS = TRUE ")) sql = sql.replace(/(?<=oids\s*=\s*)true/i, "off ");
    }
    // Some releases of PGlite fail on it.
    if (statement.outline.includes(" INDEX CONCURRENTLY ")) sql = sql.replace(/(?<=index\s+)concurrently/i, blank);
    if (statement.outline.includes(" TABLESPACE ")) sql = sql.replace(TABLESPACE, blank);
    steps.push({ ...statement, sql, script, role: roleOf(statement) });
  }
  commit();
  return steps;
}

function roleOf(statement: Statement): Step["role"] {
  if (isOnRows(statement) || isOfKind(statement, ON_DERIVED_ROWS)) return "rows";
  return isOfKind(statement, SETTING) ? "setting" : "schema";
}

function blank(text: string): string {
  return " ".repeat(text.length);
}
