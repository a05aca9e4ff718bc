import path from "node:path";
import { unescape } from "node:querystring";
import { isProblem, messageOf, Problem } from "../../diagnostics/diagnostic.js";
import { badSource } from "../options.js";
import { type Address, readMysqlServer, readPostgresServer } from "./connect.js";
import type { Schema } from "./schema.js";
import { isTlsParameter, tlsOf } from "./tls.js";

const CONNECT_SECONDS = 5;
const HIDDEN = "***";

export function isUrl(text: string): boolean {
  return /^[a-z][\w+.:-]+:\/\//i.test(text);
}

export interface ServerUrl {
  text: string;
  /** Where it came from, for messages. None repeats the URL itself. */
  origin: string;
  /** Where the paths in it start. */
  folder: string;
}

export async function readServer({ text, origin, folder }: ServerUrl, schemas: string[] | undefined): Promise<Schema> {
  const scheme = /^(postgres(?:ql)?|mysql2?|mariadb):\/\//i.exec(text)?.[1]?.toLowerCase();
  if (!scheme) {
    const forms = "postgres://, mysql://, mariadb:// or file:";
    throw badSource(`Expected ${origin} to begin with ${forms}. SQL Server is read from scripts or an EDMX.`);
  }
  // postgres://user@/app names no host, which the driver accepts and URL does not.
  const url = URL.parse(text) ?? URL.parse(text.replace("@/", "@localhost/"));
  // A later @ means that a password with / ? or # was cut short, and would be taken for the host and the database.
  if (!url || url.hash || url.pathname.includes("@") || (!url.pathname && url.search.includes("@"))) {
    throw badSource(`Cannot parse ${origin}. In a password, write / as %2F, ? as %3F, # as %23 and @ as %40.`);
  }
  const postgres = scheme.startsWith("postgres");
  const parameters = [...url.searchParams];
  const ofTls = parameters.filter(([name]) => isTlsParameter(name));
  const seconds = Math.max(CONNECT_SECONDS, Number(url.searchParams.get("connect_timeout")) || 0);
  const address: Address = {
    base: text.replace(/\?.*/s, ""),
    parameters: url.searchParams,
    tls: tlsOf(postgres ? withPgVariables(ofTls) : ofTls, [folder, path.join(folder, "prisma"), process.cwd()], origin),
    timeoutMs: seconds * 1000,
  };
  const read = postgres ? readPostgresServer : readMysqlServer;
  try {
    return await read(address, schemas).catch((thrown: unknown) => {
      if (!address.tls?.isOptional || !/server does not support (SSL|secure)/i.test(messageOf(thrown))) throw thrown;
      return read({ ...address, tls: undefined }, schemas);
    });
  } catch (thrown) {
    if (isProblem(thrown)) throw thrown;
    const server = `${postgres ? "PostgreSQL" : "MySQL"} at ${url.host || "localhost"}${url.pathname}`;
    const reason = withoutSecrets(reasonOf(thrown, seconds), url).replace(/\.$/, "");
    throw new Problem("serverUnreachable", `Cannot read ${server}: ${reason}. Check the server, and ${origin}.`);
  }
}

/** As in libpq, a variable stands in for a parameter that the URL leaves out. Only a mode turns TLS on. */
function withPgVariables(parameters: [string, string][]): [string, string][] {
  const fromVariables = (...names: string[]) =>
    names.flatMap((name): [string, string][] => {
      const value = process.env[`PG${name.toUpperCase()}`];
      return value && !parameters.some(([given]) => given === name) ? [[name, value]] : [];
    });
  const asked = [
    ...parameters,
    ...(parameters.some(([name]) => /^ssl(.?mode)?$/i.test(name)) ? [] : fromVariables("sslmode")),
  ];
  return asked.length > 0 ? [...fromVariables("sslrootcert", "sslcert", "sslkey"), ...asked] : [];
}

function reasonOf(thrown: unknown, seconds: number): string {
  // A host with several addresses fails once for each, and the whole has no message.
  const message = thrown instanceof AggregateError ? thrown.errors.map(messageOf).join(", ") : messageOf(thrown);
  return /timeout expired|connect ETIMEDOUT/.test(message) ? `no answer in ${seconds} seconds` : message;
}

function withoutSecrets(message: string, url: URL): string {
  const inQuery = [...url.searchParams].filter(([name]) => /password/i.test(name)).map(([, value]) => value);
  const secrets = [url.password, unescape(url.password), ...inQuery, process.env.PGPASSWORD ?? ""].filter(Boolean);
  return secrets.reduce((text, secret) => text.replaceAll(secret, HIDDEN), message);
}
