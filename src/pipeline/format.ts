import type { Settings } from "../config/settings.js";
import { catalogue } from "../diagnostics/catalogue.js";
import { diagnosticOf, hasErrors, type Location } from "../diagnostics/diagnostic.js";
import type { Detector } from "../format/detect.js";
import { Formatting } from "../format/formatting.js";
import { reindent } from "../format/layout.js";
import type { Generated } from "../format/rivals.js";
import { lineEndOf } from "../regions/line.js";
import type { Filling } from "../regions/splice.js";
import { decode, withLineEnd } from "../workspace/encoding.js";
import type { FileView } from "../workspace/view.js";
import type { Draft } from "./draft.js";
import { formatAssignments } from "./json-files.js";
import { addTo } from "./ledger.js";
import type { JsonAssignment, Outcome, Product } from "../results/outcome.js";
import { requireEncodable } from "./product.js";

/** The step of the pipeline that formats. It is loaded only where a formatter is configured. */
export class FormatStep {
  readonly #formatting: Formatting;

  constructor(detector: Detector, settings: Settings, view: FileView) {
    this.#formatting = new Formatting(detector, settings, view);
  }

  /** Replaces blocks and products by their formatted selves. All start together, so that a formatter can batch them. */
  async apply(batch: Draft[]): Promise<void> {
    const tasks = batch.flatMap((draft) => {
      const { outcome } = draft;
      const { source, products, diagnostics } = outcome;
      if (hasErrors(diagnostics.filter(({ code }) => code !== catalogue.sealBroken.code))) return [];
      const staleValues = new Map<string, JsonAssignment[]>();
      for (const each of outcome.assignments) if (each.isStale) addTo(staleValues, each.file, each);
      return [
        ...(draft.fillings.size > 0 ? [this.#attempt(outcome, source.file, () => this.#formatBlocks(draft))] : []),
        ...products.map((product) => this.#attempt(outcome, product.file, () => this.#formatProduct(product))),
        ...[...staleValues].map(([file, assignments]) =>
          this.#attempt(outcome, file, () => this.#formatJson(assignments)),
        ),
      ];
    });
    await Promise.all(tasks);
    await this.#warnOfRivals(batch);
    this.#formatting.flush();
  }

  close(): void {
    this.#formatting.close();
  }

  async #attempt(outcome: Outcome, file: string, task: () => Promise<void>): Promise<void> {
    try {
      const configs = this.#formatting.inputsOf(file);
      for (const template of outcome.templates) {
        const { inputs, outputs } = template;
        if (!outputs.includes(file) || configs.every((config) => inputs.files.includes(config))) continue;
        template.inputs = { ...inputs, files: [...new Set([...inputs.files, ...configs])] };
      }
      await task();
    } catch (thrown) {
      outcome.diagnostics.push(diagnosticOf(thrown));
    }
  }

  async #formatBlocks(draft: Draft): Promise<void> {
    const { outcome, decoded, fillings } = draft;
    if (!decoded) return;
    const regions = [...fillings.keys()];
    const outputs = [...fillings].map(([{ indent }, { body }]) => reindent(body, indent, ""));
    const result = await this.#formatting.blocks({ file: outcome.source.file, text: decoded.text, regions }, outputs);
    if (result.diagnostic) outcome.diagnostics.push(result.diagnostic);
    if (!result.fillings) return;
    for (const [index, region] of regions.entries()) {
      const filling = result.fillings[index] as Filling;
      requireEncodable(filling.body, decoded.encoding, region.location);
      fillings.set(region, filling);
    }
    if (hasErrors(outcome.diagnostics)) forgiveSeals(draft, decoded.text);
  }

  async #warnOfRivals(batch: Draft[]): Promise<void> {
    const all = batch.flatMap((draft) => generatedBy(draft).map((generated) => ({ draft, generated })));
    const objections = await this.#formatting.objectionsTo(all.map(({ generated }) => generated));
    for (const [index, objection] of objections.entries()) {
      if (objection) all[index]?.draft.outcome.diagnostics.push(objection);
    }
  }

  #formatJson(assignments: JsonAssignment[]): Promise<void> {
    const { file, location } = assignments[0] as JsonAssignment;
    // What the formatter refuses is in the hand-written part, and no reason to leave a value stale.
    const format = (text: string) =>
      this.#formatting.wholeFile({ file, text, location }, undefined).catch(() => undefined);
    return formatAssignments(assignments, format);
  }

  async #formatProduct(product: Product): Promise<void> {
    const { file, content, existing, location } = product;
    const current = existing && withLineEnd(existing.toString(), "\n");
    const text = await this.#formatting.wholeFile(
      { file, text: withLineEnd(content.toString(), "\n"), location },
      current,
    );
    if (text === undefined) return;
    // A new file gets the formatter's line ends. One that is there keeps its own, which git may have chosen.
    product.content = Buffer.from(existing ? withLineEnd(text, lineEndOf(decode(existing).text + text)) : text);
  }
}

function generatedBy({ outcome, decoded, fillings }: Draft): Generated[] {
  if (hasErrors(outcome.diagnostics)) return [];
  const files = outcome.products.map(({ file, content, location }) => ({
    file,
    text: withLineEnd(content.toString(), "\n"),
    location,
  }));
  if (!decoded || fillings.size === 0) return files;
  const page = { file: outcome.source.file, text: decoded.text, regions: [...fillings.keys()] };
  return [{ page, fillings: [...fillings.values()] }, ...files];
}

/** A sealed block that holds just what is to be written was changed by the formatter, and no edit can be lost. */
function forgiveSeals({ outcome, fillings }: Draft, text: string): void {
  const current = new Set<Location | undefined>();
  for (const [{ block }, { body }] of fillings) {
    if (block && withLineEnd(text.slice(block.start.next, block.end.start), "\n") === body) current.add(block.location);
  }
  outcome.diagnostics = outcome.diagnostics.filter(
    ({ code, location }) => code !== catalogue.sealBroken.code || !current.has(location),
  );
}
