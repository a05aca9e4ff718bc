import type { PGlite } from "@electric-sql/pglite";
import { messageOf, type Note } from "../../diagnostics/diagnostic.js";
import { locate } from "../../diagnostics/lines.js";
import { loadDriver, locateDriver } from "./drivers.js";
import { withShapes } from "./hosted/extension-stand-ins.js";
import { extensionsFor, offerStandIns } from "./hosted/extensions.js";
import { HostedDatabase, quoted } from "./hosted/host.js";
import { supabaseSetup } from "./hosted/supabase.js";
import { type Step, stepsOf } from "./postgres-steps.js";
import { readPostgres } from "./postgres.js";
import type { Schema } from "./schema.js";
import { type Script, statementFailed } from "./script.js";
import { deferOptimizing } from "./wasm.js";

const PGLITE = "@electric-sql/pglite";
const PURPOSE = "Running a PostgreSQL script";

/** The fields of PostgreSQL's errors that matter here. */
type Failure = Error & { code?: string; position?: string; schema?: string; table?: string };
const SYNTAX_ERROR = "42601";

/** The path of the PGlite that would run a script. */
export function locatePglite(): string {
  return locateDriver(PGLITE, "", PURPOSE);
}

export async function readPostgresScripts(scripts: Script[], schemas: string[] | undefined): Promise<Schema> {
  const { PGlite } = loadDriver<typeof import("@electric-sql/pglite")>(PGLITE, "", PURPOSE);
  const steps = stepsOf(scripts);
  const supabase = supabaseSetup(steps);
  const { shipped, lacking } = extensionsFor([...supabase, ...steps.map(({ sql }) => sql)].join(";"), locatePglite());
  const searchPath = supabase.length > 0 ? "public, extensions" : "public";
  deferOptimizing();
  const database = await PGlite.create({ extensions: shipped });
  try {
    const host = new HostedDatabase(database, [...lacking.keys()]);
    await offerStandIns(database, lacking);
    if (supabase.length > 0) await host.provide(supabase.join(";"));
    // A function's body may use more of the server than stands in for it, and is no part of the model.
    await database.exec(`set search_path = ${searchPath}; set check_function_bodies = off`);
    await runAll(database, host, steps, searchPath);
    await host.hideStandIns();
    await database.exec(`set search_path = ${searchPath}`);
    return await readPostgres(async (sql) => {
      const { rows } = await database.query<{ json: string }>(sql);
      return rows.map(({ json }) => ({ json: withShapes(json) }));
    }, schemas);
  } finally {
    await database.close();
  }
}

async function runAll(database: PGlite, host: HostedDatabase, steps: Step[], searchPath: string): Promise<void> {
  let lostRows: Note | undefined;
  for (const [index, step] of steps.entries()) {
    const { script, role } = step;
    let failure = await attempt(database, host, step);
    if (failure?.table && failure.code?.startsWith("23") && role === "schema" && lostRows) {
      // The rows are not those of the real database, so they say nothing against a constraint.
      await database.exec(`truncate ${quoted(failure.schema ?? "public")}.${quoted(failure.table)} cascade`);
      failure = await attempt(database, host, step);
    }
    if (failure && (role === "schema" || (role === "rows" && failure.code === SYNTAX_ERROR))) {
      const within = Array.from(step.sql).slice(0, Number(failure.position ?? 1) - 1);
      const problem = statementFailed(script, step.offset + within.join("").length, failure);
      if (lostRows && /^(DO|CALL|SELECT) /.test(step.outline)) problem.diagnostic.notes.push(lostRows);
      throw problem;
    }
    if (failure && role === "rows") {
      const message = `Before that, this statement on rows failed and was passed over: ${messageOf(failure)}`;
      lostRows ??= { message, location: locate(script.file, script.text, step.offset) };
    }
    if (steps[index + 1]?.script !== script && script.text.includes("search_path")) {
      // pg_dump empties the search path, and the migrations after it were run in sessions of their own.
      await database.exec(`select set_config('search_path', '${searchPath}', false) where current_schema() is null`);
    }
  }
}

/** Runs a step, and again for as long as the host can mend what it fails on. */
async function attempt(database: PGlite, host: HostedDatabase, step: Step): Promise<Failure | undefined> {
  const seen = new Set<string>();
  for (let sql = step.sql; ;) {
    try {
      if (step.data === undefined) await database.exec(sql);
      else await database.exec(sql.replace(/\bstdin\b/i, "'/dev/blob'"), { blob: new Blob([step.data]) });
      return undefined;
    } catch (thrown) {
      const message = messageOf(thrown);
      const next = seen.has(message) ? undefined : await host.remedy({ ...step, sql }, message);
      if (next === undefined) return thrown as Failure;
      seen.add(message);
      sql = next;
    }
  }
}
