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
import { Tree } from "./tree.js";

/** What a template may have been reading when it was cut off. */
const LIKELY_INPUT = /\.([cm]?[jt]sx?|presharp|json[c5]?|ya?ml|toml|[ct]sv|xml|sql)$/;

const INSTALLED = `${path.sep}node_modules${path.sep}`;

/** Runs the pipeline on some files. */
export type Runner = (discovery: Discovery, onCommit: RunHooks["onCommit"]) => Promise<Report>;

/** The templates under one config. It decides which of them a change concerns, and runs those. */
export class Project {
  readonly history = new History();
  readonly tree: Tree;
  readonly settings: Settings;
  /** Whether a run changed the config, or found it changed. */
  isOutdated = false;
  /** Whether an installed module has changed since a template loaded it. Node never reads one twice. */
  hasStalePackages = false;
  readonly #configFiles: Set<string>;
  readonly #snapshot: Snapshot;
  readonly #runner: Runner;
  readonly #onRun: (report: Report) => void;
  /** Those of the walk, as the last run reported them. */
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
    this.tree = new Tree(settings, snapshot);
  }

  async runAll(): Promise<void> {
    this.#cover();
    await this.#cascade(new Set(this.tree.found.candidates.keys()));
  }

  async react(differences: Difference[]): Promise<void> {
    const taken = this.tree.update(differences);
    const arrivals = differences.some(({ cameOrWent }) => cameOrWent) ? this.#cover() : [];
    const due = this.#dueAfter([...differences, ...this.#contentsOf(arrivals)], taken);
    const blind = differences.some(({ file }) => LIKELY_INPUT.test(file)) ? this.history.blind : [];
    const locksChanged = differences.some(({ file }) => path.basename(file) === LOCK_NAME);
    await this.#cascade(due, locksChanged && this.tree.found.lockFolders.size > 0);
    // Last, because each may take the whole timeout again.
    await this.#cascade(new Set(blind.filter((source) => !due.has(source))));
  }

  /** Runs those files, then the sources that read what they wrote, and so on. */
  async #cascade(first: Set<string>, isForced = false): Promise<void> {
    let mustRun = isForced || !isDeepStrictEqual(this.#walkDiagnostics, this.tree.found.diagnostics);
    const ran = new Set<string>();
    for (let due = first; mustRun || due.size > 0; mustRun = false) {
      // Sources that feed each other run together, where they settle or are found never to.
      const isCycle = [...due].some((file) => ran.has(file));
      const files = new Set([...due, ...this.history.held, ...(isCycle ? ran : [])]);
      const footprint = new Footprint(this.#snapshot, this.settings.root);
      const report = await this.#run(files, footprint);
      for (const { source } of report.outcomes) ran.add(source.file);
      due = this.#dueAfterRun(files, report, footprint);
    }
  }

  async #run(files: Set<string>, footprint: Footprint): Promise<Report> {
    const { found } = this.tree;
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

  /** Takes in what a run wrote, and starts to follow what it read. */
  #dueAfterRun(ran: Set<string>, { changes }: Report, footprint: Footprint): Set<string> {
    const folders = footprint.foldersThatCameOrWent();
    this.#snapshot.look(folders);
    const own = [
      ...changes.map(({ file, before, after }) => ({ file, cameOrWent: !before || !after })),
      ...folders.map((file) => ({ file, cameOrWent: true })),
    ];
    const ownFiles = new Set(own.map(({ file }) => file));
    const written = this.settings.check ? [] : changes;
    const taken = this.tree.update(this.settings.check ? [] : own).filter((file) => !ownFiles.has(file));
    const arrivals = this.#cover();
    this.#snapshot.look(written.map(({ file }) => file));
    const overwritten = written.filter((change) => !isOnDisk(change)).map(({ file }) => ({ file, cameOrWent: true }));
    this.isOutdated ||= written.some(({ file }) => this.#configFiles.has(file));

    // The sources that ran saw the files as they are now, unless these changed before their folder was followed.
    const found = this.#contentsOf(arrivals).filter(({ file }) => !ownFiles.has(file));
    const recent = found.filter(({ file }) => footprint.wasChangedByOthers(file));
    const due = this.#dueAfter([...overwritten, ...recent], [...taken, ...this.tree.update(overwritten)]);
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
      if (this.history.sources.has(file) || this.history.held.has(file) || this.#isNewSource(file)) due.add(file);
    }
    return due;
  }

  #isNewSource(file: string): boolean {
    const candidate = this.tree.found.candidates.get(file);
    try {
      const bytes = candidate && scan(candidate);
      const draft = bytes && draftOf({ file, bytes, settings: this.settings }).outcome;
      return draft !== undefined && draft.templates.length + draft.diagnostics.length > 0;
    } catch {
      // The run says why it cannot be read.
      return true;
    }
  }

  /** Follows the folders that matter now, and no others. Gives those that are new. */
  #cover(): string[] {
    const { candidates, folders } = this.tree.found;
    const unwalked = [...candidates.keys()].filter((file) => !folders.has(path.dirname(file)));
    const coverage = new Coverage(this.#snapshot, this.settings.root);
    coverage.add({ files: [...this.#configFiles, ...unwalked], globs: [] });
    coverage.add({ files: this.tree.starts.filter((start) => start !== this.settings.root), globs: [] });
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
