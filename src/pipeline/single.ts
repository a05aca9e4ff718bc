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

/** Runs one file, and writes nothing. `view` may hold other files that are not saved. */
export async function generateSource(
  { file, bytes }: Pick<Source, "file" | "bytes">,
  nearest: NearestSettings,
  engine: Engine,
  view?: FileView,
): Promise<Report> {
  if (bytes.length > MAX_SIZE) return failedReport(tooLarge(file).diagnostic);
  const records = new Records();
  const report = await preview([await sourceOf(file, bytes, nearest)], engine, records, view);
  // An editor may save the result, and the next run must not take that for an edit.
  if (exists(file)) recordBlocks(report.outcomes, [], records);
  records.save(false);
  return report;
}

/** The result for one file, as `--stdout` prints it. With an error there is none. */
export async function transformSource(
  source: Pick<Source, "file" | "bytes">,
  nearest: NearestSettings,
  engine: Engine,
): Promise<{ content: Buffer | undefined; report: Report }> {
  const report = await generateSource(source, nearest, engine);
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
