import path from "node:path";
import { error, type Diagnostic } from "../diagnostics/diagnostic.js";
import { relativePath } from "../workspace/paths.js";
import { differsInCase, folded, Spellings } from "../workspace/spelling.js";
import { addTo } from "./ledger.js";
import type { Product } from "../results/outcome.js";

/** Finds outputs that are one file, here or on the file systems of Windows and macOS. */
export class Conflicts {
  readonly #claims = new Map<string, Product[]>();
  readonly #spellings = new Spellings();
  readonly #cwd: string;

  constructor(products: Iterable<Product>, cwd: string) {
    this.#cwd = cwd;
    for (const product of products) addTo(this.#claims, folded(product.file), product);
  }

  isClaimed(file: string): boolean {
    return this.#claims.get(folded(file))?.some((product) => product.file === file) ?? false;
  }

  /** `isLeaving` tells whether a file on disk is about to be deleted. Only a file that `isListed` may be renamed. */
  of(product: Product, isListed: boolean, isLeaving: (file: string) => boolean): Diagnostic | undefined {
    const { file, spelling, location, existing } = product;
    const rival = this.#claims.get(folded(file))?.find((other) => other !== product);
    const neighbour = existing ? undefined : this.#spellings.namesakeOf(file);
    const isForeign = !isListed && differsInCase(path.basename(file), path.basename(spelling));
    const obstacle = isForeign ? file : neighbour !== undefined && !isLeaving(neighbour) ? neighbour : undefined;
    const other = rival?.spelling ?? obstacle;
    if (other === undefined) return undefined;

    const name = relativePath(this.#cwd, spelling);
    const message =
      other === spelling
        ? `${name} is written by two templates, or under two names. Give each output a path of its own.`
        : `${name} and ${relativePath(this.#cwd, other)} differ only in case, so they are one file on Windows and macOS. Rename one.`;
    const notes = rival ? [{ message: "the other is written here", location: rival.location }] : [];
    return error("outputConflict", message, location, notes);
  }
}
