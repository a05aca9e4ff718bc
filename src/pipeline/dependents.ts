import type { Inputs } from "../workspace/reader.js";
import { globMatcher } from "../workspace/view.js";

/** Tells which sources have a template that depends on a file. */
export class Dependents {
  readonly #byFile = new Map<string, Set<string>>();
  readonly #byGlob = new Map<string, { matches: (file: string) => boolean; sources: Set<string> }>();

  add(source: string, { files, globs }: Inputs): void {
    for (const file of files) this.#byFile.set(file, (this.#byFile.get(file) ?? new Set<string>()).add(source));
    for (const glob of globs) {
      const key = JSON.stringify(glob);
      const entry = this.#byGlob.get(key) ?? { matches: globMatcher(glob), sources: new Set<string>() };
      entry.sources.add(source);
      this.#byGlob.set(key, entry);
    }
  }

  /** A glob lists names, so it is affected only by a file that comes or goes. */
  of(file: string, cameOrWent: boolean): string[] {
    const sources = [...(this.#byFile.get(file) ?? [])];
    for (const glob of cameOrWent ? this.#byGlob.values() : []) if (glob.matches(file)) sources.push(...glob.sources);
    return sources;
  }
}
