/** Which sources read what other sources write. */
export class Graph {
  readonly #readers = new Map<string, Set<string>>();

  link(writer: string, reader: string): void {
    this.#readers.set(writer, (this.#readers.get(writer) ?? new Set<string>()).add(reader));
  }

  /** Those of the stale sources that wait for no other, so that a chain runs each link once. */
  ready(stale: Set<string>): string[] {
    const waiting = this.#downstreamOf(stale);
    const free = [...stale].filter((source) => !waiting.has(source));
    return free.length > 0 ? free : [...stale].filter((source) => this.#readers.has(source));
  }

  /** The sources whose output comes back to `source` and that read its output. Empty where it is in no cycle. */
  cycleOf(source: string): string[] {
    const cycle = [...this.#downstreamOf([source])].filter((other) => this.#downstreamOf([other]).has(source));
    return cycle.length === 0 && this.#readers.get(source)?.has(source) ? [source] : cycle;
  }

  /** Reading oneself does not count. */
  #downstreamOf(sources: Iterable<string>): Set<string> {
    const found = new Set<string>();
    const visit = (writer: string): void => {
      for (const reader of this.#readers.get(writer) ?? []) if (reader !== writer) found.add(reader);
    };
    for (const source of sources) visit(source);
    // A set's iterator also comes by what is added meanwhile.
    for (const source of found) visit(source);
    return found;
  }
}
