import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { NearestSettings, readSettings } from "../config/nearest.js";
import { CONFIG_NAMES } from "../config/read.js";
import type { Overrides, Settings } from "../config/settings.js";
import { diagnosticOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { CONFIGS, NOTABLE } from "../format/detect.js";
import type { Report } from "../results/outcome.js";
import { failedReport } from "../pipeline/present.js";
import { runPipeline, type RunHooks } from "../pipeline/run.js";
import { Engine } from "../engine/client.js";
import { discover, type Discovery } from "../workspace/discover.js";
import { readManifest } from "../workspace/packages.js";
import { foldersUp, gitRootOf, isInside, realPath } from "../workspace/paths.js";
import { Coverage } from "./coverage.js";
import { placesOf } from "./history.js";
import { Scheduler, type Runner } from "./scheduler.js";
import { isNewerThan, Snapshot, type Difference, type Observer } from "./snapshot.js";

export interface UpdaterOptions {
  observer?: Observer | undefined;
  /** Told of each run, and of a config that cannot be read. */
  onRun(report: Report): void;
}

/** Keeps generated files up to date over many changes. Watch mode and the bundler plugins each hold one. */
export class Updater {
  /** The latest settings that could be read. They outlast a config that breaks. */
  settings: Settings | undefined;
  readonly #overrides: Overrides;
  readonly #cwd: string;
  readonly #snapshot: Snapshot;
  readonly #onRun: (report: Report) => void;
  readonly #engine = new Engine();
  #scheduler: Scheduler | undefined;
  #configFiles = new Set<string>();
  /** The configs of the packages below, and what they import. */
  readonly #packageConfigFiles = new Set<string>();
  /** Why there is no scheduler, such as a config that cannot be read. */
  #failure: Report | undefined;
  #queue: Promise<void> = Promise.resolve();
  #isWriting = false;
  #isClosed = false;

  constructor(overrides: Overrides, { observer, onRun }: UpdaterOptions) {
    this.#cwd = realPath(path.resolve(overrides.cwd ?? "."));
    this.#overrides = { ...overrides, cwd: this.#cwd };
    this.#snapshot = new Snapshot(observer);
    this.#onRun = (report) => this.#isClosed || onRun(report);
  }

  /** All that is wrong now, whichever run found it. */
  get diagnostics(): Diagnostic[] {
    return this.#scheduler?.history.diagnostics ?? this.#failure?.diagnostics ?? [];
  }

  /** The files that decide the result, some of which may not exist, and the folders in which a new file may. */
  get dependencies(): { inputs: string[]; outputs: string[]; folders: string[] } {
    const sources = [...(this.#scheduler?.history.sources ?? [])];
    const coverage = new Coverage(this.#snapshot, this.settings?.root ?? this.#cwd);
    for (const [, { inputs }] of sources) coverage.add({ files: [], globs: inputs.globs });
    return {
      inputs: [...new Set([...this.#configFiles, ...sources.flatMap(([file, { inputs }]) => [file, ...inputs.files])])],
      outputs: sources.flatMap(([, { outputs }]) => outputs),
      folders: [...new Set([...(this.#scheduler?.walk.found.folders ?? []), ...coverage.folders])],
    };
  }

  /** Whether a file was there when last looked at, and a run depends on it. */
  reliesOn(file: string): boolean {
    const isRead = this.#scheduler?.history.affectedBy({ file, cameOrWent: true }).length;
    return this.#snapshot.has(file) && (this.#configFiles.has(file) || Boolean(isRead));
  }

  /** Looks at those paths, or at all, and runs what is due. The first call runs everything. Calls take turns. */
  update(files?: Iterable<string>): Promise<void> {
    this.#queue = this.#queue.then(() => this.#update(files)).catch((thrown) => this.#fail(thrown));
    return this.#queue;
  }

  /** Ends a running template at once, but lets the files of the source at hand and the lock be written whole. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#engine.close();
    if (this.#isWriting) await this.#queue;
  }

  async #update(files: Iterable<string> | undefined): Promise<void> {
    if (this.#isClosed) return;
    const differences = this.#snapshot.look(files);
    if (this.#needsLoading(differences)) await this.#load();
    else if (differences.length > 0) await this.#scheduler?.react(differences);
    // Reload a config that the run generated only once, because it might change on every run.
    if (this.#scheduler?.isOutdated) await this.#load();
    if (this.#scheduler) this.#scheduler.isOutdated = false;
  }

  #needsLoading(differences: Difference[]): boolean {
    const reshapes = ({ file, cameOrWent }: Difference): boolean =>
      this.#configFiles.has(file) || this.#isPackageConfig(file) || (cameOrWent && this.#mayChangeFormatting(file));
    if (this.#scheduler) return differences.some(reshapes);
    // Any change may mend a broken config, because what it imports is not known.
    return !this.#failure || differences.length > 0;
  }

  /** Whether a file in a walked folder is a config, or was one. It decides which files below it are run, and how. */
  #isPackageConfig(file: string): boolean {
    const [folder, name] = [path.dirname(file), path.basename(file)];
    if (this.#packageConfigFiles.has(file)) return true;
    if (!CONFIG_NAMES.includes(name) || !this.#scheduler?.walk.found.folders.has(folder)) return false;
    return name !== "package.json" || "presharp" in readManifest(file);
  }

  /** Whether a file that came or went may configure a formatter. Inputs list only some of the missing ones. */
  #mayChangeFormatting(file: string): boolean {
    const name = path.basename(file);
    if (Object.values(CONFIGS).some((config) => config.test(name))) return true;
    if (!NOTABLE.test(name) || this.#scheduler?.history.affectedBy({ file, cameOrWent: false }).length) return false;
    // Each formatted output has an .editorconfig among its inputs, even a missing one, so this asks if any is formatted.
    return this.dependencies.inputs.some((input) => path.basename(input) === ".editorconfig");
  }

  async #load(): Promise<void> {
    this.#scheduler = undefined;
    this.#engine.forgetPackages();
    const settings = await this.#readSettings();
    this.#failure = undefined;
    const run: Runner = (discovery, onCommit) => this.#run(settings, discovery, onCommit);
    this.#scheduler = new Scheduler(settings, this.#configFiles, this.#snapshot, run, this.#onRun);
    await this.#scheduler.runAll();
  }

  async #readSettings(): Promise<Settings> {
    const named = this.#overrides.config === undefined ? [] : [path.resolve(this.#cwd, this.#overrides.config)];
    this.#followConfig([...this.#configFiles, ...named, ...configsUpTo(gitRootOf(this.#cwd) ?? this.#cwd, this.#cwd)]);
    for (;;) {
      const started = Date.now();
      const settings = (this.settings = (await readSettings(this.#overrides, this.#engine)).ofRun);
      const top = settings.gitRoot ?? path.dirname(settings.libraries.from);
      const unseen = this.#followConfig([...settings.configInputs, ...named, ...configsUpTo(top, this.#cwd)]);
      if (!unseen.some((file) => isNewerThan(started, file))) return settings;
    }
  }

  /** Watches those config files. Gives the ones in newly watched folders, where a change may have been missed. */
  #followConfig(files: string[]): string[] {
    this.#configFiles = new Set(files);
    new Coverage(this.#snapshot, this.#cwd).add({ files, globs: [] });
    for (const file of files) this.#snapshot.remember(file);
    const arrivals = new Set(this.#snapshot.takeArrivals());
    return files.filter((file) => arrivals.has(path.dirname(file)));
  }

  async #run(settings: Settings, discovery: Discovery, onCommit: RunHooks["onCommit"]): Promise<Report> {
    if (this.#isClosed) return { outcomes: [], changes: [], diagnostics: [] };
    if (this.#scheduler?.hasStalePackages) {
      this.#scheduler.hasStalePackages = false;
      this.#engine.forgetPackages();
    }
    const nearest = new NearestSettings(settings, this.#engine);
    try {
      return await runPipeline(nearest, this.#engine, {
        discovery,
        onCommit,
        mayWrite: () => {
          this.#isWriting = true;
          return !this.#isClosed;
        },
      });
    } finally {
      this.#isWriting = false;
      for (const file of nearest.nested.flatMap(({ configInputs }) => configInputs)) this.#packageConfigFiles.add(file);
    }
  }

  #fail(thrown: unknown): void {
    const [earlier, failure] = [this.#failure, failedReport(diagnosticOf(thrown))];
    [this.#scheduler, this.#failure] = [undefined, failure];
    this.#followConfig([...this.#configFiles, ...placesOf(failure.diagnostics)]);
    const everything = { include: [{ base: this.#cwd, text: "." }], exclude: [], root: this.#cwd };
    discover(everything, (folder) => this.#snapshot.track(folder));
    if (!isDeepStrictEqual(earlier, failure)) this.#onRun(failure);
  }
}

/** Every path that a config could have, from `cwd` up to `top`. Watching these also covers the .gitignore beside each. */
function configsUpTo(top: string, cwd: string): string[] {
  const folders = [...foldersUp(cwd)].filter((folder) => folder === cwd || isInside(top, folder));
  return folders.flatMap((folder) => CONFIG_NAMES.map((name) => path.join(folder, name)));
}
