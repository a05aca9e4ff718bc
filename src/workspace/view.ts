import path from "node:path";
import type { Task } from "fast-glob";
import { load } from "../load.js";
import { exists, leadsToFile, readFile } from "./disk.js";
import { plainPatterns } from "./glob-syntax.js";
import { byCodePoint, isInside, LOCK_NAME, realPath, relativePath, TEMPORARY_NAME } from "./paths.js";
import { Spellings } from "./spelling.js";

export interface Glob {
  /** The folder that the patterns start from. */
  folder: string;
  patterns: string[];
}

/** The files as this run will leave them: the disk, with what is still to be written or deleted laid over it. */
export class FileView {
  /** By real path. `null` stands for a deletion. */
  readonly changes = new Map<string, Buffer | null>();
  readonly spellings = new Spellings();

  /** `file` is a real path. */
  read(file: string, isSource = false): Buffer | undefined {
    const pending = this.changes.get(file);
    return pending === undefined ? readFile(file, isSource) : (pending ?? undefined);
  }

  /** Relative paths, sorted. */
  glob(glob: Glob): string[] {
    const patterns = plainPatterns(glob.patterns, (name) => this.#exists(path.resolve(glob.folder, name)));
    const entries = load<typeof import("fast-glob")>("fast-glob").sync(patterns, {
      cwd: glob.folder,
      ignore: ignoredBy(patterns),
      objectMode: true,
      onlyFiles: false,
      followSymbolicLinks: false,
    });
    const found = new Set<string>();
    for (const { path: name, dirent } of entries) {
      const file = path.resolve(glob.folder, name);
      if (dirent.isFile() || (dirent.isSymbolicLink() && leadsToFile(file))) found.add(file);
    }
    if (this.changes.size > 0) {
      const listingsOf = globLister({ ...glob, patterns });
      for (const [file, content] of this.changes) {
        for (const listed of listingsOf(file)) {
          if (content === null) found.delete(listed);
          else found.add(listed);
        }
      }
    }
    return [...found]
      .filter((file) => !isOwnFile(file))
      .map((file) => relativePath(glob.folder, file))
      .sort(byCodePoint);
  }

  #exists(file: string): boolean {
    if (exists(file)) return true;
    const real = realPath(file);
    return [...this.changes].some(([pending, content]) => content !== null && isInside(real, pending));
  }
}

/** Tells whether a glob would list a file, were it there. */
export function globMatcher(glob: Glob): (file: string) => boolean {
  const patterns = plainPatterns(glob.patterns, (name) => exists(path.resolve(glob.folder, name)));
  const listingsOf = globLister({ ...glob, patterns });
  return (file) => !isOwnFile(file) && listingsOf(file).length > 0;
}

/** The paths by which a glob's walks would come to a real path. A walk may start above its folder, or behind a link. */
function globLister({ folder, patterns }: Glob): (file: string) => string[] {
  const picomatch = load<typeof import("picomatch")>("picomatch");
  const { isDynamicPattern } = load<typeof import("fast-glob")>("fast-glob");
  const matcher = (list: string[], dot = false): ((name: string) => boolean) => {
    const expressions = list.map((pattern) => picomatch.makeRe(pattern, { dot, posix: true, strictSlashes: false }));
    return (name) => expressions.some((expression) => expression.test(name));
  };
  const exclusions = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const isIgnoredByPath = matcher(
    exclusions.filter((pattern) => path.isAbsolute(pattern)),
    true,
  );
  const walks = tasksOf(patterns, ignoredBy(patterns)).map(({ base, positive, negative, dynamic }) => {
    const start = path.resolve(folder, base);
    // As in fast-glob, only these exclusions keep a walk out of a folder.
    const closing = negative.filter(
      (each) => each.endsWith("/**") || !isDynamicPattern(path.posix.basename(each) || "/"),
    );
    return {
      prefix: base === "." ? "" : `${base.replace(/\/$/, "")}/`.replace(/^\.\//, ""),
      start,
      realStart: realPath(start),
      isListed: matcher(positive),
      isIgnored: matcher(negative, true),
      isClosed: matcher(dynamic ? closing : []),
    };
  });
  return (file) =>
    walks.flatMap(({ prefix, start, realStart, isListed, isIgnored, isClosed }) => {
      if (!isInside(realStart, file)) return [];
      const below = relativePath(realStart, file);
      if (!isListed(prefix + below) || isIgnored(prefix + below)) return [];
      const listed = path.join(start, below);
      const isShutOut = [...below.matchAll(/\//g)].some(({ index }) => isClosed(prefix + below.slice(0, index)));
      return isShutOut || isIgnoredByPath(listed.replaceAll(path.sep, "/")) ? [] : [listed];
    });
}

function tasksOf(patterns: string[], ignore: string[] = []): Task[] {
  return load<typeof import("fast-glob")>("fast-glob").generateTasks(patterns, { ignore });
}

function ignoredBy(patterns: string[]): string[] {
  const named = patterns.some((pattern) => !pattern.startsWith("!") && pattern.includes("node_modules"));
  // `**` never stands for `..`, so each way up needs a pattern of its own.
  const waysUp = tasksOf(patterns).map(({ base }) => /^(.*\/)?\.\.(\/|$)/.exec(`${base}/`)?.[0] ?? "");
  const { escapePath } = load<typeof import("fast-glob")>("fast-glob").posix;
  return [...new Set(["", ...waysUp])].flatMap((way) =>
    (named ? [".git"] : [".git", "node_modules"]).map((folder) => `${way && escapePath(way)}**/${folder}/**`),
  );
}

/** Listing these would make a run change its own result. */
function isOwnFile(file: string): boolean {
  const name = path.basename(file);
  return name === LOCK_NAME || TEMPORARY_NAME.test(name);
}
