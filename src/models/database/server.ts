import { unescape } from "node:querystring";
import { isProblem, messageOf, Problem } from "../../diagnostics/diagnostic.js";
import { badSource } from "../options.js";
import { loadDriver } from "./drivers.js";
import { readMysql } from "./mysql.js";
import { readPostgres } from "./postgres.js";
import type { Schema } from "./schema.js";

const CONNECT_MS = 5000;
const HIDDEN = "***";

export function isUrl(text: string): boolean {
  return /^[a-z][\w+.:-]+:\/\//i.test(text);
}

/** `origin` says where the URL came from. No message repeats the URL itself. */
export async function readServer(text: string, origin: string, schemas: string[] | undefined): Promise<Schema> {
  const scheme = /^(postgres(?:ql)?|mysql2?|mariadb):\/\//i.exec(text)?.[1]?.toLowerCase();
  if (!scheme) {
    const forms = "postgres://, mysql://, mariadb:// or file:";
    throw badSource(`Expected ${origin} to begin with ${forms}. SQL Server is read through its EDMX, with loadEdmx.`);
  }
  // postgres://user@/app names no host, which the driver accepts and URL does not.
  const url = URL.parse(text) ?? URL.parse(text.replace("@/", "@localhost/"));
  // A later @ means that a password with / ? or # was cut short, and would be taken for the host and the database.
  if (!url || url.hash || url.pathname.includes("@") || (!url.pathname && url.search.includes("@"))) {
    throw badSource(`Cannot parse ${origin}. In a password, write / as %2F, ? as %3F, # as %23 and @ as %40.`);
  }
  const postgres = scheme.startsWith("postgres");
  try {
    return await (postgres ? readPostgresServer : readMysqlServer)(text, schemas);
  } catch (thrown) {
    if (isProblem(thrown)) throw thrown;
    const server = `${postgres ? "PostgreSQL" : "MySQL"} at ${url.host || "localhost"}${url.pathname}`;
    const reason = withoutSecrets(reasonOf(thrown), url).replace(/\.$/, "");
    throw new Problem("serverUnreachable", `Cannot read ${server}: ${reason}. Check the server, and ${origin}.`);
  }
}

async function readPostgresServer(url: string, schemas: string[] | undefined): Promise<Schema> {
  const { Client } = loadDriver<typeof import("pg")>("pg", "", "Reading a PostgreSQL server");
  const client = new Client({ connectionString: url, connectionTimeoutMillis: CONNECT_MS });
  // A lost connection also rejects the running query. Unheard, the event would end the process.
  client.on("error", () => {});
  try {
    await client.connect();
    await client.query("begin isolation level repeatable read read only");
    return await readPostgres(async (sql) => (await client.query(sql)).rows, schemas);
  } finally {
    await client.end();
  }
}

async function readMysqlServer(url: string, schemas: string[] | undefined): Promise<Schema> {
  const mysql = loadDriver<typeof import("mysql2/promise")>("mysql2", "/promise", "Reading a MySQL or MariaDB server");
  const connection = await mysql.createConnection({ uri: url, connectTimeout: CONNECT_MS });
  connection.on("error", () => {});
  try {
    return await readMysql(async (sql, values) => (await connection.query(sql, values))[0] as unknown[], schemas);
  } finally {
    await connection.end().catch(() => connection.destroy());
  }
}

function reasonOf(thrown: unknown): string {
  // A host with several addresses fails once for each, and the whole has no message.
  const message = thrown instanceof AggregateError ? thrown.errors.map(messageOf).join(", ") : messageOf(thrown);
  return /timeout expired|connect ETIMEDOUT/.test(message) ? `no answer in ${CONNECT_MS / 1000} seconds` : message;
}

function withoutSecrets(message: string, url: URL): string {
  const inQuery = [...url.searchParams].filter(([name]) => /password/i.test(name)).map(([, value]) => value);
  const secrets = [url.password, unescape(url.password), ...inQuery, process.env.PGPASSWORD ?? ""].filter(Boolean);
  return secrets.reduce((text, secret) => text.replaceAll(secret, HIDDEN), message);
}
