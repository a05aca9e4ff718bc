import type { Settings } from "../config/settings.js";
import { Detector } from "../format/detect.js";
import type { FileView } from "../workspace/view.js";
import type { Draft } from "./draft.js";
import type { FormatStep } from "./format.js";

/** Formats drafts by their own configs. The code that formats is loaded only where a formatter is in sight. */
export class Formatters {
  readonly #view: FileView;
  readonly #byConfig = new Map<Settings, { detector: Detector; step?: FormatStep }>();

  constructor(view: FileView) {
    this.#view = view;
  }

  /** Reads the configs around the sources, which is best done while the engine is busy. */
  prepare(drafts: Draft[]): void {
    for (const { outcome, regions } of drafts) {
      const { file, settings } = outcome.source;
      if (regions.length > 0 && !settings.clean) this.#under(settings).detector.mayFormat(file);
    }
  }

  async apply(drafts: Draft[]): Promise<void> {
    for (const settings of new Set(drafts.map(({ outcome }) => outcome.source.settings))) {
      const own = this.#under(settings);
      const formattable = drafts.filter(({ outcome: { source, products, assignments }, fillings }) => {
        const files = [
          ...(fillings.size > 0 ? [source] : []),
          ...products,
          ...assignments.filter(({ isStale }) => isStale),
        ];
        return (
          source.settings === settings && !settings.clean && files.some(({ file }) => own.detector.mayFormat(file))
        );
      });
      if (formattable.length === 0) continue;
      own.step ??= new (await import("./format.js")).FormatStep(own.detector, settings, this.#view);
      await own.step.apply(formattable);
    }
  }

  close(): void {
    for (const { step } of this.#byConfig.values()) step?.close();
  }

  #under(settings: Settings): { detector: Detector; step?: FormatStep } {
    const own = this.#byConfig.get(settings) ?? { detector: new Detector(settings) };
    this.#byConfig.set(settings, own);
    return own;
  }
}
