export const STATUS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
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
      await hearSignals();
      this.#lastListened = Date.now();
    }
    return this.status === undefined;
  };

  async release(): Promise<void> {
    // One that came during the last writes would otherwise be lost, and `presharp && next` would go on.
    if (this.#lastListened !== undefined) await hearSignals();
    for (const signal of Object.keys(STATUS)) process.off(signal, this.#note);
  }

  readonly #note = (signal: keyof typeof STATUS): void => {
    this.status = STATUS[signal];
  };
}

/** Two turns of the event loop, because the first may already be past the phase that reads signals. */
function hearSignals(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
