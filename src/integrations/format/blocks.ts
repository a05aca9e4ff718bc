import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { findRegions, type Region } from "../../regions/find.js";
import type { Filling } from "../../regions/splice.js";
import { withLineEnd } from "../../workspace/encoding.js";
import { blame } from "./blame.js";
import { formatFully, type Formatter } from "./formatter.js";
import { fillingsOf, render, reread, shiftedFillings, unformatted, type Page } from "./layout.js";

/**
 * The blocks as the formatter wants them, or why they cannot be. Only the whole file tells how a block is to look, so
 * the whole file is formatted, and nothing but the blocks is taken from the result.
 */
export async function formatBlocks(
  page: Page,
  outputs: string[],
  formatter: Formatter,
): Promise<Filling[] | Diagnostic | undefined> {
  const verdict = await formatFully(formatter, render(page, unformatted(page, outputs)));
  if (verdict.kind === "skipped") return undefined;
  if (verdict.kind === "rejected") return blame(page, outputs, verdict, formatter);

  const goal = withLineEnd(verdict.text, "\n");
  const leadsToGoal = async (text: string): Promise<boolean> => {
    const result = text === goal ? verdict : await formatFully(formatter, text);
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
  const message = `${formatter.title} moves this region's markers or moves text across them, so the generated blocks of this file are not formatted. Make the region generate whole statements or members, or have ${formatter.title} ignore this place.`;
  return warning("notFormatted", message, displaced(page, goal).location);
}

/** The first region that formatting breaks, as far as that shows. */
function displaced({ file, regions }: Page, formatted: string): Region {
  const after = findRegions(file, formatted).regions;
  const words = (region: Region | undefined): string | undefined => region?.template.text.replace(/\s/g, "");
  return (regions.find((region, index) => !after[index]?.block || words(after[index]) !== words(region)) ??
    regions[0]) as Region;
}
