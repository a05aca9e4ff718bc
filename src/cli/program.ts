import path from "node:path";
import { Problem } from "../diagnostics/diagnostic.js";
import { load, packageRoot } from "../load.js";
import { writeTo } from "../terminal.js";
import { add, READY_TEMPLATES, type AddFlags } from "./add.js";
import { init } from "./init.js";
import { COMMANDS, OPTIONS, type Flags } from "./options.js";

const EXAMPLES = `
Examples:
  presharp                       Run every template in this folder and below
  presharp src/types.ts          Run the templates of one file
  presharp --check               Fail if generated code is stale, as in CI
  presharp --watch src           Rerun templates as their inputs change
  presharp --stdout -D n=3 a.ts  Print the result, with PreSharp.defines.n set

A template:
  // PRESHARP_TEMPLATE
  // <% for (const n of [1, 2]) { %>
  // export const v<%= n %> = <%= n * n %>;
  // <% } %>

Exit status: 0 done or current, 1 stale under --check, 2 any error.`;

/** Parses any command line. `generate` is the main command, and gives the exit status. */
export async function runProgram(
  words: string[],
  generate: (paths: string[], flags: Flags) => Promise<number>,
): Promise<number> {
  const { Command, CommanderError } = load<typeof import("commander")>("commander");
  let status = 0;
  const program = new Command("presharp")
    .description("Runs the <% %> templates in comments and .presharp files, and writes their output.")
    .usage("[options] [files, folders or globs]")
    .version(
      load<{ version: string }>(path.join(packageRoot, "package.json")).version,
      "-v, --version",
      "Print the version",
    )
    .helpOption("-h, --help", "Print this help")
    .helpCommand(false)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeOut: (text) => writeTo(1, text), outputError() {} })
    .addHelpText("after", EXAMPLES)
    .argument("[paths...]", "What to run; - reads standard input. By default the config's include, else this folder")
    .action(async (paths: string[], flags: Flags) => void (status = await generate(paths, flags)));
  for (const [flags, does] of OPTIONS) {
    if (flags.startsWith("-D")) program.option(flags, does, (value, earlier: string[] = []) => [...earlier, value]);
    else program.option(flags, does);
  }

  // A command is one only as the first word, so that `presharp --check init` checks a folder of that name.
  if (COMMANDS.includes(words[0] ?? "") || words.includes("--help") || words.includes("-h")) {
    program
      .command("init")
      .description("Make the build in package.json run presharp first, and add a check script")
      .action(() => init(process.cwd()));
    program
      .command("add")
      .description(`Copy a ready template into the project: ${READY_TEMPLATES.join(", ")}`)
      .argument("[name]", "The template")
      .argument("[folder]", "Where it goes, and its output with it", ".")
      .option(
        "--from <source>",
        "The model: a folder of migrations, a SQLite, .sql, .edmx or .ts file, or env:NAME for a database's URL",
      )
      .option("--dialect <name>", "The SQL of --from, where it is not detected: sqlite, postgres, mysql or sqlserver")
      .option("--force", "Replace files that were edited")
      .action((name: string | undefined, folder: string, flags: AddFlags) => add(process.cwd(), name, folder, flags));
  }

  try {
    await program.parseAsync(words, { from: "user" });
    return status;
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) throw thrown;
    if (thrown.exitCode === 0) return 0;
    const message = thrown.message
      .replace(/^error: (.)/, (_, first: string) => first.toUpperCase())
      .replace(/\n\((.*)\)/, ". $1")
      .replace(/(?<![.?])$/, ".");
    throw new Problem("usage", `${message} See presharp --help.`);
  }
}
