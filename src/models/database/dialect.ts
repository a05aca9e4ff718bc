import path from "node:path";
import { type Dialect, dialectNamed } from "../../dialects.js";
import { readIfPresent } from "../input.js";
import { dialectsSuggestedBy } from "./dialect-signs.js";
import { isSupabaseFile } from "./migrations.js";
import type { Script } from "./script.js";

/** Files that a tool keeps among its migrations, by their path from a script's folder. */
const METADATA = {
  "../migration_lock.toml": /^\s*provider\s*=\s*"(\w+)"/gm,
  "meta/_journal.json": /"dialect"\s*:\s*"(\w+)"/g,
  "snapshot.json": /"dialect"\s*:\s*"(\w+)"/g,
};

/** A tool's settings, in or above the folder. They may be about another database, so the SQL has the first word. */
const SETTINGS = {
  "flyway.conf": /^[^#\n]*\bjdbc:(\w+):/gm,
  "flyway.toml": /^[^#\n]*\bjdbc:(\w+):/gm,
  "dbconfig.yml": /^\s*dialect:\s*["']?(\w+)/gm,
  "sqlc.yaml": /^[\s-]*engine:\s*["']?(\w+)/gm,
};

/** SQLite, where nothing speaks for another. */
export function dialectOf(scripts: Script[]): Dialect {
  const file = scripts[0]?.file ?? "";
  const folder = path.dirname(file);
  const declared = isSupabaseFile(file) ? "postgres" : namedIn([folder], METADATA)[0];
  if (declared) return declared;

  const suggested = dialectsSuggestedBy(scripts.map(({ text }) => text));
  const [first = "sqlite"] = suggested;
  if (suggested.length === 1) return first;
  // A lone script is no migration, and has nothing to do with the settings around it.
  if (scripts.length === 1 && !/^V?\d|^(up|migration)\.sql$/.test(path.basename(file))) return first;
  const around = [folder, path.dirname(folder), path.resolve(folder, "../..")];
  const hints = [...around.slice(0, 2).map((each) => dialectNamed(path.basename(each))), ...namedIn(around, SETTINGS)];
  return hints.find((hint) => hint && suggested.includes(hint)) ?? first;
}

/** The dialect of each of those files that names just one. */
function namedIn(folders: string[], files: Record<string, RegExp>): Dialect[] {
  return folders.flatMap((folder) =>
    Object.entries(files).flatMap(([name, pattern]) => {
      const text = readIfPresent(path.join(folder, name))?.toString() ?? "";
      const [only, ...others] = new Set([...text.matchAll(pattern)].map(([, value]) => dialectNamed(value)));
      return only && others.length === 0 ? [only] : [];
    }),
  );
}
