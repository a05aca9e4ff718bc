import { createRequire } from "node:module";
import type { Extension, PGlite } from "@electric-sql/pglite";
import { STAND_INS, USES } from "./extension-stand-ins.js";

const CREATION =
  /\bcreate\s+extension\s+(?:if\s+not\s+exists\s+)?"?([\w-]+)(?:[^;]*?\bversion\s+['"]?(\w+(?:\.\w+)*))?/gi;

export interface Extensions {
  /** PGlite ships PostgreSQL's contrib modules, but each must be named before it starts. */
  shipped: Record<string, Extension>;
  /** The others, each with the version that is asked for. */
  lacking: Map<string, string>;
}

/** The extensions that the SQL may turn out to need. `pglite` is the path of the one that will run it. */
export function extensionsFor(sql: string, pglite: string): Extensions {
  const wanted = new Map(USES.filter(([, names]) => names.test(sql)).map(([name]) => [name, "1"]));
  for (const [, name = "", version] of sql.matchAll(CREATION)) {
    wanted.set(name.toLowerCase(), version ?? wanted.get(name.toLowerCase()) ?? "1");
  }
  wanted.delete("plpgsql");
  const extensions: Extensions = { shipped: {}, lacking: new Map() };
  for (const [name, version] of wanted) {
    const key = name.replaceAll("-", "_");
    const shipped = contribModule(pglite, key);
    if (shipped) extensions.shipped[key] = shipped;
    else extensions.lacking.set(name, version);
  }
  return extensions;
}

/** From that very PGlite, since a module of another release does not link. */
function contribModule(pglite: string, name: string): Extension | undefined {
  try {
    return (createRequire(pglite)(`@electric-sql/pglite/contrib/${name}`) as Record<string, Extension>)[name];
  } catch {
    return undefined;
  }
}

/**
 * Puts a stand-in for each where PostgreSQL looks for extensions, in PGlite's memory. It is then created, moved and
 * dropped like the real one, and its parts stay out of the model as those of any extension do.
 */
export async function offerStandIns(database: PGlite, lacking: Extensions["lacking"]): Promise<void> {
  const write = async (name: string, text: string) => {
    const { rows } = await database.query<{ id: number }>("select lo_from_bytea(0, convert_to($1, 'UTF8')) id", [text]);
    const sql = "select lo_export($1, setting || '/extension/' || $2) from pg_config where name = 'SHAREDIR'";
    await database.query(sql, [rows[0]?.id, name]);
  };
  for (const [name, version] of lacking) {
    await write(`${name}.control`, `default_version = '${version}'\nrelocatable = true\n`);
    await write(`${name}--${version}.sql`, STAND_INS.get(name)?.sql ?? "");
  }
}
