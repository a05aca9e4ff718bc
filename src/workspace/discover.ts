import fs from "node:fs";
import path from "node:path";
import { error, type Diagnostic } from "../diagnostics/diagnostic.js";
import { exists, isMissing, leadsToFile, unreadable } from "./disk.js";
import { IgnoreRules } from "./ignore.js";
import { isInstalled } from "./packages.js";
import { isInside, LOCK_NAME, realPath, TEMPORARY_NAME } from "./paths.js";
import { select, selects, type Pattern, type Selection } from "./patterns.js";

/** A file that may hold templates. */
export interface Candidate {
  /** A real path. */
  file: string;
  /** Absent for a file that was named. Most files hold no marker, so they are never asked about. */
  isSkipped?: (file: string) => boolean;
}

export interface Discovery {
  candidates: Map<string, Candidate>;
  /** Those that were walked. */
  folders: Set<string>;
  /** The folders that hold a lock. */
  lockFolders: Set<string>;
  /** The folders that walks began in. */
  starts: string[];
  temporaries: string[];
  diagnostics: Diagnostic[];
  /** Whether the run would have taken a file that is gone, were it still there. */
  covers(file: string): boolean;
}

export interface SearchArea {
  include: Pattern[];
  exclude: Pattern[];
  root: string;
}

const NEVER_WALKED = new Set(["node_modules", ".git"]);

/** `onFolder` is told of each folder before it is read. */
export function discover(area: SearchArea, onFolder?: (folder: string) => void): Discovery {
  const { included, excluded } = partsOf(area);
  const walks: Walk[] = [];
  const found: Discovery = {
    candidates: new Map(),
    folders: new Set(),
    lockFolders: new Set(),
    starts: [],
    temporaries: [],
    diagnostics: [],
    covers: (file) => walks.some((walk) => walk.covers(file)),
  };

  const namedFolders = new Set<string>();
  for (const pattern of included) {
    const selection = select(pattern);
    const { start } = selection;
    let matched = false;
    try {
      const stats = fs.statSync(start);
      if (stats.isDirectory()) {
        const walk = new Walk(selection, exclusionsFor(selection, excluded), found, onFolder);
        walks.push(walk);
        found.starts.push(start);
        walk.visit(start, IgnoreRules.above(start, area.root), 1);
        matched = !selection.glob || walk.matched;
      } else if (stats.isFile() && !selection.glob) {
        found.candidates.set(start, { file: start });
        namedFolders.add(path.dirname(start));
        matched = true;
      }
    } catch (thrown) {
      matched = !isMissing(thrown);
      if (matched) found.diagnostics.push(unreadable(start, thrown).diagnostic);
    }
    if (!matched) found.diagnostics.push(error("noMatch", `No file matches "${pattern.text}". Check the path.`));
  }
  for (const folder of namedFolders) if (exists(path.join(folder, LOCK_NAME))) found.lockFolders.add(folder);
  return found;
}

/**
 * Tells whether a package's own `include` and `exclude` let through a file that a walk from one of `starts` came by.
 * A walk that starts below the package's folder has named what it wants, so only `exclude` binds it.
 */
export function packageFilter(area: SearchArea, folder: string, starts: string[]): (file: string) => boolean {
  const { included, excluded } = partsOf(area);
  const own = included.map(select);
  return (file) => {
    const walks = starts.filter((start) => isInside(start, file));
    const takes = (selection: Selection): boolean =>
      selects(selection, file) && !exclusionsFor(selection, excluded).some((each) => selects(each, file));
    return walks.length === 0 || walks.some((start) => (isInside(start, folder) ? own.some(takes) : takes({ start })));
  };
}

function partsOf({ include, exclude }: SearchArea): { included: Pattern[]; excluded: Selection[] } {
  const isNegative = ({ base, text }: Pattern): boolean => /^![^(]/.test(text) && !exists(path.resolve(base, text));
  const negatives = include.filter(isNegative).map(({ base, text }) => ({ base, text: text.slice(1) }));
  return { included: include.filter((each) => !isNegative(each)), excluded: [...exclude, ...negatives].map(select) };
}

/** Whoever names an excluded folder wants what is in it. */
function exclusionsFor({ start, glob }: Selection, excluded: Selection[]): Selection[] {
  return excluded.filter((each) => glob || !selects(each, start));
}

/** Goes through one folder or glob. Links to files are followed; links to folders are not, so no walk can loop. */
class Walk {
  matched = false;
  readonly #selection: Selection;
  readonly #excluded: Selection[];
  readonly #found: Discovery;
  readonly #onFolder: ((folder: string) => void) | undefined;

  constructor(selection: Selection, excluded: Selection[], found: Discovery, onFolder?: (folder: string) => void) {
    this.#selection = selection;
    this.#excluded = excluded;
    this.#found = found;
    this.#onFolder = onFolder;
  }

  covers(file: string): boolean {
    return selects(this.#selection, file) && !this.#isExcluded(file);
  }

  visit(folder: string, outerRules: IgnoreRules, depth: number): void {
    const found = this.#found;
    const { glob } = this.#selection;
    let entries: fs.Dirent[];
    this.#onFolder?.(folder);
    try {
      entries = fs.readdirSync(folder, { withFileTypes: true });
    } catch (thrown) {
      if (!isMissing(thrown)) found.diagnostics.push(unreadable(folder, thrown).diagnostic);
      return;
    }
    // Another repository, a worktree or a submodule has runs of its own.
    if (depth > 1 && entries.some(({ name }) => name === ".git")) return;
    found.folders.add(folder);
    const rules = entries.some(({ name }) => name === ".gitignore") ? outerRules.with(folder) : outerRules;
    const isSkipped = (file: string, isFolder = false): boolean =>
      this.#isExcluded(file) || rules.ignores(file, isFolder);
    const prefix = path.join(folder, path.sep);

    for (const entry of entries) {
      const { name } = entry;
      const file = prefix + name;
      if (entry.isDirectory()) {
        const mayMatch = !glob || depth < glob.depth || glob.matches(file);
        if (mayMatch && !NEVER_WALKED.has(name) && !isSkipped(file, true))
          this.visit(file, rules.below(file), depth + 1);
      } else if (name === LOCK_NAME) found.lockFolders.add(folder);
      else if (name.endsWith(".tmp") && TEMPORARY_NAME.test(name)) found.temporaries.push(file);
      else if (!glob || glob.matches(file)) {
        if (entry.isFile()) this.#take({ file, isSkipped });
        else if (entry.isSymbolicLink() && !isSkipped(file)) this.#takeLink(file);
      }
    }
  }

  #take(candidate: Candidate): void {
    this.matched = true;
    if (!this.#found.candidates.has(candidate.file)) this.#found.candidates.set(candidate.file, candidate);
  }

  #takeLink(link: string): void {
    const file = realPath(link);
    const isForeign = isInstalled(file) && !isInside(this.#selection.start, file);
    if (!isForeign && leadsToFile(file)) this.#take({ file, isSkipped: (each) => this.#isExcluded(each) });
  }

  #isExcluded(file: string): boolean {
    return this.#excluded.some((each) => selects(each, file));
  }
}
