import { load } from "../load.js";
import { withLineEnd } from "../workspace/encoding.js";
import { formatFully, type Formatter } from "./formatter.js";

/** A line that may start an import or a re-export. */
export const MODULE_STATEMENT = /^\s*(?:import[\s{*"']|export\s*(?:type\s*)?[{*])/m;
const USER = "presharpUses";

/**
 * Other ways to write the outputs, for where a sorter tears a region apart: it moves the comments above a statement,
 * here the template and the markers, along with it. It has no reason to once the statements are in its order, and
 * some sorters do not reach across a blank line.
 */
export async function* arrangements(outputs: string[], formatter: Formatter): AsyncGenerator<string[]> {
  const sorted = await Promise.all(outputs.map((output) => sortAlone(output, formatter)));
  if (sorted.every((each) => each === undefined)) return;
  const padded = (above: string, below: string): string[] =>
    outputs.map((output, index) => (sorted[index] === undefined ? output : above + sorted[index] + below));
  yield* [padded("", ""), padded("\n", ""), padded("", "\n"), padded("\n", "\n")];
}

/** The output with the imports and re-exports that it starts with as the formatter orders them, if it has any. */
async function sortAlone(output: string, formatter: Formatter): Promise<string | undefined> {
  if (!MODULE_STATEMENT.test(output)) return undefined;
  const { program } = load<typeof import("oxc-parser")>("oxc-parser").parseSync("output.tsx", output);
  const names: string[] = [];
  let end = 0;
  for (const statement of program.body) {
    if (!("source" in statement) || !statement.source) break;
    if (statement.type === "ImportDeclaration") names.push(...statement.specifiers.map(({ local }) => local.name));
    end = statement.end;
  }
  if (end === 0) return undefined;
  end += /^[ \t]*(?:\/\/.*)?\n?/.exec(output.slice(end))?.[0].length ?? 0;
  const head = output.slice(0, end);

  // Some sorters drop an import that nothing uses.
  const verdict = await formatFully(formatter, `${head}\n${USER}(${names.join(", ")});\n`);
  if (verdict.kind !== "formatted") return output;
  const [sorted = ""] = withLineEnd(verdict.text, "\n").split(USER);
  return wordsOf(sorted) === wordsOf(head) ? `${sorted.trim()}\n${output.slice(end)}` : output;
}

/** Sorting and merging statements leave these as they are. */
function wordsOf(text: string): string {
  return [...new Set(["type", ...(text.match(/[\p{ID_Continue}$]+/gu) ?? [])])].sort().join();
}
