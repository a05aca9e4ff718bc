import path from "node:path";
import { error, type Diagnostic } from "../diagnostics/diagnostic.js";
import { namesIn } from "../workspace/disk.js";
import { relativePath } from "../workspace/paths.js";
import { addTo } from "./ledger.js";
import type { Product } from "../results/outcome.js";

/** Finds outputs that are one file, here or on the file systems of Windows and macOS. */
export class Conflicts {
  readonly #claims = new Map<string, Product[]>();
  readonly #listings = new Map<string, Map<string, string>>();
  readonly #cwd: string;

  constructor(products: Iterable<Product>, cwd: string) {
    this.#cwd = cwd;
    for (const product of products) addTo(this.#claims, folded(product.file), product);
  }

  isClaimed(file: string): boolean {
    return this.#claims.get(folded(file))?.some((product) => product.file === file) ?? false;
  }

  /** `isLeaving` tells whether a file on disk is about to be deleted. */
  of(product: Product, isLeaving: (file: string) => boolean): Diagnostic | undefined {
    const { file, location, existing } = product;
    const rival = this.#claims.get(folded(file))?.find((other) => other !== product);
    const neighbour = existing ? undefined : this.#namesakeOnDisk(file);
    const other = rival?.file ?? (neighbour !== undefined && !isLeaving(neighbour) ? neighbour : undefined);
    if (other === undefined) return undefined;

    const name = relativePath(this.#cwd, file);
    const message =
      other === file
        ? `${name} is written by two templates, or under two names. Give each output a path of its own.`
        : `${name} and ${relativePath(this.#cwd, other)} differ only in case, so they are one file on Windows and macOS. Rename one.`;
    const notes = rival ? [{ message: "the other is written here", location: rival.location }] : [];
    return error("outputConflict", message, location, notes);
  }

  #namesakeOnDisk(file: string): string | undefined {
    const folder = path.dirname(file);
    let listing = this.#listings.get(folder);
    if (!listing) this.#listings.set(folder, (listing = new Map(namesIn(folder).map((name) => [folded(name), name]))));
    const name = listing.get(folded(path.basename(file)));
    return name === undefined || name === path.basename(file) ? undefined : path.join(folder, name);
  }
}

function folded(file: string): string {
  return file.normalize("NFC").toLowerCase();
}
