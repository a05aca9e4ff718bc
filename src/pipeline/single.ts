import type { NearestSettings } from "../config/nearest.js";
import { error, hasErrors, startOf } from "../diagnostics/diagnostic.js";
import { Records } from "../edits/record.js";
import type { Engine } from "../engine/client.js";
import { sourceKind } from "../workspace/source-kind.js";
import { exists, MAX_SIZE, tooLarge } from "../workspace/disk.js";
import { FileView } from "../workspace/view.js";
import { recordBlocks } from "./edits.js";
import { generate } from "./generate.js";
import { changesOf, type Outcome, type Plan, type Report, type Source } from "../results/outcome.js";
import { diagnosticsOf, failedReport, inOrder } from "./present.js";
import { Settler } from "./settle.js";
import { sourceOf } from "./sources.js";

export const DEFAULT_NAME = "stdin.ts";

/** The result for one file, as `--stdout` prints it. With an error there is none. */
export async function transformSource(
  { file, bytes }: Pick<Source, "file" | "bytes">,
  nearest: NearestSettings,
  engine: Engine,
): Promise<{ content: Buffer | undefined; report: Report }> {
  if (bytes.length > MAX_SIZE) return { content: undefined, report: failedReport(tooLarge(file).diagnostic) };
  const source = await sourceOf(file, bytes, nearest);
  const records = new Records();
  const report = await preview([source], engine, records);
  // An editor may save the result, and the next run must not take that for an edit.
  if (exists(source.file)) recordBlocks(report.outcomes, [], records);
  records.save(false);
  const [outcome] = report.outcomes;
  if (!outcome || hasErrors(report.diagnostics)) return { content: undefined, report };
  if (sourceKind(source.file) === "regions") return { content: outcome.rewritten ?? source.bytes, report };

  const { products, ownFile } = outcome;
  const product = products.length === 1 ? products[0] : products.find((each) => each.file === ownFile);
  if (product) return { content: product.content, report };
  const message = `This writes ${products.length} files and has no output of its own, so there is no one result to give. Use --check to see them.`;
  report.diagnostics.push(error("usage", message, { ...startOf(source.file), sourceLine: "" }));
  return { content: undefined, report };
}

/** Runs sources, which need not be on disk, and writes none of their files. */
export async function preview(
  sources: Source[],
  engine: Engine,
  records = new Records(),
  view = new FileView(),
): Promise<Report> {
  for (const { file, bytes } of sources) view.changes.set(file, bytes);
  const settler = new Settler(sources, view, acceptAll, () => undefined);
  await generate(settler, engine, records);
  const changes = [...settler.plans.values()].flatMap((plan) => plan.changes);
  return { outcomes: [...settler.outcomes.values()], changes, diagnostics: inOrder(diagnosticsOf(settler)) };
}

function acceptAll(outcomes: Map<string, Outcome>): Map<string, Plan> {
  const sound = [...outcomes].filter(([, { diagnostics }]) => !hasErrors(diagnostics));
  return new Map(sound.map(([file, outcome]) => [file, { changes: changesOf(outcome), diagnostics: [] }]));
}
