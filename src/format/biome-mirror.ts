import fs from "node:fs";
import path from "node:path";
import { makeScratchFolder } from "../workspace/scratch.js";

/**
 * A temporary copy of some files, each at its own absolute path below one folder. Biome formats many files in one
 * call only on disk, and only there does it apply all of `files.includes`. What a config takes from packages is copied
 * too, because not every file system has links.
 */
export class Mirror {
  readonly #base = makeScratchFolder("biome");

  pathOf(file: string): string {
    return path.join(this.#base, file.slice(path.parse(file).root.length));
  }

  write(file: string, text: string): void {
    const copy = this.pathOf(file);
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    fs.writeFileSync(copy, text);
  }

  /** A message about the copies, as one about the files themselves. `home` tells which drive they are on. */
  translate(message: string, home: string): string {
    return message.replaceAll(this.#base + path.sep, () => path.parse(home).root);
  }

  remove(): void {
    fs.rmSync(this.#base, { recursive: true, force: true, maxRetries: 3 });
  }
}
