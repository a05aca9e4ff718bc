import type { SpawnSyncOptionsWithBufferEncoding, SpawnSyncReturns } from "node:child_process";
import { errorCode, MAX_SIZE, reasonOf } from "./disk.js";
import { launchOf } from "./launch.js";

export interface CommandOptions {
  cwd: string;
  /** What the program reads on standard input. */
  input?: string;
  timeoutMs: number;
  env?: NodeJS.ProcessEnv;
}

export interface CommandResult {
  /** Absent where the program did not start, or did not end by itself. */
  status: number | undefined;
  /** What went wrong, if anything, to follow the command's name: "ended with status 1". */
  fault: string | undefined;
  stdout: Buffer;
  stderr: string;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const TOO_LONG = "printed more than 64 MiB";
const tooSlow = (timeoutMs: number): string => `did not end within ${timeoutMs / 1000} s`;

/** Quotes group words. A backslash is plain text, as in a Windows path. */
export function splitCommand(command: string): string[] {
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Runs a program with no shell, so each word reaches it as it is. Never rejects. */
export function runCommand(words: string[], options: CommandOptions): Promise<CommandResult> {
  const { cwd, input, timeoutMs } = options;
  return new Promise((resolve) => {
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    let timer: NodeJS.Timeout | undefined;
    const end = (fault: string | undefined, status?: number): void => {
      clearTimeout(timer);
      resolve({ status, fault, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr).toString() });
    };
    try {
      const { spawn, program, args, env } = launchOf(words, cwd, options.env);
      const child = spawn(program, args, { cwd, env, windowsHide: true });
      const stop = (fault: string): void => {
        child.kill("SIGKILL");
        // A process that the program started may hold the pipes open.
        for (const pipe of child.stdio) pipe?.destroy();
        end(fault);
      };
      let size = 0;
      const collect = (chunks: Buffer[]) => (chunk: Buffer) => {
        if ((size += chunk.length) > MAX_SIZE) stop(TOO_LONG);
        else chunks.push(chunk);
      };
      child.on("error", (thrown) => end(faultOf(thrown, null, null)));
      child.on("close", (status, signal) => end(faultOf(undefined, status, signal), status ?? undefined));
      child.stdout.on("data", collect(stdout));
      child.stderr.on("data", collect(stderr));
      // A program may end without reading.
      child.stdin.on("error", () => {}).end(input);
      timer = setTimeout(() => stop(tooSlow(timeoutMs)), Math.min(timeoutMs, LONGEST_TIMER_MS));
    } catch (thrown) {
      end(faultOf(thrown, null, null));
    }
  });
}

/** Like `runCommand`, for a caller that cannot wait for a promise. */
export function captureCommand(words: string[], options: CommandOptions): CommandResult {
  const { cwd, input = "", timeoutMs, env } = options;
  const { error, status, signal, stdout, stderr } = waitFor(words, cwd, {
    input,
    env,
    windowsHide: true,
    maxBuffer: MAX_SIZE,
    timeout: Math.min(timeoutMs, LONGEST_TIMER_MS),
    killSignal: "SIGKILL",
  });
  const faults: Record<string, string> = { ETIMEDOUT: tooSlow(timeoutMs), ENOBUFS: TOO_LONG, ENOENT: "was not found" };
  const fault = faults[errorCode(error) ?? ""] ?? faultOf(error, status, signal);
  return { status: status ?? undefined, fault, stdout: stdout ?? Buffer.alloc(0), stderr: String(stderr ?? "") };
}

/** Runs a program for its effect, with all that it prints on standard error. Gives the fault, if there is one. */
export function runCommandSync(words: string[], cwd: string): string | undefined {
  const { error, status, signal } = waitFor(words, cwd, { stdio: ["ignore", 2, 2] });
  return faultOf(error, status, signal);
}

type Ending = Pick<SpawnSyncReturns<Buffer>, "status" | "signal"> & {
  error?: unknown;
  stdout?: Buffer;
  stderr?: Buffer;
};

function waitFor(words: string[], cwd: string, options: SpawnSyncOptionsWithBufferEncoding): Ending {
  try {
    const { spawnSync, program, args, env } = launchOf(words, cwd, options.env);
    return spawnSync(program, args, { ...options, cwd, env });
  } catch (error) {
    return { error, status: null, signal: null };
  }
}

function faultOf(thrown: unknown, status: number | null, signal: string | null): string | undefined {
  if (thrown) return `could not be started (${reasonOf(thrown)})`;
  return status === 0 ? undefined : `ended with ${signal ?? `status ${status}`}`;
}
