import { findRegions, type Region } from "../regions/find.js";
import { bindingsIn, isWithin, looseKeyOf, mayHaveBindings, type Binding, type Span } from "./bindings.js";

/** A file with regions, as it is, was or will be. */
export class Version {
  readonly file: string;
  readonly text: string;
  readonly regions: Region[];
  /** The bodies of its blocks. */
  readonly blocks: Span[];
  #bindings: Binding[] | undefined;
  #places: Map<string, "inside" | "outside"> | undefined;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    this.regions = findRegions(file, text).regions;
    this.blocks = this.regions.flatMap(({ block }): Span[] => (block ? [[block.start.next, block.end.start]] : []));
  }

  get templates(): string {
    return this.regions.map(({ template }) => template.text).join("\n");
  }

  get bodies(): string[] {
    return this.blocks.map((span) => this.text.slice(...span));
  }

  get bindings(): Binding[] {
    return (this.#bindings ??= mayHaveBindings(this.file) ? bindingsIn(this.file, this.text) : []);
  }

  get generatedBindings(): Binding[] {
    return this.bindings.filter(({ start }) => isWithin(this.blocks, start));
  }

  /** Where a binding stands, with regard to the blocks. */
  placeOf(binding: Binding): "inside" | "outside" | undefined {
    this.#places ??= new Map(
      this.bindings.map((each) => [looseKeyOf(each), isWithin(this.blocks, each.start) ? "inside" : "outside"]),
    );
    return this.#places.get(looseKeyOf(binding));
  }

  /** The same file with other bodies in its blocks. */
  withBodies(bodies: string[]): Version {
    let text = this.text;
    for (const [index, [start, end]] of [...this.blocks.entries()].reverse()) {
      const body = index === this.blocks.length - 1 ? bodies.slice(index).join("") : (bodies[index] ?? "");
      text = text.slice(0, start) + body + text.slice(end);
    }
    return new Version(this.file, text);
  }
}
