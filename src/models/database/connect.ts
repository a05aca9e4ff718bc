import net from "node:net";
import { checkServerIdentity, type PeerCertificate } from "node:tls";
import { requireVersion } from "../../workspace/versions.js";
import { versionOf } from "../cache.js";
import { badSource } from "../options.js";
import { loadDriver, locateDriver } from "./drivers.js";
import { readMysql } from "./mysql.js";
import { readPostgres } from "./postgres.js";
import type { Schema } from "./schema.js";
import type { Tls } from "./tls.js";

export interface Address {
  /** The URL without its parameters. */
  base: string;
  parameters: URLSearchParams;
  tls: Tls | undefined;
  timeoutMs: number;
}

// A driver gets only the parameters that say where to connect, and as whom. Others would change the shape of the rows
// that are read here (rowsAsArray, binary, charset), print the traffic (debug), or draw a warning.
const FOR_PG = /^(host|port|user|password|options|(fallback_)?application_name)$/;
const FOR_MYSQL =
  /^(localAddress|password(\d|Sha1)|insecureAuth|enableCleartextPlugin|allowPublicKeyRetrieval|serverPublicKey|connectAttributes|compress|flags|jsonStrings)$/;

export async function readPostgresServer(address: Address, schemas: string[] | undefined): Promise<Schema> {
  const { Client } = loadDriver<typeof import("pg")>("pg", "", "Reading a PostgreSQL server");
  const { parameters, tls } = address;
  if (tls?.options["profile"]) throw badSource("pg has no named sets of CAs. Give a file with sslrootcert.");
  // pg ignores libpq's dbname, and would read the user's own database.
  const name = parameters.get("dbname");
  const base = name
    ? address.base.replace(/^(\w+:\/\/[^/]*).*/, (_, host) => `${host}/${encodeURI(name)}`)
    : address.base;
  // Older releases of pg leave Node to check an IP address as "localhost".
  const checkHost = (_: string, certificate: PeerCertificate): Error | undefined =>
    tls?.checksHost ? checkServerIdentity(client.host, certificate) : undefined;
  const client: InstanceType<typeof Client> = new Client({
    connectionString: urlOf(base, parameters, FOR_PG),
    connectionTimeoutMillis: address.timeoutMs,
    ssl: tls ? { ...tls.options, checkServerIdentity: checkHost } : false,
    enableChannelBinding: parameters.get("channel_binding") === "require",
    ...(parameters.get("sslnegotiation") === "direct" && { sslnegotiation: "direct" }),
  });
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

export async function readMysqlServer(address: Address, schemas: string[] | undefined): Promise<Schema> {
  const purpose = "Reading a MySQL or MariaDB server";
  const mysql = loadDriver<typeof import("mysql2/promise")>("mysql2", "/promise", purpose);
  const { base, parameters, tls } = address;
  if (tls?.checksHost) {
    // An older one ignores verifyIdentity.
    const version = versionOf(locateDriver("mysql2", "/promise", purpose));
    requireVersion("mysql2", version, "3.2.0", "verify the certificate without its host name (ssl-mode=VERIFY_CA)");
  }
  const { hostname, port } = new URL(base);
  const host = hostname.replace(/^\[|\]$/g, "");
  const given = (option: string, ...names: string[]) => {
    const value = [option, ...names].map((name) => parameters.get(name)).find(Boolean);
    return value ? { [option]: value } : {};
  };
  const socket = given("socketPath", "socket", "unix_socket");
  const connection = await mysql.createConnection({
    uri: urlOf(base, parameters, FOR_MYSQL),
    connectTimeout: address.timeoutMs,
    ...given("database"),
    ...given("user"),
    ...given("password"),
    ...socket,
    ...(tls && { ssl: mysqlSslOf(tls) }),
    // mysql2 does not tell Node an IP address, so Node would check the certificate for "localhost". It looks here first.
    ...(tls?.checksHost &&
      net.isIP(host) &&
      !socket["socketPath"] && {
        stream: () => Object.assign(net.connect(Number(port || 3306), host), { _host: host }),
      }),
  });
  connection.on("error", () => {});
  try {
    return await readMysql(async (sql, values) => (await connection.query(sql, values))[0] as unknown[], schemas);
  } finally {
    await connection.end().catch(() => connection.destroy());
  }
}

function mysqlSslOf({ options, checksHost }: Tls): string | Tls["options"] {
  const { profile } = options;
  if (typeof profile !== "string") return { ...options, verifyIdentity: checksHost };
  if (checksHost) throw badSource(`mysql2 checks no host name with ssl=${profile}. Give the CA's file with ssl-ca.`);
  return profile;
}

function urlOf(base: string, parameters: URLSearchParams, wanted: RegExp): string {
  const query = String(new URLSearchParams([...parameters].filter(([name]) => wanted.test(name))));
  return query ? `${base}?${query}` : base;
}
