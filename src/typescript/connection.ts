import fs from "node:fs";
import path from "node:path";
import type { FileSystemCallbacks } from "typescript/fs";
import type { API } from "typescript/sync";
import { startTypeScript } from "../native.js";
import { isInstalled } from "../workspace/packages.js";
import { plugAndPlayMap } from "../workspace/plug-n-play.js";
import { withPlugAndPlay } from "./archives.js";

/** TypeScript's modules, and the connection to its compiler. */
export interface Connection {
  ts: typeof import("typescript/sync");
  ast: typeof import("typescript/ast");
  api: API;
}

type Look = "content" | "kind" | "entries" | "target";

/** What TypeScript sees of the project. Packages come from the disk. */
export interface Files {
  cwd: string;
  /** Files that exist only for TypeScript, or that it is to see in another form. */
  virtual: ReadonlyMap<string, string>;
  /** `undefined` when there is no such file. */
  read(file: string): string | undefined;
  /** Told what TypeScript is about to ask the disk itself. */
  onLook?(question: Look, name: string): void;
}

/** The compiler is a process of its own, which ends when `body` returns. */
export async function withTypeScript<Result>(files: Files, body: (connection: Connection) => Result): Promise<Result> {
  const connection = (await loadTypeScript())(files);
  try {
    return body(connection);
  } finally {
    connection.api.close();
  }
}

/** Gives a function that starts presharp's own compiler. That writes nothing, and runs none of the project's code. */
export async function loadTypeScript(): Promise<(files: Files) => Connection> {
  const [ts, ast, { serverFS }] = await Promise.all([
    import("typescript/sync"),
    import("typescript/ast"),
    import("typescript/fs"),
  ]);
  return (files) => ({
    ts,
    ast,
    api: startTypeScript(() => new ts.API({ cwd: files.cwd, fs: fileSystem(files, serverFS) })),
  });
}

function fileSystem(files: Files, server: typeof import("typescript/fs").serverFS): FileSystemCallbacks {
  const read = (name: string): string | undefined => {
    try {
      // Half a surrogate pair would crash the compiler. Its replacement has the same length.
      return (files.virtual.get(path.resolve(name)) ?? files.read(path.resolve(name)))?.toWellFormed();
    } catch {
      // TypeScript probes many paths. One that it needs and cannot read shows as a type that does not resolve.
      return undefined;
    }
  };
  const isOnDisk = (name: string): boolean => isInstalled(name) && !files.virtual.has(path.resolve(name));
  const askDisk = (question: Look, name: string): typeof server.useOS => {
    files.onLook?.(question, path.resolve(name));
    return server.useOS;
  };
  const onDisk = (question: Look): typeof server.useOS | ((name: string) => typeof server.useOS) =>
    files.onLook ? (name) => askDisk(question, name) : server.useOS;
  const callbacks: FileSystemCallbacks = {
    readFile: (name) => (isOnDisk(name) ? askDisk("content", name) : read(name)),
    fileExists: (name) => (isOnDisk(name) ? askDisk("kind", name) : read(name) !== undefined),
    directoryExists(name) {
      const answer: typeof server.useOS = askDisk("kind", name);
      // The run may be about to make the folder, so the files in it must be asked for.
      return isInstalled(name) ? answer : !fs.existsSync(name) || answer;
    },
    getAccessibleEntries: onDisk("entries"),
    realpath: onDisk("target"),
    stat: onDisk("kind"),
    writeFile: server.noop,
    removeFile: server.noop,
  };
  const map = plugAndPlayMap();
  if (map === undefined) return callbacks;
  askDisk("content", map);
  return withPlugAndPlay(callbacks, isOnDisk);
}
