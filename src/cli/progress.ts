import { visible } from "../report/style.js";
import { isTerminal, writeTo } from "../terminal.js";
import { relativePath } from "../workspace/paths.js";

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const CLEAR_TO_END = "\x1b[K";

/** One line on a terminal that says what a long run is doing. */
export class Progress {
  readonly #cwd: string;
  readonly #started = Date.now();
  // The timer draws while a slow template runs in another process; `update` does while this one is busy.
  readonly #timer = setInterval(() => this.#draw(), REDRAW_MS).unref();
  #nextDraw = this.#started + QUIET_MS;
  #state: [done: number, total: number, file: string] | undefined;
  #isShown = false;

  static onTerminal(cwd: string): Progress | undefined {
    return process.env["TERM"] !== "dumb" && isTerminal(2) ? new Progress(cwd) : undefined;
  }

  private constructor(cwd: string) {
    this.#cwd = cwd;
  }

  readonly update = (done: number, total: number, file: string): void => {
    this.#state = [done, total, file];
    this.#draw();
  };

  end(): void {
    clearInterval(this.#timer);
    if (this.#isShown) writeTo(2, CLEAR_TO_END);
  }

  #draw(): void {
    const now = Date.now();
    if (now < this.#nextDraw || !this.#state) return;
    this.#nextDraw = now + REDRAW_MS;
    const [done, total, file] = this.#state;
    const text = `${done + 1}/${total}, ${Math.floor((now - this.#started) / 1000)} s: ${relativePath(this.#cwd, file)}`;
    // The cursor waits at the start of the line, so that whatever is printed next replaces it.
    writeTo(2, `${visible(text).slice(0, (process.stderr.columns || 80) - 1)}${CLEAR_TO_END}\r`);
    this.#isShown = true;
  }
}
