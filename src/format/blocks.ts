import { warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { findRegions, type Region } from "../regions/find.js";
import type { Filling } from "../regions/splice.js";
import { withLineEnd } from "../workspace/encoding.js";
import { blame } from "./blame.js";
import { formatFully, type Formatter } from "./formatter.js";
import { fillingsOf, render, reread, shiftedFillings, unformatted, type Page } from "./layout.js";
import { arrangements, MODULE_STATEMENT } from "./sorting.js";
import type { Verdict } from "./tool.js";

/** With no `fillings`, the blocks stay as their templates wrote them. */
export interface Blocks {
  fillings?: Filling[];
  diagnostic?: Diagnostic;
}

const SORTING_REMEDY =
  "Put a blank line above the template and below the end marker, move the hand-written imports or exports to where they sort, or let the region generate them all.";

/**
 * The blocks as the formatter wants them, or why they cannot be. Only the whole file tells how a block is to look, so
 * the whole file is formatted, and nothing but the blocks is taken from the result.
 */
export async function formatBlocks(page: Page, outputs: string[], formatter: Formatter): Promise<Blocks> {
  const current = reread(page, withLineEnd(page.text, "\n"));
  const settled = current && render(current, fillingsOf(current));
  const attempt = (texts: string[]): Promise<Verdict> =>
    formatFully(formatter, render(page, unformatted(page, texts)), settled);

  const verdict = await attempt(outputs);
  if (verdict.kind === "skipped") return {};
  if (verdict.kind === "rejected") return { diagnostic: await blame(page, outputs, verdict, formatter) };
  const goal = withLineEnd(verdict.text, "\n");
  if (current && goal === settled) return { fillings: fillingsOf(current) };
  let fillings = await fillingsToward(goal, page, outputs, formatter);
  if (fillings) return { fillings };

  for await (const arranged of arrangements(outputs, formatter)) {
    const other = await attempt(arranged);
    if (other.kind !== "formatted") continue;
    fillings = await fillingsToward(withLineEnd(other.text, "\n"), page, arranged, formatter);
    if (fillings) return { fillings };
  }

  const { title, fixer } = formatter;
  const { location } = displaced(page, goal);
  const isSorted = outputs.some((output) => MODULE_STATEMENT.test(output));
  if (fixer) {
    const plain = await formatBlocks(page, outputs, fixer.without);
    const remedy = isSorted
      ? SORTING_REMEDY
      : `Make the region generate whole statements, or have ${fixer.title} ignore this place.`;
    const message = `${fixer.title} would move this region's markers or move code across them when it sorts or fixes this file, so its check fails here. ${remedy}`;
    return { diagnostic: warning("formatterDisagrees", message, location), ...plain };
  }
  const remedy = isSorted
    ? SORTING_REMEDY
    : `Make the region generate whole statements or members, or have ${title} ignore this place.`;
  const message = `${title} moves this region's markers or moves text across them, so the generated blocks of this file are not formatted. ${remedy}`;
  return { diagnostic: warning("notFormatted", message, location) };
}

/** The blocks of `goal`, the formatted page, provided that they hold all of the outputs and nothing else. */
async function fillingsToward(
  goal: string,
  page: Page,
  outputs: string[],
  formatter: Formatter,
): Promise<Filling[] | undefined> {
  const leadsToGoal = async (text: string): Promise<boolean> => {
    if (text === goal) return true;
    const result = await formatFully(formatter, text, goal);
    return result.kind === "formatted" && withLineEnd(result.text, "\n") === goal;
  };
  const formatted = reread(page, goal);
  // Generating into the formatted file must give that file again, or else text has crossed a marker.
  const regenerates = (into: Page, indentedAs: Page): Promise<boolean> =>
    leadsToGoal(render(into, unformatted(indentedAs, outputs)));
  // Where the formatter moves the comment sideways, a literal of several lines gets another value.
  if (formatted && ((await regenerates(formatted, formatted)) || (await regenerates(formatted, page)))) {
    const fillings = fillingsOf(formatted);
    if (await leadsToGoal(render(page, fillings))) return fillings;
    const shifted = shiftedFillings(formatted, page);
    if (await leadsToGoal(render(page, shifted))) return shifted;
  }
  return undefined;
}

/** The first region that formatting breaks, as far as that shows. */
function displaced({ file, regions }: Page, formatted: string): Region {
  const after = findRegions(file, formatted).regions;
  const words = (region: Region | undefined): string | undefined => region?.template.text.replace(/\s/g, "");
  return (regions.find((region, index) => !after[index]?.block || words(after[index]) !== words(region)) ??
    regions[0]) as Region;
}
