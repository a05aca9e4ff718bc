import fs from "node:fs";
import path from "node:path";
import { isRecord } from "../../data/values.js";
import { Problem, startOf } from "../../diagnostics/diagnostic.js";
import { locate } from "../../diagnostics/lines.js";
import { byCodePoint } from "../../workspace/paths.js";
import { listFiles, readIfPresent, textOf } from "../input.js";
import { badSource } from "../options.js";
import { hasUpMark, isDownFile } from "./down.js";

/** Prisma and newer Drizzle, or Diesel: a folder for each migration. */
const NESTED = /^[^/]+\/(migration|up)\.sql$/;
const FLYWAY = /(?:^|\/)(?:([VB])(\d[\d._]*?)(?:__[^/]*)?|R__([^/]*))\.sql$/;

const CODE_FILES = "{[0-9],V[0-9]}*.{go,java,kt,js,cjs,mjs,ts,py,rb,rs}";
const CHANGES_TABLES = /\b(create|alter|drop|rename)[\s_]*(table|view)|\b(add|drop|rename)[\s_]*column|AutoMigrate/i;

/** The scripts of a folder of migrations, in the order that its tool runs them in. `undefined` without such a folder. */
export function migrationsIn(folder: string): string[] | undefined {
  const all = listFiles(folder, ["**/*.{sql,SQL,pgsql,psql}"]);
  if (all.length === 0 && !fs.existsSync(folder)) return undefined;
  // As in prisma/ and supabase/, where the scripts beside it are seeds and queries.
  const isAbove = all.some((name) => name.startsWith("migrations/")) && !all.some((name) => /^V?\d/.test(name));
  if (isAbove) return migrationsIn(path.join(folder, "migrations"));

  const candidates = all.filter((name) => !isDownFile(path.join(folder, name)));
  const names = fromJournal(folder) ?? inFlywayOrder(folder, candidates) ?? inNameOrder(folder, candidates);
  if (names.length === 0) {
    const below = [...new Set(candidates.map((name) => name.split("/")[0]))];
    const advice = below.length > 0 ? `Name one of its folders: ${below.join(", ")}.` : "They must be .sql files.";
    throw badSource(`There are no migrations in ${folder}. ${advice}`);
  }
  refuseCode(folder);
  return names.map((name) => path.join(folder, name));
}

export function isSupabaseFile(file: string): boolean {
  return /(^|[\\/])supabase[\\/](migrations|schemas)[\\/][^\\/]+$/.test(file);
}

/** Drizzle runs what its journal lists, and nothing else. */
function fromJournal(folder: string): string[] | undefined {
  const file = path.join(folder, "meta/_journal.json");
  const bytes = readIfPresent(file);
  if (!bytes) return undefined;
  const tags = tagsOf(textOf(file, bytes));
  if (!tags)
    throw new Problem("badSchema", "Expected Drizzle's journal: JSON with a tag in each entry.", startOf(file));
  return tags.map((tag) => `${tag}.sql`);
}

function tagsOf(journal: string): string[] | undefined {
  try {
    const { entries } = JSON.parse(journal) as { entries: unknown[] };
    const tags = entries.map((entry) => (isRecord(entry) ? entry["tag"] : undefined));
    return tags.every((tag) => typeof tag === "string") ? tags : undefined;
  } catch {
    return undefined;
  }
}

/** The newest baseline, the versions after it, and then the repeatable migrations, all between two callbacks. */
function inFlywayOrder(folder: string, names: string[]): string[] | undefined {
  const migrations = names.flatMap((name) => {
    const [found, kind = "R", version = "", description = ""] = FLYWAY.exec(name) ?? [];
    return found ? [{ name, kind, version: version.replaceAll("_", ".").replace(/(\.0*)+$/, ""), description }] : [];
  });
  if (migrations.length === 0 || names.some((name) => /^\d[^/]*$/.test(name) || NESTED.test(name))) return undefined;
  migrations.sort((a, b) => byNumbers(a.version, b.version) || byCodePoint(a.description, b.description));
  const ofKind = (wanted: string) => migrations.filter(({ kind }) => kind === wanted);

  const baseline = ofKind("B").slice(-1);
  const versions = ofKind("V").filter(({ version }) => baseline.every((base) => byNumbers(version, base.version) > 0));
  for (const [index, { name, version }] of versions.entries()) {
    const next = versions[index + 1];
    if (next && byNumbers(version, next.version) === 0) {
      throw badSource(`${name} and ${next.name} in ${folder} have the same version. Name the folder of one database.`);
    }
  }
  const callbacks = (event: string) => names.filter((name) => new RegExp(`(^|/)${event}(__.*)?\\.sql$`).test(name));
  const ordered = [...baseline, ...versions, ...ofKind("R")].map(({ name }) => name);
  return [...callbacks("beforeMigrate"), ...ordered, ...callbacks("afterMigrate")];
}

function inNameOrder(folder: string, names: string[]): string[] {
  const text = (name: string) => readIfPresent(path.join(folder, name))?.toString() ?? "";
  const nested = names.filter((name) => NESTED.test(name));
  const flat = names.filter((name) => !name.includes("/"));
  const isNumbered = (name: string) => /^\d/.test(name);
  if (nested.length > 0) {
    // Diesel ignores the dashes in a date.
    const versionOf = (name: string) =>
      (name.endsWith("/up.sql") ? name.replaceAll("-", "") : name).split("/")[0] ?? "";
    return [...nested, ...flat.filter(isNumbered)].sort((a, b) => byCodePoint(versionOf(a), versionOf(b)));
  }
  // Beside numbered migrations, a file such as schema.sql or seed.sql is not one.
  const scripts = flat.some(isNumbered) ? flat.filter((name) => isNumbered(name) || hasUpMark(text(name))) : flat;
  const [first] = scripts;
  const isByText = first && (isSupabaseFile(path.join(folder, first)) || /^--\s*migrate:up/m.test(text(first)));
  return isByText ? scripts : scripts.sort(byNumbers);
}

/** As text, but with each run of digits as a number of any size. */
function byNumbers(a: string, b: string): number {
  const padded = (text: string) => text.replace(/\d+/g, (digits) => digits.padStart(40, "0"));
  return byCodePoint(padded(a), padded(b));
}

/** A migration in a programming language cannot be run, and the model would lack what it does to tables. */
function refuseCode(folder: string): void {
  for (const name of listFiles(folder, [CODE_FILES, "!*{_test,.test,.spec}.*"])) {
    const file = path.join(folder, name);
    const text = readIfPresent(file)?.toString() ?? "";
    const found = CHANGES_TABLES.exec(text);
    if (!found) continue;
    const advice = `Load a dump or the migrated database, or list the scripts to run with PreSharp.glob.`;
    const message = `This migration changes tables in code, and only SQL can be run. ${advice}`;
    throw new Problem("badSchema", message, locate(file, text, found.index));
  }
}
