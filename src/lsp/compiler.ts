import type { ChildProcess } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import path from "node:path";
import type { Project, Snapshot, SyntheticProjectId } from "typescript/sync";
import { isProblem } from "../diagnostics/diagnostic.js";
import { packageRoot } from "../load.js";
import { parse } from "../script/parse.js";
import { tokensOf } from "../script/scanner.js";
import type { Program } from "../template/program.js";
import { librariesOf, LibraryImporter, namespaceImports } from "../typecheck/libraries.js";
import { programSetupFor, type ProgramSetup } from "../typecheck/program-setup.js";
import type { Connection, Files } from "../typescript/connection.js";
import { realPath } from "../workspace/paths.js";
import { Changes } from "./changes.js";
import type { Documents } from "./documents.js";
import { NotingResolver } from "./modules.js";
import type { Template } from "./templates.js";
import { Watchdog } from "./watchdog.js";

const CLOSERS: Record<string, string> = { "{": "}", "(": ")", "[": "]" };
/** Each holds a checker, which for a large project is large. */
const MOST_PROGRAMS = 8;
const MOST_PATCHES = 4;
const PREFERENCES = { includeCompletionsForModuleExports: false, includeCompletionsForImportStatements: false };

/** What TypeScript knows of some templates. It holds only until the next question. */
export interface Analysis extends Connection {
  project: Project;
  templates: Template[];
  prelude: string;
  /** The templates in which any unknown name may be the export of a library. */
  withUntypedLibrary: Set<Template>;
}

type Running = { connection: Connection; watchdog: Watchdog };
type Kept = ProgramSetup & { id: ReturnType<Snapshot["getProjects"]>[number]["id"] };

/** Files that exist only in memory. */
class VirtualFiles extends Map<string, string> {
  readonly changed = new Set<string>();

  override set(file: string, text: string): this {
    if (this.get(file) !== text) this.changed.add(file);
    return super.set(file, text);
  }
}

/** Keeps TypeScript running, with the programs that `--typecheck` would make, and starts it again if it ends. */
export class Compiler {
  /** The editor's process. */
  editorId = process.ppid;
  readonly #connect: (files: Files) => Connection;
  readonly #documents: Documents;
  readonly #log: (message: string) => void;
  readonly #changes: Changes;
  readonly #virtual = new VirtualFiles();
  /** The last imports from libraries, which after most edits are still right. */
  readonly #imports = new Map<string, string>();
  /** The one that was used last comes last. */
  readonly #programs = new Map<string, Kept>();
  readonly #read = new Set<string>();
  #running: Running | undefined;
  #snapshot: Snapshot | undefined;
  #encoding: string | undefined;

  constructor(connect: (files: Files) => Connection, documents: Documents, log: (message: string) => void) {
    this.#connect = connect;
    this.#log = log;
    this.#documents = documents;
    this.#changes = new Changes(documents);
  }

  /** The program has the options of the first template. `scripts` are other files that are to be in it. */
  ask<Answer>(templates: Template[], question: (analysis: Analysis) => Answer, scripts: string[] = []): Answer {
    const changed = this.#changes.take();
    if (changed === "all") this.close();
    else for (const file of changed) this.#virtual.changed.add(file);
    const wasRunning = this.#running !== undefined;
    try {
      const { connection, watchdog } = (this.#running ??= this.#start());
      return watchdog.during(() =>
        question(this.#analyse(connection, templates as [Template, ...Template[]], scripts)),
      );
    } catch (thrown) {
      this.close();
      if (!wasRunning || isProblem(thrown)) throw thrown;
      this.#log(`TypeScript failed, and is started again. ${String(thrown)}`);
      return this.ask(templates, question, scripts);
    }
  }

  /** Whether TypeScript has ever read that file, or looked for it. */
  hasRead(file: string): boolean {
    return this.#read.has(file);
  }

  diskMayHaveChanged(): void {
    this.#changes.expectSome();
  }

  close(): void {
    const { connection, watchdog } = this.#running ?? {};
    this.#running = this.#snapshot = undefined;
    watchdog?.close();
    for (const each of [this.#programs, this.#virtual, this.#imports]) each.clear();
    this.#changes.forget();
    try {
      connection?.api.close();
    } catch {
      // It has ended already.
    }
  }

  #analyse(connection: Connection, templates: [Template, ...Template[]], scripts: string[]): Analysis {
    this.#encoding = templates[0].settings.encoding;

    const modules = templates.map((template) => {
      const libraries = template.isLibrary ? [] : librariesOf(template, template.settings);
      const { program, module } = template;
      const code =
        libraries.length > 0 ? program.code + closersFor(program) + namespaceImports(libraries) : program.code;
      this.#virtual.set(module, code + ((libraries.length > 0 && this.#imports.get(module)) || ""));
      return { template, libraries, code };
    });
    const kept = this.#programFor(connection, templates, scripts);
    const { program, checker } = this.#current(kept);
    const importer = new LibraryImporter(connection, checker);
    const withUntypedLibrary = new Set<Template>();
    for (const { template, libraries, code } of modules) {
      const source = libraries.length > 0 && program.getSourceFile(template.module);
      if (!source) continue;
      const { text, hasUntypedLibrary } = importer.importsFor(template, source, libraries, "all");
      this.#imports.set(template.module, text);
      this.#virtual.set(template.module, code + text);
      if (hasUntypedLibrary) withUntypedLibrary.add(template);
    }
    return { ...connection, project: this.#current(kept), templates, prelude: kept.prelude, withUntypedLibrary };
  }

  #note(file: string): void {
    this.#changes.note(file);
    this.#read.add(file);
  }

  #start(): Running {
    const files: Files = {
      cwd: packageRoot,
      virtual: this.#virtual,
      read: (file) => {
        const real = realPath(file);
        this.#note(real);
        return this.#documents.textOf(real, this.#encoding);
      },
      onLook: (_question, file) => this.#changes.note(file),
    };
    // The connection does not give its child away.
    let child: ChildProcess | undefined;
    const onChild = (message: unknown): void => void (child = (message as { process: ChildProcess }).process);
    let connection: Connection;
    subscribe("child_process", onChild);
    try {
      connection = this.#connect(files);
    } finally {
      unsubscribe("child_process", onChild);
    }
    // It would go on writing to a dead child's descriptors, after Node has closed them and given them to others.
    const onEnd = (): void => void (this.#running?.connection === connection && this.close());
    return { connection, watchdog: new Watchdog(child as ChildProcess, this.editorId, onEnd) };
  }

  #programFor(connection: Connection, templates: [Template, ...Template[]], scripts: string[]): Kept {
    const [{ settings, program }] = templates;
    const resolver = new NotingResolver(settings, (file) => this.#note(file));
    const configFile = resolver.tsconfigOf(program.file)?.tsconfigFilePaths[0];
    const modules = templates.map(({ module, program: { file, origins = [] } }) => [
      module,
      [...origins].filter(([, origin]) => path.dirname(origin) !== path.dirname(file)),
    ]);
    const key = JSON.stringify([configFile, modules, scripts, settings.defines, settings.alias]);
    let kept = this.#programs.get(key);
    if (!kept) {
      const surroundings = { settings, view: this.#documents.view(), resolver };
      const setup = programSetupFor(connection, configFile, templates, surroundings, this.#virtual);
      const { roots, options, moduleResolver } = setup;
      this.#makeRoom();
      const snapshot = this.#update({
        createPrograms: [{ rootFiles: [...roots, ...scripts], compilerOptions: options, options: { moduleResolver } }],
      });
      kept = { ...setup, id: snapshot.operation.createdPrograms?.[0]?.getProject().id as Kept["id"] };
    }
    this.#programs.delete(key);
    this.#programs.set(key, kept);
    return kept;
  }

  /** An update of its own, since TypeScript may crash on one that both removes a program and creates one. */
  #makeRoom(): void {
    for (const [key, { id, moduleResolver }] of [...this.#programs].slice(0, 1 - MOST_PROGRAMS)) {
      this.#update({ removePrograms: [id as SyntheticProjectId] });
      moduleResolver.dispose();
      this.#programs.delete(key);
    }
  }

  #current({ id }: Kept): Project {
    // TypeScript patches a program in which one file has changed, and builds it anew for two. Each key changes two
    // where a template imports, however indirectly, the file that it stands in.
    const changed = [...this.#virtual.changed];
    for (const file of changed.length <= MOST_PATCHES ? changed : []) this.#update({ ensurePrograms: [id] }, [file]);
    const project = this.#snapshot?.getProject(id);
    if (project && !project.dirty && this.#virtual.changed.size === 0) return project;
    return this.#update({ ensurePrograms: [id] }).getProject(id) as Project;
  }

  #update(changes: Parameters<Snapshot["update"]>[0], changed = [...this.#virtual.changed]): Snapshot {
    const previous = this.#snapshot;
    for (const file of changed) this.#virtual.changed.delete(file);
    const next = previous
      ? previous.update({ ...changes, fileNotifications: { changed } })
      : (this.#running as Running).connection.api.createSnapshot({ ...changes, userPreferences: PREFERENCES });
    previous?.dispose();
    return (this.#snapshot = next);
  }
}

/** While a block is still open, the imports that follow the code would fall inside it. */
function closersFor({ code }: Program): string {
  const closers: string[] = [];
  for (const { kind, text } of tokensOf(code)) {
    if (kind !== "punctuation") continue;
    if (text in CLOSERS) closers.push(CLOSERS[text] as string);
    else if (closers.includes(text)) closers.length = closers.lastIndexOf(text);
  }
  return closers.length > 0 && parse(code, "ts")?.firstError ? `\n${closers.reverse().join("")}` : "";
}
