// While TypeScript works on a question it hears nothing, and neither does the server, which waits for it. A third
// process ends them when the editor is gone, and ends TypeScript when the server is gone or has waited too long.
import { spawn, type ChildProcess } from "node:child_process";
import { Problem } from "../diagnostics/diagnostic.js";

const PATIENCE_MS = 30_000;
const [BUSY, IDLE] = ["1", "0"];
const WATCH = `
  const [compiler, server, editor] = process.argv.slice(1).map(Number);
  const end = (...ids) => {
    for (const id of ids) try { process.kill(id, "SIGKILL"); } catch {}
    process.exit();
  };
  const hasEditor = () => {
    try { return process.kill(editor, 0); } catch ({ code }) { return code !== "ESRCH"; }
  };
  let limit, watch;
  process.stdin.on("close", () => end(compiler)).on("data", (states) => {
    clearTimeout(limit);
    clearInterval(watch);
    if (!String(states).endsWith("${BUSY}")) return;
    limit = setTimeout(() => end(compiler), ${PATIENCE_MS});
    watch = setInterval(() => hasEditor() || end(compiler, server), 1000);
  });`;

export class Watchdog {
  readonly #process: ChildProcess;

  /** `onEnd` is called when the compiler ends, or the watchdog. */
  constructor(compiler: ChildProcess, editorId: number, onEnd: () => void) {
    this.#process = spawn(process.execPath, ["-e", WATCH, ...[compiler.pid, process.pid, editorId].map(String)], {
      env: { ...process.env, NODE_OPTIONS: "", NODE_EXTRA_CA_CERTS: undefined },
      stdio: ["pipe", "ignore", "ignore"],
      windowsHide: true,
    });
    this.#process.stdin?.on("error", () => {});
    for (const each of [compiler, this.#process]) each.on("exit", onEnd).on("error", onEnd);
  }

  /** Throws a `Problem` where the compiler was ended for taking too long. */
  during<Result>(body: () => Result): Result {
    const start = performance.now();
    this.#process.stdin?.write(BUSY);
    try {
      return body();
    } catch (thrown) {
      if (performance.now() - start < PATIENCE_MS) throw thrown;
      throw new Problem(
        "timeout",
        `TypeScript took more than ${PATIENCE_MS / 1000} s, and was stopped. Simplify the types.`,
      );
    } finally {
      this.#process.stdin?.write(IDLE);
    }
  }

  close(): void {
    this.#process.kill();
  }
}
