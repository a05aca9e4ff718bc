import path from "node:path";
import type { Node, SourceFile } from "typescript/ast";
import type { Checker, Program } from "typescript/sync";
import { currentHost } from "../../engine/api/host.js";
import { Resolver } from "../../engine/modules/resolver.js";
import { type Connection, withTypeScript, type Files } from "../../typescript/connection.js";
import { oldResolverFor, pathsOf } from "../../typescript/old-options.js";
import { decode } from "../../workspace/encoding.js";
import { cached } from "../cache.js";
import type { Evidence } from "../evidence.js";

/** TypeScript, with a program that holds one file and all that it needs. */
export interface Compiler extends Connection {
  program: Program;
  checker: Checker;
  source: SourceFile;
  /** An empty module beside the file. A type that is printed there needs no import. */
  emptyModule: Node;
}

/**
 * What `body` makes of a file, cached under `purpose`, which must tell all that `body` depends on besides the files.
 * The compiler is a process of its own, which ends when `body` returns.
 */
export function withCompiler<Result>(
  file: string,
  purpose: unknown,
  body: (compiler: Compiler, evidence: Evidence) => Result,
): Promise<Result> {
  const empty = path.join(path.dirname(file), "presharp-empty-module.d.ts");
  const configFile = new Resolver().tsconfigOf(file)?.tsconfigFilePaths[0];
  return cached({ key: [purpose, file, configFile], tools: ["typescript/package.json"] }, (evidence) =>
    withTypeScript(filesOf(empty, evidence), (connection) => {
      const program = programOf(connection, file, empty, configFile);
      const [source, emptyModule] = [file, empty].map((name) => program.getSourceFile(name) as SourceFile) as [
        SourceFile,
        SourceFile,
      ];
      return body({ ...connection, program, checker: program.getProject().checker, source, emptyModule }, evidence);
    }),
  );
}

/** With the options of the file's tsconfig, and its declaration files, which may hold global types. */
function programOf(connection: Connection, file: string, empty: string, configFile: string | undefined): Program {
  const { api } = connection;
  const config = configFile === undefined ? undefined : api.parseConfigFile(configFile);
  const ambient = config?.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)) ?? [];
  const options = {
    types: ["*"],
    ...config?.options,
    ...pathsOf(config?.options),
    // Without this, the checker forgets what may be null.
    strictNullChecks: true,
    allowJs: true,
    noEmit: true,
  };
  const moduleResolver = config && oldResolverFor(connection, options);
  return api.createProgram([file, empty, ...ambient], options, { moduleResolver });
}

/** Shows the project's files as this run will leave them, and so makes them inputs. */
function filesOf(empty: string, evidence: Evidence): Files {
  return {
    cwd: path.dirname(empty),
    virtual: new Map([[empty, "export {};"]]),
    read(file) {
      const bytes = evidence.read(file);
      return bytes && decode(bytes, currentHost()?.encoding).text;
    },
    onLook: (question, name) => evidence.note(question, name),
  };
}
