import fs from "node:fs";
import path from "node:path";
import { messageOf, Problem } from "../diagnostics/diagnostic.js";
import { currentHost } from "../engine/api/host.js";
import { decodeInput } from "../workspace/encoding.js";
import { resolveInput } from "../workspace/paths.js";
import { FileView } from "../workspace/view.js";
import { badSource } from "./options.js";

/** Where relative paths start: the folder of the running template, else the working directory. */
export function baseFolder(): string {
  const host = currentHost();
  return host ? path.dirname(host.file) : process.cwd();
}

/** A file as this run will leave it, or `undefined` when there is none. */
export function readIfPresent(file: string): Buffer | undefined {
  const host = currentHost();
  if (host) return host.read(file);
  try {
    return fs.readFileSync(file);
  } catch (thrown) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes((thrown as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw new Problem("unreadable", `Cannot read ${file}: ${messageOf(thrown)}`);
  }
}

/** Relative paths, sorted. A file that is added later makes the template stale. */
export function listFiles(folder: string, patterns: string[]): string[] {
  return currentHost()?.glob(folder, patterns) ?? new FileView().glob({ folder, patterns });
}

export function readSource(name: string, folder = baseFolder()): { file: string; bytes: Buffer } {
  const file = resolveInput(folder, name);
  const bytes = readIfPresent(file);
  if (!bytes) throw badSource(`There is no file "${name}". Paths start from ${folder}.`);
  return { file, bytes };
}

export function textOf(file: string, bytes: Buffer): string {
  return decodeInput(file, bytes, currentHost()?.encoding);
}

/** A folder and those above it, up to the top of its git repository. */
export function* foldersUpFrom(folder: string): Generator<string> {
  yield folder;
  const parent = path.dirname(folder);
  if (parent !== folder && !fs.existsSync(path.join(folder, ".git"))) yield* foldersUpFrom(parent);
}
