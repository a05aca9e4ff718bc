import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Problem } from "../diagnostics/diagnostic.js";
import type { ExecOptions } from "../engine/api/preset-types.js";
import { captureCommand } from "../workspace/command.js";
import { LANGUAGE, text, type Call, type Rule } from "./call.js";
import { fence } from "./markdown.js";

const ARGUMENTS: Rule = [
  "the command's arguments as a list of strings",
  (words) => Array.isArray(words) && [...words].every((word) => typeof word === "string" && !word.includes("\0")),
];
const PLAIN_OUTPUT = { NO_COLOR: "1", FORCE_COLOR: undefined, COLUMNS: undefined };
/** A command is stopped this long before its template would be, which would leave it running. */
const MARGIN_MS = 300;
const MOST_LINES_SHOWN = 40;

export function exec(call: Call, command: string, args: readonly string[] = [], options: ExecOptions = {}): string {
  call.require(command, text("a command"));
  call.require(args, ARGUMENTS);
  call.requireOptions(options, { language: LANGUAGE });
  const words = [command, ...args];
  // A word may name a script or its data, which watch mode should then follow.
  for (const word of words) call.host.track(path.resolve(call.folder, word));

  const timeoutMs = Math.max(100, Math.floor((call.host.timeLeft() - MARGIN_MS) / 100) * 100);
  const { status, fault, stdout, stderr } = captureCommand(words, { cwd: call.folder, timeoutMs, env: PLAIN_OUTPUT });
  const output = plain(stdout.toString());
  if (fault === undefined) return options.language === undefined ? output : fence(output, options.language);

  const shown = words.map((word) => (/^[^\s"']+$/.test(word) ? word : JSON.stringify(word))).join(" ");
  const isCommandLine = status === undefined && /\s/.test(command);
  const advice = isCommandLine ? ' There is no shell: give the arguments in a list, as in exec("git", ["log"]).' : "";
  const printed = (plain(stderr) || output).split("\n").slice(-MOST_LINES_SHOWN).join("\n");
  throw new Problem("commandFailed", `The command ${shown} ${fault}.${advice}${printed && ` It printed:\n${printed}`}`);
}

function plain(output: string): string {
  return stripVTControlCharacters(output).replaceAll("\r\n", "\n").replace(/^\n+/, "").trimEnd();
}
