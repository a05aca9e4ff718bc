import { withLineEnd } from "../workspace/encoding.js";
import type { Rejection, Verdict } from "./tool.js";

/** A formatter does not always leave its own result alone, but soon does. */
const MOST_PASSES = 4;

/** The formatter of one file. */
export interface Formatter {
  title: string;
  /** Throws when the formatter cannot work at all. */
  format(text: string): Promise<Verdict>;
  /** Where it also sorts or fixes code: the name of what does, and the formatter without that. */
  fixer?: { title: string; without: Formatter };
}

/**
 * The text that formatting leads to and then leaves as it is, which is what the formatter's own check asks for.
 * Reaching `settled`, such as what the file holds already, ends the search, so a current file costs one call.
 */
export async function formatFully(formatter: Formatter, text: string, settled?: string): Promise<Verdict> {
  let verdict = await formatter.format(text);
  for (let pass = 1, before = text; pass < MOST_PASSES && verdict.kind === "formatted"; pass++) {
    if (verdict.text === before || withLineEnd(verdict.text, "\n") === settled) break;
    const next = await formatter.format((before = verdict.text));
    if (next.kind !== "formatted") break;
    verdict = next;
  }
  return verdict;
}

/** "Prettier rejects line 2 of the output: …", then that line with a caret. `output` names the text. */
export function rejectionMessage(
  { title }: Formatter,
  { message, position }: Rejection,
  output: string,
  text: string,
): string {
  const reason = `${message.replace(/\.$/, "")}. Mend the template.`;
  const row = position && text.split("\n")[position.line - 1];
  if (!position || !row) return `${title} rejects ${output}${position ? ` at line ${position.line}` : ""}: ${reason}`;
  const { line, column } = position;
  const from = Math.max(0, column - 100);
  const caret = `${row.slice(from, column - 1).replace(/[^\t]/gu, " ")}^`;
  const frame = `${line} | ${row.slice(from, from + 160)}\n${" ".repeat(String(line).length)} | ${caret}`;
  return `${title} rejects line ${line}, column ${column} of ${output}: ${reason}\n${frame}`;
}
