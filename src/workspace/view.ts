import path from "node:path";
import { load } from "../load.js";
import { leadsToFile, readFile } from "./disk.js";
import { byCodePoint, LOCK_NAME, relativePath, TEMPORARY_NAME } from "./paths.js";

export interface Glob {
  /** The folder that the patterns start from. */
  folder: string;
  patterns: string[];
}

/** The files as this run will leave them: the disk, with what is still to be written or deleted laid over it. */
export class FileView {
  /** By real path. `null` stands for a deletion. */
  readonly changes = new Map<string, Buffer | null>();

  /** `file` is a real path. */
  read(file: string, isSource = false): Buffer | undefined {
    const pending = this.changes.get(file);
    return pending === undefined ? readFile(file, isSource) : (pending ?? undefined);
  }

  /** Relative paths, sorted. */
  glob(glob: Glob): string[] {
    const entries = load<typeof import("fast-glob")>("fast-glob").sync(glob.patterns, {
      cwd: glob.folder,
      ignore: ignoredBy(glob),
      objectMode: true,
      onlyFiles: false,
      followSymbolicLinks: false,
    });
    const found = new Set<string>();
    for (const { path: name, dirent } of entries) {
      const file = path.resolve(glob.folder, name);
      if (dirent.isFile() || (dirent.isSymbolicLink() && leadsToFile(file))) found.add(file);
    }
    const matches = globMatcher(glob);
    for (const [file, content] of this.changes) {
      if (content === null) found.delete(file);
      else if (matches(file)) found.add(file);
    }
    return [...found]
      .filter((file) => !isOwnFile(file))
      .map((file) => relativePath(glob.folder, file))
      .sort(byCodePoint);
  }
}

/** Tells whether a glob would list a file, were it there. */
export function globMatcher(glob: Glob): (file: string) => boolean {
  const picomatch = load<typeof import("picomatch")>("picomatch");
  const isNegative = (pattern: string): boolean => pattern.startsWith("!") && pattern[1] !== "(";
  const negatives = glob.patterns.filter(isNegative).map((pattern) => pattern.slice(1));
  const ignore = [...ignoredBy(glob), ...negatives.flatMap((pattern) => [pattern, `${pattern}/**`])];
  const isIgnored = picomatch(ignore, { dot: true });
  const isListed = picomatch(glob.patterns.filter((pattern) => !isNegative(pattern)));
  return (file) => {
    const names = [relativePath(glob.folder, file), file.replaceAll(path.sep, "/")];
    const name = glob.patterns.some((pattern) => path.isAbsolute(pattern)) ? names : names.slice(0, 1);
    return !isOwnFile(file) && name.some((each) => isListed(each) && !isIgnored(each));
  };
}

function ignoredBy({ patterns }: Glob): string[] {
  const named = patterns.some((pattern) => !pattern.startsWith("!") && pattern.includes("node_modules"));
  return named ? ["**/.git/**"] : ["**/.git/**", "**/node_modules/**"];
}

/** Listing these would make a run change its own result. */
function isOwnFile(file: string): boolean {
  const name = path.basename(file);
  return name === LOCK_NAME || TEMPORARY_NAME.test(name);
}
