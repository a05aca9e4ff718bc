import type { ChildProcess } from "node:child_process";
import path from "node:path";
import { load, packageRoot } from "../load.js";
import { endWithThisProcess } from "../orphans.js";
import { RUNTIME } from "../runtime.js";
import { failure, PATIENCE_MS, type Reply, type Request, type Setup, type Verdict } from "./tool.js";

/** Long enough to span the pauses of someone who edits under `--watch`. */
const IDLE_MS = 10 * 60 * 1000;

/**
 * Prettier and ESLint run in a process apart, since Node cannot unload a config module that has changed, and since whatever
 * a plugin prints must stay out of standard output. The process outlives a run, but never keeps presharp alive.
 */
class ToolProcess {
  #child: ChildProcess | undefined;
  /** The config files that the child may have loaded, as they were then. */
  readonly #seen = new Map<string, string>();
  #queue: Promise<unknown> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  /** A setup lasts for one run, in which a broken config need not be tried again for each file. */
  readonly #failures = new WeakMap<Setup, Reply>();

  format(setup: Setup, file: string, text: string): Promise<Reply> {
    const { tool, installation, config, home, fingerprint } = setup;
    const reply = this.#queue.then(async () => {
      const request = { tool, installation, config, home, fingerprint, file, text };
      const answer = this.#failures.get(setup) ?? (await this.#ask(this.#childFor(setup), request));
      if (answer.kind === "failed") this.#failures.set(setup, answer);
      return answer;
    });
    this.#queue = reply.catch(() => {});
    return reply;
  }

  #childFor({ files }: Setup): ChildProcess {
    if ([...files].some(([file, text]) => (this.#seen.get(file) ?? text) !== text)) this.#end();
    for (const [file, text] of files) this.#seen.set(file, text);
    if (this.#child?.connected) return this.#child;
    const { fork } = load<typeof import("node:child_process")>("node:child_process");
    const entry = path.join(packageRoot, "dist", "tool-host.cjs");
    const child = fork(entry, { execArgv: threadLimit(), serialization: "advanced", stdio: ["ignore", 2, 2, "ipc"] });
    return (this.#child = endWithThisProcess(child));
  }

  async #ask(child: ChildProcess, request: Request): Promise<Reply> {
    clearTimeout(this.#timer);
    child.unref();
    // Under Bun, the channel goes with the child.
    child.channel?.unref?.();
    const reply = await new Promise<Reply>((resolve) => {
      const fail = (message: string): void => resolve({ kind: "failed", message });
      child.removeAllListeners("message").removeAllListeners("close").removeAllListeners("error");
      child.on("message", (message: { presharp?: Reply } | null) => message?.presharp && resolve(message.presharp));
      child.on("close", (status, signal) => fail(`Its process ended with ${signal ?? `exit status ${status}`}.`));
      child.on("error", (thrown) => fail(thrown.message));
      child.send(request, () => {});
      // This timer is also what keeps presharp alive until the reply.
      this.#timer = setTimeout(() => fail(`No answer within ${PATIENCE_MS / 1000} seconds.`), PATIENCE_MS);
    });
    clearTimeout(this.#timer);
    // Node also remembers a module that failed to load.
    if (reply.kind === "failed") this.#end();
    else this.#timer = setTimeout(() => this.#end(), IDLE_MS).unref();
    return reply;
  }

  #end(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
    this.#seen.clear();
  }
}

/** V8 optimizes a formatter on four threads. With fewer free cores than that, they would hold up the formatting itself. */
function threadLimit(): string[] {
  const freeCores = load<typeof import("node:os")>("node:os").availableParallelism() - 1;
  return RUNTIME === "Node" && freeCores < 4 ? [`--v8-pool-size=${Math.max(1, freeCores)}`] : [];
}

const toolProcess = new ToolProcess();

export async function runInProcess(setup: Setup, file: string, text: string): Promise<Verdict> {
  const reply = await toolProcess.format(setup, file, text);
  if (reply.kind === "failed") throw failure(setup, reply.message);
  return reply;
}
