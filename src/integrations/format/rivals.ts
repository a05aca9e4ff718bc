import { warning, type Diagnostic, type Location } from "../../diagnostics/diagnostic.js";
import type { Filling } from "../../regions/splice.js";
import { withLineEnd } from "../../workspace/encoding.js";
import type { Rival } from "./detect.js";
import type { Formatter } from "./formatter.js";
import { fillingsOf, render, reread, type Page } from "./layout.js";

/** Generated text as it is to be written. */
export type Generated = { page: Page; fillings: Filling[] } | { file: string; text: string; location: Location };

const REMEDIES: Record<Rival, string> = {
  prettier:
    'Prettier would change this generated text, but presharp follows it only where it has a config. Add a .prettierrc that holds {}, or set "format": "prettier".',
  eslint:
    'ESLint\'s fixes would change this generated text, and presharp would change it back. Set "format": "eslint", or have ESLint ignore the file.',
};

/** A warning, if a tool that presharp does not follow would change the generated text. */
export async function objection(rival: Rival, tool: Formatter, generated: Generated): Promise<Diagnostic | undefined> {
  const text = "page" in generated ? render(generated.page, generated.fillings) : generated.text;
  const verdict = await tool.format(text);
  const result = verdict.kind === "formatted" ? withLineEnd(verdict.text, "\n") : text;
  if (result === text) return undefined;
  const location = "page" in generated ? firstChanged(generated.page, generated.fillings, result) : generated.location;
  return location && warning("formatterDisagrees", `${REMEDIES[rival]} Other files may be affected too.`, location);
}

function firstChanged(page: Page, fillings: Filling[], result: string): Location | undefined {
  const formatted = reread(page, result);
  const after = formatted ? fillingsOf(formatted) : [];
  return page.regions.find((_, index) => after[index]?.body !== fillings[index]?.body)?.location;
}
