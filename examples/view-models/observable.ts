export class Observable<Name extends string> {
  readonly #listeners = new Set<(property: Name) => void>();

  /** Returns the function that ends the subscription. */
  onChange(listener: (property: Name) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  protected notify(property: Name): void {
    for (const listener of this.#listeners) listener(property);
  }
}
