export const STATUS = { SIGINT: 130, SIGTERM: 143 } as const;
const LISTEN_EVERY_MS = 20;

/** Holds Ctrl-C back from the first write on, until the files of the source at hand and the lock are whole. */
export class Interrupts {
  /** The exit status of the signal that came. */
  status: number | undefined;
  #lastListened: number | undefined;

  readonly mayWrite = async (): Promise<boolean> => {
    if (this.#lastListened === undefined) {
      for (const signal of Object.keys(STATUS)) process.on(signal, this.#note);
      this.#lastListened = Date.now();
    } else if (Date.now() - this.#lastListened > LISTEN_EVERY_MS) {
      await new Promise((resolve) => setImmediate(resolve));
      this.#lastListened = Date.now();
    }
    return this.status === undefined;
  };

  release(): void {
    for (const signal of Object.keys(STATUS)) process.off(signal, this.#note);
  }

  readonly #note = (signal: keyof typeof STATUS): void => {
    this.status = STATUS[signal];
  };
}
