import path from "node:path";
import { exists, namesIn } from "./disk.js";
import { foldersUp, realPath } from "./paths.js";

interface Listing {
  names: Set<string>;
  byFolded?: Map<string, string>;
}

/** What is the same for all spellings that Windows or macOS take for one. */
export function folded(name: string): string {
  return name.normalize("NFC").toLowerCase();
}

/** Accents do not count, because a file system may store them in a form of its own. */
export function differsInCase(first: string, second: string): boolean {
  return first !== second && first.normalize("NFC") !== second.normalize("NFC");
}

/** The real path of what a user named. Linux leaves its case as typed, even on a drive that ignores case. */
export function realSpelling(file: string, realFolder: string): string {
  const real = realPath(file);
  const name = path.basename(real);
  const otherCase = name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase();
  return exists(path.join(path.dirname(real), otherCase)) ? new Spellings().onDisk(real, realFolder) : real;
}

/**
 * Tells how the disk spells names. Whether case counts is seen in each folder, since any system can mount a drive of
 * either kind. A folder is listed once, so this must not outlive a change.
 */
export class Spellings {
  readonly #listings = new Map<string, Listing>();

  /** What stands in the folder under that name in another case, unless something stands there under the name itself. */
  namesakeOf(file: string): string | undefined {
    const [folder, name] = [path.dirname(file), path.basename(file)];
    const found = this.#find(folder, name);
    return found === undefined || found === name ? undefined : path.join(folder, found);
  }

  /** The path by which a walk would come to that file. `realFolder` and the folders above it need no look. */
  onDisk(file: string, realFolder: string): string {
    const start = [...foldersUp(realFolder)].find((folder) => isAtOrBelow(folder, file)) ?? path.parse(file).root;
    const names = file.slice(start.length).split(path.sep).filter(Boolean);
    let folder = start;
    for (const [index, name] of names.entries()) {
      const found = this.#find(folder, name);
      if (found === undefined || (found !== name && !exists(path.join(folder, name)))) {
        return path.join(folder, names.slice(index).join(path.sep));
      }
      folder = path.join(folder, found);
    }
    return folder;
  }

  /** The way back: `file`, to which `named` led, with the case that `named` has below `root`. */
  asNamed(file: string, named: string, root: string): string {
    const [folder, name, wanted] = [path.dirname(file), path.basename(file), path.basename(named)];
    if (file === named || file === root || folder === file || folded(name) !== folded(wanted)) return file;
    // Where case counts, a link of that name may have led here.
    const isRespelled = this.namesakeOf(path.join(folder, wanted)) === file;
    return path.join(this.asNamed(folder, path.dirname(named), root), isRespelled ? wanted : name);
  }

  #find(folder: string, name: string): string | undefined {
    let listing = this.#listings.get(folder);
    if (!listing) this.#listings.set(folder, (listing = { names: new Set(namesIn(folder)) }));
    if (listing.names.has(name)) return name;
    listing.byFolded ??= new Map([...listing.names].map((each) => [folded(each), each]));
    return listing.byFolded.get(folded(name));
  }
}

/** Unlike `isInside`, this minds case on every system. */
export function isAtOrBelow(folder: string, file: string): boolean {
  return file.startsWith(folder) && (file.length === folder.length || file[folder.length] === path.sep);
}
