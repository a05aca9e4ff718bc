import type { Extension, PGlite } from "@electric-sql/pglite";
import { messageOf } from "../../diagnostics/diagnostic.js";
import { findDriver, loadDriver, locateDriver } from "./drivers.js";
import { readPostgres } from "./postgres.js";
import type { Schema } from "./schema.js";
import { type Script, type Statement, statementFailed, statementsOf } from "./script.js";
import { deferOptimizing } from "./wasm.js";

const PGLITE = "@electric-sql/pglite";
const PURPOSE = "Running a PostgreSQL script";

/** What concerns the server that a script was written for, and not its schema. */
const SKIPPED =
  /^((CREATE|DROP|ALTER|COMMENT ON) (DATABASE|TABLESPACE|SUBSCRIPTION)|ALTER (SYSTEM|DEFAULT PRIVILEGES)|ALTER .* OWNER TO \S+$|SET (SESSION |LOCAL )?(ROLE|AUTHORIZATION|DEFAULT_TABLESPACE))/;

/** The path of the PGlite that would run a script. */
export function locatePglite(): string {
  return locateDriver(PGLITE, "", PURPOSE);
}

export async function readPostgresScripts(scripts: Script[], schemas: string[] | undefined): Promise<Schema> {
  const { PGlite } = loadDriver<typeof import("@electric-sql/pglite")>(PGLITE, "", PURPOSE);
  const steps = scripts.flatMap((script) =>
    [...statementsOf(script, "postgres")]
      .filter(({ outline }) => !SKIPPED.test(outline))
      .map((statement) => ({ script, statement })),
  );
  deferOptimizing();
  const database = await PGlite.create({ extensions: extensionsFor(steps.map(({ statement }) => statement)) });
  try {
    for (const { script, statement } of steps) {
      await run(database, statement.sql).catch((thrown: unknown) => {
        const within = Number((thrown as { position?: string }).position ?? 1) - 1;
        throw statementFailed(
          script,
          statement.offset + Array.from(statement.sql).slice(0, within).join("").length,
          thrown,
        );
      });
    }
    // pg_dump's scripts empty the search path.
    await database.exec("set search_path = public");
    return await readPostgres(async (sql) => (await database.query(sql)).rows, schemas);
  } finally {
    await database.close();
  }
}

/** Roles belong to a server, so a script names them without making them. */
async function run(database: PGlite, sql: string, made: string[] = []): Promise<void> {
  try {
    await database.exec(sql);
  } catch (thrown) {
    const role = /^role "(.*)" does not exist$/.exec(messageOf(thrown))?.[1];
    if (role === undefined || made.includes(role)) throw thrown;
    await database.exec(`create role "${role.replaceAll('"', '""')}"`);
    await run(database, sql, [...made, role]);
  }
}

/** PGlite ships PostgreSQL's contrib modules, but each must be named before it starts. */
function extensionsFor(statements: Statement[]): Record<string, Extension> {
  const names = statements.flatMap(({ sql }) =>
    [...sql.matchAll(/create\s+extension\s+(?:if\s+not\s+exists\s+)?"?([\w-]+)/gi)].map(([, name = ""]) =>
      name.toLowerCase().replaceAll("-", "_"),
    ),
  );
  return Object.fromEntries(
    names.flatMap((name) => {
      const extension = findDriver<Record<string, Extension>>(`${PGLITE}/contrib/${name}`)?.[name];
      return extension ? [[name, extension]] : [];
    }),
  );
}
