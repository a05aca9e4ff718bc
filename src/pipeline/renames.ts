import fs from "node:fs";
import path from "node:path";
import { diagnosticOf, hasErrors, warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Outcome, Plan, Product } from "../results/outcome.js";
import { relativePath } from "../workspace/paths.js";
import { differsInCase, isAtOrBelow } from "../workspace/spelling.js";
import { changeCase, type Change } from "../workspace/write.js";

/** What Finder and Explorer leave in the folders that they show. */
const LITTER = /^(\.DS_Store|Thumbs\.db|desktop\.ini)$/;

/**
 * Where the file system ignores case, writing user.ts over User.ts keeps the old name, and a check on Linux would then
 * fail. These are the files and folders that must take the case that their templates give them.
 */
export class Renames {
  /** About folders that keep their names. */
  readonly warnings: Diagnostic[] = [];
  /** Each path with its new name. What lies in a folder comes before that folder. */
  #steps: [from: string, name: string][] = [];
  readonly #products: Product[];

  constructor(outcomes: Outcome[], plans: Map<string, Plan>, cwd: string) {
    const sound = [...plans].filter(([, { diagnostics }]) => !hasErrors(diagnostics));
    const writers = new Set(sound.map(([file]) => file));
    const products = outcomes.flatMap((outcome) => (writers.has(outcome.source.file) ? outcome.products : []));
    this.#products = products.filter(({ file, spelling }) => differsInCase(file, spelling));
    if (this.#products.length === 0) return;

    const changes = sound.flatMap(([, plan]) => plan.changes);
    const generated = new Set([...products, ...changes.filter(({ after }) => !after)].map(({ file }) => file));
    const judged = new Set<string>();
    for (const { file, spelling, location } of this.#products) {
      for (let [from, to] = [file, spelling]; from !== to; [from, to] = [path.dirname(from), path.dirname(to)]) {
        const name = path.basename(to);
        if (!differsInCase(path.basename(from), name) || judged.has(from)) continue;
        judged.add(from);
        const agrees = (each: Product): boolean =>
          !isAtOrBelow(from, each.file) || each.spelling.split(path.sep)[from.split(path.sep).length - 1] === name;
        if (from === file || (products.every(agrees) && holdsOnly(from, generated))) this.#steps.push([from, name]);
        else {
          const message = `The folder ${relativePath(cwd, from)} is spelled "${name}" here, which is another folder on Linux. It holds other files too, so it keeps its name. Rename it, or correct this path.`;
          this.warnings.push(warning("outputConflict", message, location));
        }
      }
    }
    this.#steps.sort(([first], [second]) => second.length - first.length);
  }

  get isEmpty(): boolean {
    return this.#steps.length === 0;
  }

  /** Gives the errors. What could not be renamed no longer counts. */
  make(): Diagnostic[] {
    const errors: Diagnostic[] = [];
    this.#steps = this.#steps.filter(([from, name]) => {
      try {
        changeCase(from, name);
        return true;
      } catch (thrown) {
        errors.push(diagnosticOf(thrown));
        return false;
      }
    });
    return errors;
  }

  /** Adds the renames to a run's changes, which may have the paths from before them or from after. */
  addTo(changes: Change[]): Change[] {
    if (this.isEmpty) return changes;
    const byFile = new Map(changes.map((change) => [change.file, change]));
    for (const { file: from, existing } of this.#products) {
      const file = this.#steps.reduce(renamed, from);
      if (file === from) continue;
      const change = byFile.get(from) ?? byFile.get(file) ?? { before: existing, after: existing };
      byFile.delete(from);
      if (change.before || change.after) byFile.set(file, { ...change, file, ...(existing && { renamedFrom: from }) });
    }
    return [...byFile.values()];
  }
}

function renamed(file: string, [from, name]: [string, string]): string {
  return isAtOrBelow(from, file) ? path.join(path.dirname(from), name, file.slice(from.length)) : file;
}

function holdsOnly(folder: string, files: Set<string>): boolean {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).every((entry) => {
      const file = path.join(folder, entry.name);
      return entry.isDirectory() ? holdsOnly(file, files) : files.has(file) || LITTER.test(entry.name);
    });
  } catch {
    return false;
  }
}
