import path from "node:path";
import { cacheFolder, type Settings } from "../../config/settings.js";
import { Problem, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Filling } from "../../regions/splice.js";
import type { Output } from "../../sandbox/job.js";
import { realPath, relativePath } from "../../workspace/paths.js";
import type { FileView } from "../../workspace/view.js";
import { Biome } from "./biome.js";
import { formatBlocks } from "./blocks.js";
import { VerdictCache } from "./cache.js";
import type { Detector } from "./detect.js";
import { formatFully, rejectionMessage, type Formatter } from "./formatter.js";
import type { Page } from "./layout.js";
import { runPrettier } from "./prettier.js";
import { Setups } from "./setups.js";
import { TOOLS, type Setup, type Verdict } from "./tool.js";

/** Formats generated text with the project's formatters. It sees their configs once, so it serves one run. */
export class Formatting {
  readonly #setups: Setups;
  readonly #cache: VerdictCache;
  readonly #biome = new Biome();
  readonly #cwd: string;
  readonly #inputs = new Map<Setup, string[]>();
  #hasSaved = false;

  constructor(detector: Detector, settings: Settings, view: FileView) {
    this.#setups = new Setups(detector, settings, view);
    this.#cache = new VerdictCache(path.join(cacheFolder(settings.root), "format"));
    this.#cwd = settings.cwd;
  }

  /** `outputs` holds what each region's template wrote, not indented. `undefined` leaves them as they are. */
  blocks(page: Page, outputs: string[]): Promise<Filling[] | Diagnostic | undefined> {
    return formatBlocks(page, outputs, this.#formatterOf(page.file));
  }

  /** The formatted text of a whole file, or `undefined` where no formatter takes it. */
  async wholeFile({ file, text, location }: Output): Promise<string | undefined> {
    const formatter = this.#formatterOf(file);
    const verdict = await formatFully(formatter, text);
    if (verdict.kind !== "rejected") return verdict.kind === "formatted" ? verdict.text : undefined;
    throw new Problem(
      "formatterRejects",
      rejectionMessage(formatter, verdict, relativePath(this.#cwd, file), text),
      location,
    );
  }

  /** The project's own files that decide how `file` is formatted, as real paths. */
  inputsOf(file: string): string[] {
    return this.#setups.of(file).flatMap((setup) => {
      let inputs = this.#inputs.get(setup);
      if (!inputs) {
        const awaited = setup.tool === "prettier" ? [".editorconfig", ".prettierignore"] : [".editorconfig"];
        const all = [...setup.files.keys(), ...awaited.map((name) => path.join(setup.home, name))];
        inputs = all.map((each) => realPath(each)).filter((each) => !/[/\\](node_modules|\.git)[/\\]/.test(each));
        this.#inputs.set(setup, inputs);
      }
      return inputs;
    });
  }

  /** Stores the results so far and frees their memory. */
  flush(): void {
    this.#hasSaved = this.#cache.save() || this.#hasSaved;
  }

  close(): void {
    this.flush();
    if (this.#hasSaved) this.#cache.prune();
  }

  /** Of a file's formatters, the first that does not skip it. */
  #formatterOf(file: string): Formatter {
    const formatter: Formatter = {
      title: "",
      format: async (text) => {
        for (const setup of this.#setups.of(file)) {
          const verdict = await this.#cache.verdict(file, setup.fingerprint, text, () => this.#run(setup, file, text));
          formatter.title = TOOLS[setup.tool].title;
          if (verdict.kind !== "skipped") return verdict;
        }
        return { kind: "skipped" };
      },
    };
    return formatter;
  }

  #run(setup: Setup, file: string, text: string): Promise<Verdict> {
    return setup.tool === "biome" ? this.#biome.format(setup, file, text) : runPrettier(setup, file, text);
  }
}
