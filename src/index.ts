import path from "node:path";
import type { Config, RunOptions, TransformOptions } from "./config/config.js";
import { readSettings } from "./config/nearest.js";
import { requireValid, RUN_RULES, TRANSFORM_RULES } from "./config/validate.js";
import { diagnosticOf, type Diagnostic } from "./diagnostics/diagnostic.js";
import { resultOf } from "./results/result.js";
import type { RunResult } from "./results/run-result.js";
import { failedReport } from "./pipeline/present.js";
import { runPipeline } from "./pipeline/run.js";
import { DEFAULT_NAME, transformSource } from "./pipeline/single.js";
import { withSpareEngine } from "./engine/spare.js";
import { realPath } from "./workspace/paths.js";

export type { Config, Diagnostic, RunOptions, RunResult, TransformOptions };

export interface TransformResult {
  /** The text with its blocks regenerated, or a template file's output. With an error, the text as it was given. */
  text: string;
  diagnostics: Diagnostic[];
}

/** Does what the command line does, and prints no report. Whatever goes wrong is among the result's diagnostics. */
export async function run(options: RunOptions = {}): Promise<RunResult> {
  try {
    requireValid(options, RUN_RULES);
    const report = await withSpareEngine(async (engine) => runPipeline(await readSettings(options, engine), engine));
    return resultOf(report, options.check ?? false);
  } catch (thrown) {
    return resultOf(failedReport(diagnosticOf(thrown)), false);
  }
}

/** Runs the templates in a text as if it were the file `options.file`, and writes nothing. */
export async function transform(text: string, options: TransformOptions = {}): Promise<TransformResult> {
  if (typeof text !== "string") throw new TypeError("transform needs the text as a string.");
  try {
    requireValid(options, TRANSFORM_RULES);
    const file = realPath(path.resolve(realPath(path.resolve(options.cwd ?? ".")), options.file ?? DEFAULT_NAME));
    // UTF-16 holds any string, half of a surrogate pair included.
    const encoding = text.isWellFormed() ? "utf8" : "utf16le";
    const mark = encoding === "utf16le" && !text.startsWith("\uFEFF") ? "\uFEFF" : "";
    const source = { file, bytes: Buffer.from(mark + text, encoding) };
    const { content, report } = await withSpareEngine(async (engine) =>
      transformSource(source, await readSettings(options, engine), engine),
    );
    const isProduct = report.outcomes[0]?.products.some((product) => product.content === content);
    const result = isProduct ? content?.toString() : content?.toString(encoding).slice(mark.length);
    return { text: result ?? text, diagnostics: report.diagnostics };
  } catch (thrown) {
    return { text, diagnostics: failedReport(diagnosticOf(thrown)).diagnostics };
  }
}

/** Gives `presharp.config.ts` its types. */
export function defineConfig(config: Config): Config {
  return config;
}
