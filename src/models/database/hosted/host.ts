import type { PGlite } from "@electric-sql/pglite";
import type { Step } from "../postgres-steps.js";
import { STAND_INS, USES } from "./extension-stand-ins.js";

/** The tables in which migration tools keep their history. Some migrations alter or query them. */
const HISTORY_TABLES = new Map([
  [
    "_prisma_migrations",
    "id text, checksum text, migration_name text, started_at timestamptz, finished_at timestamptz",
  ],
  ["schema_migrations", "version bigint, dirty boolean"],
  ["goose_db_version", "id int, version_id bigint, is_applied boolean, tstamp timestamp"],
  ["gorp_migrations", "id text, applied_at timestamptz"],
  ["flyway_schema_history", "installed_rank int, version text, description text, script text, success boolean"],
  ["__diesel_schema_migrations", "version varchar(50), run_on timestamp"],
]);

const NEWEST_OBJECT = "select greatest((select max(oid) from pg_class), (select max(oid) from pg_proc))::text id";
const PLAIN_INDEX = /^(create\s+index\b[^]*?)\busing\s+\w+\s*\(\s*(?:("[^"]+"|\w+)(?=\s*[,)]|\s+\w))?[^]*/i;

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Stands in for the server that scripts were written for: it makes what they expect to find there. */
export class HostedDatabase {
  readonly #database: PGlite;
  readonly #lacking: string[];
  /** The ids between which the stand-ins' tables and functions lie. */
  readonly #ranges: string[] = [];

  /** `lacking` names the extensions that are on offer as stand-ins. */
  constructor(database: PGlite, lacking: string[]) {
    this.#database = database;
    this.#lacking = lacking;
  }

  /** Runs SQL whose tables and functions are not to show in the model. */
  async provide(sql: string): Promise<void> {
    const results = await this.#database.exec(`${NEWEST_OBJECT}; ${sql}; ${NEWEST_OBJECT}`);
    const [before, after] = [results[0], results.at(-1)].map((result) => Number(result?.rows[0]?.["id"]));
    this.#ranges.push(`oid > ${before} and oid <= ${after}`);
  }

  /** Makes them parts of an extension, which no reading lists. This comes last, since such parts cannot be dropped. */
  async hideStandIns(): Promise<void> {
    if (this.#ranges.length === 0) return;
    await this.#database.exec(`insert into pg_depend
      select tableoid, oid, 0, 'pg_extension'::regclass, (select oid from pg_extension where extname = 'plpgsql'), 0, 'e'
      from (select tableoid, oid from pg_class union all select tableoid, oid from pg_proc) made
      where ${this.#ranges.join(" or ")}`);
  }

  /** The SQL to try in place of a step that failed for want of something on the server, which may be made first. */
  async remedy(step: Step, message: string): Promise<string | undefined> {
    if (step.outline.startsWith("CREATE EXTENSION ")) {
      // The real extension may have a schema of its own, which it makes.
      if (message.startsWith("no schema has been selected")) return `${step.sql}\nschema pg_catalog`;
      const schema = /^schema "(.*)" does not exist$/.exec(message)?.[1];
      if (schema && this.#lacking.some((name) => step.sql.includes(name))) {
        return `create schema ${quoted(schema)}; ${step.sql}`;
      }
    }
    const installed = await this.#installedStandIns();
    const missing = missingPartOf(message, installed);
    const isMade =
      missing !== undefined &&
      (await this.provide(missing).then(
        () => true,
        () => false,
      ));
    if (isMade) return step.sql;
    return installed.length > 0 ? withoutExtensionSyntax(step, message) : undefined;
  }

  async #installedStandIns(): Promise<string[]> {
    const { rows } = await this.#database.query<{ name: string }>("select extname as name from pg_extension");
    return rows.map(({ name }) => name).filter((name) => this.#lacking.includes(name));
  }
}

function missingPartOf(message: string, installed: string[]): string | undefined {
  const [, kind, name = ""] = /^([a-z ]+?) "(.*?)" (?:for encoding "\w+" )?does not exist/.exec(message) ?? [];
  if (kind === "role") return `create role ${quoted(name)}`;
  if (kind === "publication") return `create publication ${quoted(name)}`;
  if (kind === "collation" && /^(pg_catalog\.)?([a-z]{2,3}_[A-Z]{2}\b|.*-x-icu$)/.test(name)) {
    return `create collation pg_catalog.${quoted(name.replace("pg_catalog.", ""))} from "C"`;
  }
  const history = kind === "relation" ? HISTORY_TABLES.get(name.replace("public.", "")) : undefined;
  if (history) return `create table ${name} (${history})`;

  const [, called = "", parameters = ""] = /^function ([\w.]+)\((.*)\) does not exist$/.exec(message) ?? [];
  const stub = called && stubOf(called, parameters, installed);
  if (stub) return stub;

  const unknown = /^(type|operator class|schema)$/.test(kind ?? "") ? name : called;
  const [, schema, own = ""] = /^(?:(\w+)\.)?(\w+)/.exec(unknown) ?? [];
  const [extension] = USES.find(([, names]) => names.test(own)) ?? [];
  return extension && `create extension ${quoted(extension)}${schema ? ` schema ${schema}` : ""}`;
}

function stubOf(name: string, parameters: string, installed: string[]): string | undefined {
  const [, returns] =
    installed
      .flatMap((extension) => STAND_INS.get(extension)?.functions ?? [])
      .find(([names]) => names.test(name) || names.test(name.replace(/^\w+\./, ""))) ?? [];
  if (returns === undefined) return undefined;
  const list = parameters.split(", ").map((each) => each.replace(/\bunknown$/, "text"));
  const type = returns.replace(/^\$(\d)$/, (_, position) => list[position - 1]?.replace(/^\w+ => /, "") ?? "text");
  const signature = list.map((each) => each.replace(/^(\w+) => /, '"$1" ')).join();
  return `create function ${name.includes(".") ? name : `pg_catalog.${name}`}(${signature}) returns ${type}
    language plpgsql immutable as 'begin return null; end'`;
}

function withoutExtensionSyntax({ sql, outline }: Step, message: string): string | undefined {
  if (outline.startsWith("CREATE INDEX ") && /access method|operator class/.test(message)) {
    // The model has nothing of such an index, but a later statement may name it.
    return sql.replace(PLAIN_INDEX, (_, start: string, column = "(1)") => `${start} (${column})`);
  }
  if (/^unrecognized parameter namespace "(timescaledb|tsdb)"/.test(message)) {
    return sql.replace(/\(\s*(timescaledb|tsdb)\.(?:'[^']*'|[^')])*\)/i, "(fillfactor = 100)");
  }
  return undefined;
}
