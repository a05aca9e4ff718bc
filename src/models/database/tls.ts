import fs from "node:fs";
import path from "node:path";
import { isRecord } from "../../data/values.js";
import { messageOf } from "../../diagnostics/diagnostic.js";
import { errorCode } from "../../workspace/disk.js";
import { badSource } from "../options.js";

/** From weak to strong. Where a CA is given, only `unverified` does not check the chain against it. */
const LEVELS = ["off", "preferred", "unverified", "required", "chain", "identity"] as const;
type Level = (typeof LEVELS)[number];
/** `on` asks for TLS and leaves the checks open. */
type Wish = Level | "on";

export interface Tls {
  /** A server without TLS may be read in plain text. */
  isOptional: boolean;
  checksHost: boolean;
  /** For `tls.connect`. */
  options: { rejectUnauthorized: boolean } & Record<string, unknown>;
}

const MODES: Record<string, Wish> = {
  ...spelled("off", "disable disabled false 0 no off none"),
  ...spelled("preferred", "allow prefer preferred"),
  ...spelled("unverified", "noverify skipverify trust insecure"),
  ...spelled("required", "require required"),
  ...spelled("chain", "verifyca"),
  ...spelled("identity", "verifyfull verifyidentity"),
  ...spelled("on", "true 1 yes on"),
};
const flag = (ifSet: Wish, ifCleared: Wish = "off") => ({
  ...spelled(ifSet, "true 1 yes on"),
  ...spelled(ifCleared, "false 0 no off"),
});

/** The parameters of libpq, MySQL's client, Prisma, JDBC, Go and SQLAlchemy, with what each value asks for. */
const SWITCHES: Record<string, Record<string, Wish>> = {
  ssl: MODES,
  sslmode: MODES,
  tls: MODES,
  tlsmode: MODES,
  sslaccept: { strict: "identity", acceptinvalidcerts: "unverified" },
  usessl: flag("required"),
  requiressl: flag("required"),
  ssldisabled: flag("off"),
  verifyservercertificate: flag("chain"),
  sslverifycert: flag("chain"),
  sslverifyidentity: flag("identity"),
  sslverifyservercert: flag("identity"),
  sslcheckhostname: flag("identity"),
  // pg cannot insist on channel binding. A verified host keeps out the same attacker.
  channelbinding: { require: "identity", prefer: "off", disable: "off" },
  sslnegotiation: { direct: "on", postgres: "off" },
};

const FILES: Record<string, string> = {
  ...spelled("ca", "sslrootcert sslca tlsca serversslcert"),
  ...spelled("cert", "sslcert tlscert"),
  ...spelled("key", "sslkey tlskey"),
  sslidentity: "pfx",
  sslcrl: "crl",
};
const TEXTS: Record<string, string> = {
  sslpassword: "passphrase",
  sslcipher: "ciphers",
  sslminprotocolversion: "minVersion",
  sslmaxprotocolversion: "maxVersion",
};
/** These change nothing about who can read or forge the connection. */
const IGNORED = ["sslsni", "sslcompression", "uselibpqcompat"];

export function isTlsParameter(name: string): boolean {
  return (
    /^(ssl|tls)/.test(plain(name)) ||
    [SWITCHES, FILES].some((table) => lookUp<unknown>(table, name)) ||
    IGNORED.includes(name)
  );
}

/**
 * The TLS that those parameters ask for, or `undefined` for none. Where they disagree the strongest wins, and one that
 * is not understood is an error. Files are looked for in `folders`.
 */
export function tlsOf(parameters: [string, string][], folders: string[], origin: string): Tls | undefined {
  const wishes: Wish[] = [];
  const options: Record<string, unknown> = {};
  const files = new Map<string, string>();
  for (const [name, value] of parameters) {
    const [modes, file, text] = [lookUp(SWITCHES, name), lookUp(FILES, name), lookUp(TEXTS, name)];
    const settings = name === "ssl" ? settingsIn(value) : undefined;
    if (settings) {
      Object.assign(options, settings);
      wishes.push(wishOf(settings));
    } else if (modes) {
      const wish = lookUp(modes, value);
      // The value is not repeated, since a mistake may have put a secret there.
      if (!wish) throw badSource(`"${name}" in ${origin} has a value that is not known. Try sslmode=verify-full.`);
      wishes.push(wish);
    } else if (file === "ca" && value === "system") wishes.push("identity");
    else if (file) files.set(file, value);
    else if (text) options[text] = value;
    else if (!IGNORED.includes(plain(name))) {
      throw badSource(`The TLS parameter "${name}" in ${origin} is not supported. Use sslmode and sslrootcert.`);
    }
  }
  for (const [option, name] of files) if (name === "") files.delete(option);
  if (wishes.length === 0 && files.size > 0) wishes.push("on");
  const level = strongest(wishes);
  if (level === "off") return undefined;

  for (const [option, name] of files) {
    // To Prisma, sslcert is the server's CA. A client's certificate comes with a key.
    options[option === "cert" && !files.has("key") && !files.has("ca") ? "ca" : option] = read(name, folders, origin);
  }
  const hasOwnCa = "ca" in options || "profile" in options;
  const checksChain = level === "chain" || level === "identity" || (hasOwnCa && level !== "unverified");
  return {
    isOptional: level === "preferred",
    // Anyone can get a certificate from a public CA, so the chain alone would prove nothing.
    checksHost: level === "identity" || (level === "chain" && !hasOwnCa),
    options: { ...options, rejectUnauthorized: checksChain },
  };
}

function strongest(wishes: Wish[]): Level {
  const level = LEVELS.findLast((each) => wishes.includes(each)) ?? "off";
  return wishes.includes("on") && (level === "off" || level === "preferred") ? "identity" : level;
}

/** mysql2's own forms: options as JSON, or the name of a set of CAs that it ships. */
function settingsIn(value: string): Record<string, unknown> | undefined {
  if (value === "Amazon RDS") return { profile: value };
  try {
    const settings: unknown = JSON.parse(value);
    return isRecord(settings) ? settings : undefined;
  } catch {
    return undefined;
  }
}

function wishOf({ rejectUnauthorized, verifyIdentity }: Record<string, unknown>): Wish {
  if (rejectUnauthorized === false) return "unverified";
  return verifyIdentity ? "identity" : "chain";
}

/** Not through the template's reader, which would make a private key an input. */
function read(name: string, folders: string[], origin: string): Buffer {
  const file = folders.map((folder) => path.resolve(folder, name)).find((each) => fs.existsSync(each));
  try {
    return fs.readFileSync(file ?? name);
  } catch (thrown) {
    const reason = errorCode(thrown) ?? messageOf(thrown);
    const shown = name.includes("-----") ? "given in place" : `"${name}"`;
    throw badSource(`Cannot read the TLS file ${shown} of ${origin} (${reason}). Paths start from ${folders[0]}.`);
  }
}

function spelled<Value extends string>(value: Value, names: string): Record<string, Value> {
  return Object.fromEntries(names.split(" ").map((name) => [name, value]));
}

function lookUp<Value>(table: Record<string, Value>, name: string): Value | undefined {
  return Object.hasOwn(table, plain(name)) ? table[plain(name)] : undefined;
}

/** `ssl-mode`, `ssl_mode` and `sslMode` are one name. */
function plain(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, "");
}
