import { NearestSettings } from "../config/nearest.js";
import type { Settings } from "../config/settings.js";
import { error, hasErrors, startOf } from "../diagnostics/diagnostic.js";
import type { Executor } from "../sandbox/executor.js";
import { sourceKind } from "../template/kinds.js";
import { MAX_SIZE, tooLarge } from "../workspace/disk.js";
import type { Source } from "./outcome.js";
import { failedReport, preview, type Report } from "./run.js";
import { sourceOf } from "./sources.js";

export const DEFAULT_NAME = "stdin.ts";

/** The result for one file, as `--stdout` prints it. With an error there is none. */
export async function transformSource(
  { file, bytes }: Pick<Source, "file" | "bytes">,
  settings: Settings,
  executor: Executor,
): Promise<{ content: Buffer | undefined; report: Report }> {
  const source = await sourceOf(file, bytes, new NearestSettings(settings));
  if (source.bytes.length > MAX_SIZE) {
    return { content: undefined, report: failedReport(tooLarge(source.file).diagnostic) };
  }
  const report = await preview(source, executor);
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
