import { error, warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { findRegions, type Region } from "../regions/find.js";
import type { Filling } from "../regions/splice.js";
import { rejectionMessage, type Formatter } from "./formatter.js";
import { render, unformatted, type Page } from "./layout.js";
import type { Rejection } from "./tool.js";

/** An error where a template's output made the formatter reject the page, a warning where hand-written text did. */
export async function blame(
  page: Page,
  outputs: string[],
  rejection: Rejection,
  formatter: Formatter,
): Promise<Diagnostic> {
  const fresh = unformatted(page, outputs);
  const asItStands = await formatter.format(render(page, []));
  // The old blocks may hold a merge conflict, and empty ones may leave a statement unfinished.
  const innocent = asItStands.kind === "rejected" ? unformatted(page, []) : [];
  const withFirst = (count: number): (Filling | undefined)[] =>
    fresh.map((each, index) => (index < count ? each : innocent[index]));
  if (asItStands.kind === "rejected" && (await formatter.format(render(page, innocent))).kind === "rejected") {
    return handWritten(page, asItStands, formatter);
  }

  let [accepted, rejected] = [0, fresh.length];
  while (rejected - accepted > 1) {
    const middle = (accepted + rejected) >> 1;
    const verdict = await formatter.format(render(page, withFirst(middle)));
    if (verdict.kind === "rejected") [rejected, rejection] = [middle, verdict];
    else accepted = middle;
  }
  const region = page.regions[accepted] as Region;
  const text = render(page, withFirst(rejected));
  const output = outputs[accepted] ?? "";
  const position = positionInOutput(page, text, accepted, output, rejection);
  const message = position
    ? rejectionMessage(formatter, { ...rejection, position }, "the output", output)
    : `${formatter.title} rejects this file once it holds this template's output: ${rejection.message.replace(/\.$/, "")}. Look for something that the output leaves open or that does not fit here; --stdout --format none shows it.`;
  return error("formatterRejects", message, region.location);
}

function handWritten({ file, text }: Page, { message, position }: Rejection, { title }: Formatter): Diagnostic {
  const { line = 1, column = 1 } = position ?? {};
  return warning(
    "notFormatted",
    `${title} cannot parse this file, so its generated blocks are not formatted: ${message}`,
    { file, line, column, sourceLine: new LineIndex(text).lineText(line) ?? "" },
  );
}

function positionInOutput(
  page: Page,
  text: string,
  index: number,
  output: string,
  { position }: Rejection,
): Rejection["position"] {
  const region = findRegions(page.file, text).regions[index];
  if (!position || !region?.block) return undefined;
  const { block, indent } = region;
  const padding = text.startsWith(`\n${output}\n`, block.start.next) ? 1 : 0;
  const line = position.line - new LineIndex(text).position(block.start.start).line - padding;
  const isInside = line >= 1 && line < output.split("\n").length;
  return isInside ? { line, column: Math.max(position.column - indent.length, 1) } : undefined;
}
