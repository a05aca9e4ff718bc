import fs from "node:fs";
import path from "node:path";

export const LOCK_NAME = "presharp.lock";
export const TEMPORARY_NAME = /^\.presharp-(\d+)-\w+\.tmp$/;
const MAX_LINKS = 40;
/** The system refuses anything longer, so there is nothing to follow. */
const LONGEST_PATH = process.platform === "win32" ? 32_767 : 4096;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;
const NOT_IN_WINDOWS_NAME = /[<>:"|?*]|(?=\p{ASCII})\p{Cc}|[. ]$/u;

/** The path with every link followed, as far as it exists. One file has one such path, so it serves as its key. */
export function realPath(file: string, links = 0): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    const parent = path.dirname(file);
    if (parent === file || file.length > LONGEST_PATH) return file;
    const folder = realPath(parent, links);
    const target = links < MAX_LINKS ? linkTarget(file) : undefined;
    return target === undefined
      ? path.join(folder, path.basename(file))
      : realPath(path.resolve(folder, target), links + 1);
  }
}

/** A path that a template gives. A backslash separates folders on every system, so that a template works on all. */
export function resolveGiven(folder: string, given: string): string {
  return path.resolve(folder, given.replaceAll("\\", "/"));
}

/** The same for a file to read, whose name may really hold a backslash outside Windows. */
export function resolveInput(folder: string, given: string): string {
  const literal = path.resolve(folder, given);
  return given.includes("\\") && !fs.existsSync(literal) ? resolveGiven(folder, given) : literal;
}

export function isInside(folder: string, file: string, paths: path.PlatformPath = path): boolean {
  const relative = paths.relative(folder, file);
  return relative !== ".." && !relative.startsWith(`..${paths.sep}`) && !paths.isAbsolute(relative);
}

/** Relative, with `/` on every system. On another Windows drive it stays absolute. */
export function relativePath(folder: string, file: string, paths: path.PlatformPath = path): string {
  return paths.relative(folder, file).replaceAll(paths.sep, "/");
}

/**
 * The first part of a path below `folder` that Windows takes for a device, a stream or another name. Node would make
 * such a file all the same, and then neither git nor Explorer could open or delete it.
 */
export function reservedNameIn(folder: string, file: string, paths: path.PlatformPath = path): string | undefined {
  if (paths.sep === "/") return undefined;
  const names = paths.relative(folder, file).split(paths.sep);
  return names.find((name) => WINDOWS_DEVICE.test(name) || NOT_IN_WINDOWS_NAME.test(name));
}

/** A folder, then each one above it. */
export function* foldersUp(start: string): Generator<string> {
  for (let folder = start, below; folder !== below; below = folder, folder = path.dirname(folder)) yield folder;
}

export function gitRootOf(start: string): string | undefined {
  for (const folder of foldersUp(start)) if (fs.existsSync(path.join(folder, ".git"))) return folder;
  return undefined;
}

/** Sorts by code point, which differs from JavaScript's own order above U+FFFF. */
export function byCodePoint(first: string, second: string): number {
  let index = 0;
  while (index < first.length && first.charCodeAt(index) === second.charCodeAt(index)) index++;
  return (first.codePointAt(index) ?? -1) - (second.codePointAt(index) ?? -1);
}

function linkTarget(file: string): string | undefined {
  try {
    return fs.readlinkSync(file);
  } catch {
    return undefined;
  }
}
