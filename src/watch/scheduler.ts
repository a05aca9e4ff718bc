import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Settings } from "../config/settings.js";
import { draftOf } from "../pipeline/draft.js";
import type { Report } from "../results/outcome.js";
import type { RunHooks } from "../pipeline/run.js";
import type { Discovery } from "../workspace/discover.js";
import { readFile, sameContent } from "../workspace/disk.js";
import { LOCK_NAME } from "../workspace/paths.js";
import { scan } from "../workspace/scan.js";
import type { Change } from "../workspace/write.js";
import { Coverage } from "./coverage.js";
import { Footprint } from "./footprint.js";
import { History } from "./history.js";
import type { Difference, Snapshot } from "./snapshot.js";
import { Walk } from "./walk.js";

/** Files that a template may have read before it timed out or crashed, which loses its list of inputs. */
const LIKELY_INPUT = /\.([cm]?[jt]sx?|presharp|json[c5]?|ya?ml|toml|[ct]sv|xml|sql)$/;

const INSTALLED = `${path.sep}node_modules${path.sep}`;

/** Runs the pipeline on some files. */
export type Runner = (discovery: Discovery, onCommit: RunHooks["onCommit"]) => Promise<Report>;

/** Decides which sources a change concerns, and runs those. It is replaced when the config changes. */
export class Scheduler {
  readonly history = new History();
  readonly walk: Walk;
  readonly settings: Settings;
  /** Whether a run changed the config, or found it changed. */
  isOutdated = false;
  /** Whether an installed module has changed since a template loaded it. Node never reads one twice. */
  hasStalePackages = false;
  readonly #configFiles: Set<string>;
  readonly #snapshot: Snapshot;
  readonly #runner: Runner;
  readonly #onRun: (report: Report) => void;
  /** What the search for files reported at the last run. A change in it needs a run, even with no source due. */
  #walkDiagnostics: Discovery["diagnostics"] | undefined;

  constructor(
    settings: Settings,
    configFiles: Set<string>,
    snapshot: Snapshot,
    runner: Runner,
    onRun: (report: Report) => void,
  ) {
    this.settings = settings;
    this.#configFiles = configFiles;
    this.#snapshot = snapshot;
    this.#runner = runner;
    this.#onRun = onRun;
    this.walk = new Walk(settings, snapshot);
  }

  async runAll(): Promise<void> {
    this.#cover();
    await this.#cascade(new Set(this.walk.found.candidates.keys()));
  }

  async react(differences: Difference[]): Promise<void> {
    const taken = this.walk.update(differences);
    const arrivals = differences.some(({ cameOrWent }) => cameOrWent) ? this.#cover() : [];
    const due = this.#dueAfter([...differences, ...this.#contentsOf(arrivals)], taken);
    const interruptedSources = differences.some(({ file }) => LIKELY_INPUT.test(file))
      ? this.history.interruptedSources
      : [];
    const locksChanged = differences.some(({ file }) => path.basename(file) === LOCK_NAME);
    await this.#cascade(due, locksChanged && this.walk.found.lockFolders.size > 0);
    // Sources that timed out or crashed run last, because each may take the whole timeout again.
    await this.#cascade(new Set(interruptedSources.filter((source) => !due.has(source))));
  }

  /** Runs those files, then the sources that read what they wrote, and so on. */
  async #cascade(first: Set<string>, isForced = false): Promise<void> {
    let mustRun = isForced || !isDeepStrictEqual(this.#walkDiagnostics, this.walk.found.diagnostics);
    const ran = new Set<string>();
    for (let due = first; mustRun || due.size > 0; mustRun = false) {
      // Sources that feed each other run together, where they settle or are found never to.
      const isCycle = [...due].some((file) => ran.has(file));
      const files = new Set([...due, ...this.history.unwrittenSources, ...(isCycle ? ran : [])]);
      const footprint = new Footprint(this.#snapshot, this.settings.root);
      const report = await this.#run(files, footprint);
      for (const { source } of report.outcomes) ran.add(source.file);
      due = this.#dueAfterRun(files, report, footprint);
    }
  }

  async #run(files: Set<string>, footprint: Footprint): Promise<Report> {
    const { found } = this.walk;
    const candidates = [...files].flatMap((file) => found.candidates.get(file) ?? []);
    this.#walkDiagnostics = found.diagnostics;
    const discovery: Discovery = {
      ...found,
      candidates: new Map(candidates.map((candidate) => [candidate.file, candidate])),
      temporaries: found.temporaries.splice(0),
      // A source that is missing and not yet due may be in the middle of being saved.
      covers: (file) => found.covers(file) && (files.has(file) || !this.history.sources.has(file)),
    };
    const report = await this.#runner(discovery, (pending) => footprint.beforeWriting(pending));
    this.history.record(files, report, this.settings.check);
    this.#onRun(report);
    return report;
  }

  /** Notes what a run wrote, watches what it read, and gives the sources that must run next. */
  #dueAfterRun(ran: Set<string>, { changes }: Report, footprint: Footprint): Set<string> {
    const folders = footprint.foldersThatCameOrWent();
    this.#snapshot.look(folders);
    const own = [
      ...changes.map(({ file, before, after, renamedFrom }) => ({
        file,
        cameOrWent: !before || !after || !!renamedFrom,
      })),
      ...changes.flatMap(({ renamedFrom }) => (renamedFrom ? { file: renamedFrom, cameOrWent: true } : [])),
      ...folders.map((file) => ({ file, cameOrWent: true })),
    ];
    const ownFiles = new Set(own.map(({ file }) => file));
    const written = this.settings.check ? [] : changes;
    const taken = this.walk.update(this.settings.check ? [] : own).filter((file) => !ownFiles.has(file));
    const arrivals = this.#cover();
    this.#snapshot.look(written.map(({ file }) => file));
    const overwritten = written.filter((change) => !isOnDisk(change)).map(({ file }) => ({ file, cameOrWent: true }));
    this.isOutdated ||= written.some(({ file }) => this.#configFiles.has(file));

    // The sources that ran saw the files as they are now, unless these changed before their folder was followed.
    const found = this.#contentsOf(arrivals).filter(({ file }) => !ownFiles.has(file));
    const recent = found.filter(({ file }) => footprint.wasChangedByOthers(file));
    const due = this.#dueAfter([...overwritten, ...recent], [...taken, ...this.walk.update(overwritten)]);
    for (const source of this.#readersOfFolders(arrivals.filter((folder) => footprint.wasChangedByOthers(folder)))) {
      due.add(source);
    }
    for (const difference of [...own.filter(({ file }) => path.basename(file) !== LOCK_NAME), ...found]) {
      for (const source of this.history.affectedBy(difference)) if (!ran.has(source)) due.add(source);
    }

    for (const source of ran) {
      const run = this.history.sources.get(source);
      for (const file of run ? [source, ...run.inputs.files, ...run.outputs] : []) this.#snapshot.remember(file);
    }
    return due;
  }

  #dueAfter(differences: Difference[], taken: string[]): Set<string> {
    this.hasStalePackages ||= differences.some(
      (difference) => difference.file.includes(INSTALLED) && this.history.affectedBy(difference).length > 0,
    );
    const due = new Set(differences.flatMap((difference) => this.history.affectedBy(difference)));
    for (const file of new Set([...differences.map((difference) => difference.file), ...taken])) {
      if (this.history.sources.has(file) || this.history.unwrittenSources.has(file) || this.#isNewSource(file))
        due.add(file);
    }
    return due;
  }

  #isNewSource(file: string): boolean {
    const candidate = this.walk.found.candidates.get(file);
    try {
      const bytes = candidate && scan(candidate);
      const draft = bytes && draftOf({ file, bytes, settings: this.settings }).outcome;
      return draft !== undefined && draft.templates.length + draft.diagnostics.length > 0;
    } catch {
      // Run a file that cannot be read, so that the reason is reported.
      return true;
    }
  }

  /** Watches just the folders of sources, inputs, outputs and configs. Gives those that were not watched before. */
  #cover(): string[] {
    const { candidates, folders } = this.walk.found;
    const unwalked = [...candidates.keys()].filter((file) => !folders.has(path.dirname(file)));
    const coverage = new Coverage(this.#snapshot, this.settings.root);
    coverage.add({ files: [...this.#configFiles, ...unwalked], globs: [] });
    coverage.add({ files: this.walk.starts.filter((start) => start !== this.settings.root), globs: [] });
    for (const { inputs, outputs } of this.history.sources.values()) {
      coverage.add(inputs).add({ files: outputs, globs: [] });
    }
    this.#snapshot.keepOnly((folder) => folders.has(folder) || coverage.includes(folder));
    return this.#snapshot.takeArrivals();
  }

  #contentsOf(folders: string[]): Difference[] {
    return folders.flatMap((folder) => this.#snapshot.list(folder)).map((file) => ({ file, cameOrWent: true }));
  }

  #readersOfFolders(folders: string[]): string[] {
    return (folders.length > 0 ? [...this.history.sources] : []).flatMap(([source, { inputs }]) => {
      const read = new Coverage(this.#snapshot, this.settings.root).add(inputs).folders;
      return folders.some((folder) => read.has(folder)) ? [source] : [];
    });
  }
}

function isOnDisk({ file, after }: Change): boolean {
  try {
    return sameContent(readFile(file), after);
  } catch {
    return false;
  }
}
