// Yarn's Plug'n'Play keeps packages in archives that only Node can read, and TypeScript knows only node_modules.
import fs from "node:fs";
import Module from "node:module";
import path from "node:path";
import type { FileSystemCallbacks, FileSystemEntries } from "typescript/fs";
import { exists } from "../workspace/disk.js";
import { realPath } from "../workspace/paths.js";

interface PnpApi {
  resolveToUnqualified(request: string, issuer: string, options: { considerBuiltins: boolean }): string | null;
}

/** The folder that holds the last node_modules in a path, a package's name, and the rest. */
const IN_PACKAGE = /^(.*\/)node_modules\/((?:@[^/]+\/)?[^@/][^/]*)(.*)$/;
const HOLDS_PACKAGES = /\/node_modules(\/@[^/]+)?$/;

type Question = Exclude<keyof FileSystemCallbacks, "writeFile" | "removeFile">;

/** Shows TypeScript a node_modules in each folder, which holds what that folder may import. */
export function withPlugAndPlay(
  usual: FileSystemCallbacks,
  isInPackage: (name: string) => boolean,
): FileSystemCallbacks {
  const answer = <Name extends Question>(question: Name, own: (name: string) => unknown): FileSystemCallbacks[Name] => {
    const other: unknown = usual[question];
    return ((name: string) => {
      const isOwn = isInPackage(name);
      // The usual answer is always asked for, so that the question is recorded.
      const given: unknown = typeof other === "function" ? other(isOwn ? locate(name) : name) : other;
      return isOwn ? own(name) : given;
    }) as FileSystemCallbacks[Name];
  };
  return {
    ...usual,
    readFile: answer("readFile", (name) => (statsOf(name)?.isFile() ? textOf(locate(name)) : undefined)),
    fileExists: answer("fileExists", (name) => statsOf(name)?.isFile() ?? false),
    directoryExists: answer("directoryExists", (name) => HOLDS_PACKAGES.test(name) || !!statsOf(name)?.isDirectory()),
    getAccessibleEntries: answer("getAccessibleEntries", entriesOf),
    realpath: answer("realpath", (name) => realPath(locate(name)).replaceAll(path.sep, "/")),
    stat: answer("stat", (name) => {
      const stats = statsOf(name);
      return stats && { mode: stats.mode, size: stats.size, mtime: stats.mtime };
    }),
  };
}

function locate(name: string): string {
  const [, issuer, request, rest = ""] = IN_PACKAGE.exec(name) ?? [];
  if (issuer === undefined || request === undefined || exists(`${issuer}node_modules/${request}`)) return name;
  try {
    const api = (Module as unknown as { findPnpApi(from: string): PnpApi | null }).findPnpApi(issuer);
    const folder = api?.resolveToUnqualified(request, issuer, { considerBuiltins: false });
    return folder ? path.join(folder, rest) : name;
  } catch {
    // It is no dependency of that folder.
    return name;
  }
}

function statsOf(name: string): fs.Stats | undefined {
  try {
    return fs.statSync(locate(name));
  } catch {
    return undefined;
  }
}

function textOf(file: string): string {
  return fs.readFileSync(file, "utf8").replace(/^\uFEFF/, "");
}

function entriesOf(name: string): FileSystemEntries {
  const entries = statsOf(name)?.isDirectory() ? fs.readdirSync(locate(name), { withFileTypes: true }) : [];
  const namesOf = (areFolders: boolean): string[] =>
    entries.filter((entry) => entry.isDirectory() === areFolders).map((entry) => entry.name);
  return { files: namesOf(false), directories: namesOf(true), symlinks: undefined };
}
