import fs from "node:fs";
import path from "node:path";
import type { Node, SourceFile } from "typescript/ast";
import type { FileSystemCallbacks } from "typescript/fs";
import type { API, Checker, Program } from "typescript/sync";
import { currentHost } from "../../sandbox/host.js";
import { Resolver } from "../../sandbox/resolver.js";
import { decode } from "../../workspace/encoding.js";
import { readIfPresent } from "../input.js";

/** TypeScript, with a program that holds one file and all that it needs. */
export interface Compiler {
  ts: typeof import("typescript/sync");
  ast: typeof import("typescript/ast");
  program: Program;
  checker: Checker;
  source: SourceFile;
  /** An empty module beside the file. A type that is printed there needs no import. */
  emptyModule: Node;
}

/** The compiler is a process of its own, which ends when `body` returns. */
export async function withCompiler<Result>(file: string, body: (compiler: Compiler) => Result): Promise<Result> {
  const [ts, ast, { serverFS }] = await Promise.all([
    import("typescript/sync"),
    import("typescript/ast"),
    import("typescript/fs"),
  ]);
  const empty = path.join(path.dirname(file), "presharp-empty-module.d.ts");
  const api = new ts.API({ cwd: path.dirname(file), fs: fileSystem(empty, serverFS) });
  try {
    const program = programOf(api, file, empty);
    const [source, emptyModule] = [file, empty].map((name) => program.getSourceFile(name) as SourceFile) as [
      SourceFile,
      SourceFile,
    ];
    return body({ ts, ast, program, checker: program.getProject().checker, source, emptyModule });
  } finally {
    api.close();
  }
}

/** With the options of the file's tsconfig, and its declaration files, which may hold global types. */
function programOf(api: API, file: string, empty: string): Program {
  const configFile = new Resolver().tsconfigOf(file)?.tsconfigFilePaths[0];
  const config = configFile === undefined ? undefined : api.parseConfigFile(configFile);
  const ambient = config?.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)) ?? [];
  return api.createProgram([file, empty, ...ambient], {
    types: ["*"],
    ...config?.options,
    // Without this, the checker forgets what may be null.
    strictNullChecks: true,
    allowJs: true,
    noEmit: true,
  });
}

/** Shows the project's files as this run will leave them, and so makes them inputs. Packages come from the disk. */
function fileSystem(empty: string, server: typeof import("typescript/fs").serverFS): FileSystemCallbacks {
  const isInstalled = (name: string) => /\/node_modules(\/|$)/.test(name);
  const read = (name: string): string | undefined => {
    if (path.resolve(name) === empty) return "export {};";
    try {
      const bytes = readIfPresent(path.resolve(name));
      return bytes && decode(bytes, currentHost()?.encoding).text;
    } catch {
      // TypeScript probes many paths. One that it needs and cannot read shows as a type that does not resolve.
      return undefined;
    }
  };
  return {
    readFile: (name) => (isInstalled(name) ? server.useOS : read(name)),
    fileExists: (name) => (isInstalled(name) ? server.useOS : read(name) !== undefined),
    // The run may be about to make the folder, so the files in it must be asked for.
    directoryExists: (name) => (isInstalled(name) ? server.useOS : !fs.existsSync(name) || server.useOS),
    getAccessibleEntries: server.useOS,
    realpath: server.useOS,
    stat: server.useOS,
    writeFile: server.noop,
    removeFile: server.noop,
  };
}
