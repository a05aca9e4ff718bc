// Formatters that read one text on standard input: oxfmt, dprint and the user's own commands.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { load } from "../load.js";
import { runCommand, splitCommand, type CommandOptions, type CommandResult } from "../workspace/command.js";
import { readManifest } from "../workspace/packages.js";
import type { Formatter } from "./formatter.js";
import { matches } from "./ignoring.js";
import { failure, PATIENCE_MS, type Setup, type Verdict } from "./tool.js";

/** A formatter drops blank lines at the end, so a text that comes back with these was passed over. */
const TELLTALE = "\n\n\n";
const MOST_AT_ONCE = 8;
const LONGEST_MESSAGE = 4000;

let running = 0;
const waiting: (() => void)[] = [];

async function inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
  const most = Math.min(MOST_AT_ONCE, load<typeof import("node:os")>("node:os").availableParallelism());
  if (running < most) running++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    return await task();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

export function runOxfmt(setup: Setup, file: string, text: string): Promise<Verdict> {
  return pipeThrough(setup, [`--stdin-filepath=${file}`], file, text);
}

export async function runDprint(setup: Setup, file: string, text: string): Promise<Verdict> {
  if (fs.existsSync(path.dirname(file))) return pipeThrough(setup, ["fmt", "--stdin", file], file, text);
  // dprint refuses a path in a folder that is yet to be made, and applies no file patterns to a bare name.
  const config = load<typeof import("jsonc-parser")>("jsonc-parser").parse(setup.files.get(setup.config ?? "") ?? "");
  const { includes, excludes } = Object(config) as Record<string, unknown>;
  const lists = (patterns: unknown): boolean | undefined =>
    Array.isArray(patterns) ? matches(patterns.join("\n").replace(/^(!?)\.\//gm, "$1/"), setup.home, file) : undefined;
  if (lists(excludes) === true || lists(includes) === false) return { kind: "skipped" };
  return pipeThrough(setup, ["fmt", `--stdin=${path.basename(file)}`], file, text);
}

async function pipeThrough(setup: Setup, words: string[], file: string, text: string): Promise<Verdict> {
  const { installation, tool, home } = setup;
  const { bin } = readManifest(path.join(installation, "package.json"));
  const launcher = path.join(installation, String(typeof bin === "string" ? bin : Object(bin)[tool]));
  const run = (input: string): Promise<CommandResult> => {
    const options = { cwd: home, input, timeoutMs: PATIENCE_MS, env: { NO_COLOR: "1" } };
    return inTurn(() => runCommand([process.execPath, launcher, ...words], options));
  };
  // In YAML, blank lines at the end can be part of a value.
  const input = /\.ya?ml$/.test(file) && /[|>]\d?\+/.test(text) ? text : text + TELLTALE;
  const { fault, status, stdout, stderr } = await run(input);
  if (fault === undefined) {
    const result = stdout.toString();
    if (result === "" && text.trim() !== "") throw failure(setup, stderr || "It printed nothing.");
    return result === text + TELLTALE ? { kind: "skipped" } : { kind: "formatted", text: result };
  }
  const report = stripVTControlCharacters(stderr).trim();
  if (/^Unsupported file type/m.test(report)) return { kind: "skipped" };
  const [, line, column] = report.split(path.basename(file)).flatMap((part) => /^:(\d+):(\d+)/.exec(part) ?? []);
  // Where the set-up is at fault and not the text, no text passes.
  if (status === undefined || (!line && (await run("")).fault !== undefined))
    throw failure(setup, report || `It ${fault}.`);
  const message = (report.split("\n")[0] ?? "").replace(/^[×x] | at file:.*/g, "");
  return { kind: "rejected", message, ...(line && { position: { line: Number(line), column: Number(column) } }) };
}

/** One of the config's `formatters`, for one run. What a command reads is unknown, so no result outlives the run. */
export class CommandFormatter {
  readonly #command: string;
  readonly #options: CommandOptions;
  /** A command that hangs or cannot start is not tried again for each file. */
  #breakdown: CommandResult | undefined;

  constructor(command: string, cwd: string, timeoutSeconds: number) {
    this.#command = command;
    this.#options = { cwd, timeoutMs: timeoutSeconds * 1000 };
  }

  for(file: string): Formatter {
    const verdicts = new Map<string, Verdict>();
    const format = async (text: string): Promise<Verdict> => {
      const verdict = verdicts.get(text) ?? { kind: "formatted", text: await this.#run(file, text) };
      verdicts.set(text, verdict);
      return verdict;
    };
    return { title: `"${this.#command}"`, format };
  }

  async #run(file: string, input: string): Promise<string> {
    const words = splitCommand(this.#command).map((word) => word.replaceAll("{file}", () => file));
    const result = await inTurn(async () => {
      const own = this.#breakdown ?? (await runCommand(words, { ...this.#options, input }));
      if (own.status === undefined) this.#breakdown = own;
      return own;
    });
    const text = result.stdout.toString();
    const isLost = text.trim() === "" && input.trim() !== "";
    const fault =
      result.fault ??
      (isLost ? "printed nothing" : isUtf8(result.stdout) && !text.includes("\0") ? "" : "printed no UTF-8 text");
    if (!fault) return text;
    const said = stripVTControlCharacters(result.stderr).trim().slice(0, LONGEST_MESSAGE);
    const message = `The formatter "${this.#command}" ${fault}, so this file is left as it is. The command must read the text on standard input and print it formatted; --stdout --format none shows the text.`;
    throw new Problem("formatterFailed", said ? `${message} It says:\n${said}` : message, startOf(file));
  }
}
