import { warning, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import type { Filling } from "../regions/splice.js";
import { withLineEnd } from "../workspace/encoding.js";
import type { Rival, ToolName } from "./detect.js";
import type { Formatter } from "./formatter.js";
import { fillingsOf, render, reread, type Page } from "./layout.js";
import { TOOLS } from "./tool.js";

/** Generated text as it is to be written. */
export type Generated = { page: Page; fillings: Filling[] } | { file: string; text: string; location: Location };

const unconfigured = (tool: ToolName, config: string): [ToolName, string] => [
  tool,
  `${TOOLS[tool].title} would change this generated text, but presharp follows it only where it has a config. Add a ${config} that holds {}, or set "format": "${tool}".`,
];
const ESLINT: [ToolName, string] = [
  "eslint",
  'ESLint\'s fixes would change this generated text, and presharp would change it back. Set "format": "eslint", or have ESLint ignore the file.',
];
export const DPRINT_COMMAND = "dprint fmt --stdin {file}";
export const RIVALS: Record<Rival, [tool: ToolName, message: string]> = {
  prettier: unconfigured("prettier", ".prettierrc"),
  biome: unconfigured("biome", "biome.json"),
  oxfmt: unconfigured("oxfmt", ".oxfmtrc.json"),
  sorter: ESLINT,
  styler: ESLINT,
  biomeLinter: [
    "biome",
    'The fixes of Biome\'s linter would change this generated text, and presharp would change it back. Let the template write what "biome lint" asks for, or turn that rule off.',
  ],
  globalDprint: [
    "dprint",
    `dprint would change this generated text, but it is not among the project's packages. Install it as a dev dependency, or give "${DPRINT_COMMAND}" in "formatters".`,
  ],
};

/** A warning, if a tool that presharp does not follow would change the generated text. */
export async function objection(rival: Rival, tool: Formatter, generated: Generated): Promise<Diagnostic | undefined> {
  const text = "page" in generated ? render(generated.page, generated.fillings) : generated.text;
  const verdict = await tool.format(text);
  const result = verdict.kind === "formatted" ? withLineEnd(verdict.text, "\n") : text;
  if (result === text) return undefined;
  const location = "page" in generated ? firstChanged(generated.page, generated.fillings, result) : generated.location;
  return location && warning("formatterDisagrees", `${RIVALS[rival][1]} Other files may be affected too.`, location);
}

function firstChanged(page: Page, fillings: Filling[], result: string): Location | undefined {
  const formatted = reread(page, result);
  const after = formatted ? fillingsOf(formatted) : [];
  return page.regions.find((_, index) => after[index]?.body !== fillings[index]?.body)?.location;
}
