import fs from "node:fs";
import path from "node:path";
import { isInstalled } from "../workspace/packages.js";
import { foldersUp } from "../workspace/paths.js";
import { makeScratchFolder } from "../workspace/scratch.js";

/**
 * A temporary copy of some files, each at its own absolute path below one folder. Biome formats many files in one
 * call only on disk, and only there does it apply all of `files.includes`.
 */
export class Mirror {
  readonly #base = makeScratchFolder("biome");
  readonly #folders = new Set<string>();

  pathOf(file: string): string {
    return path.join(this.#base, file.slice(path.parse(file).root.length));
  }

  /** Installed packages are linked and not copied, so nothing may be written among them. */
  static holds(file: string): boolean {
    return !isInstalled(file);
  }

  addFolder(start: string): void {
    fs.mkdirSync(this.pathOf(start), { recursive: true });
    for (const folder of foldersUp(start)) {
      if (this.#folders.has(folder)) break;
      this.#folders.add(folder);
      const packages = path.join(folder, "node_modules");
      if (fs.existsSync(packages)) fs.symlinkSync(packages, this.pathOf(packages), "junction");
    }
  }

  write(file: string, text: string): void {
    if (!Mirror.holds(file)) return;
    this.addFolder(path.dirname(file));
    fs.writeFileSync(this.pathOf(file), text);
  }

  /** A message about the copies, as one about the files themselves. */
  translate(message: string): string {
    return message.replaceAll(this.#base, "");
  }

  remove(): void {
    fs.rmSync(this.#base, { recursive: true, force: true, maxRetries: 3 });
  }
}
