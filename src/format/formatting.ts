import fs from "node:fs";
import path from "node:path";
import type { Settings } from "../config/settings.js";
import { Problem, type Diagnostic } from "../diagnostics/diagnostic.js";
import { isScriptFile } from "../regions/context.js";
import type { Output } from "../engine/protocol.js";
import { realPath, relativePath } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import { Biome, type Task } from "./biome.js";
import { formatBlocks, type Blocks } from "./blocks.js";
import { VerdictCache } from "./cache.js";
import type { Detector, Rival } from "./detect.js";
import { formatFully, rejectionMessage, type Formatter } from "./formatter.js";
import { ignoredBy } from "./ignoring.js";
import type { Page } from "./layout.js";
import { CommandFormatter, runDprint, runOxfmt } from "./piped.js";
import { DPRINT_COMMAND, objection, RIVALS, type Generated } from "./rivals.js";
import { Setups } from "./setups.js";
import { MODULE_STATEMENT } from "./sorting.js";
import { runInProcess } from "./tool-process.js";
import { TOOLS, type Setup, type Verdict } from "./tool.js";

/** Formats generated text with the project's formatters. It sees their configs once, so it serves one run. */
export class Formatting {
  readonly #setups: Setups;
  readonly #cache: VerdictCache;
  readonly #biome = new Biome();
  readonly #detector: Detector;
  readonly #settings: Settings;
  readonly #commands = new Map<string, CommandFormatter>();
  /** Those that were warned of. */
  readonly #dismissed = new Set<Rival>();
  readonly #inputs = new Map<Setup, string[]>();
  #hasSaved = false;

  constructor(detector: Detector, settings: Settings, view: FileView) {
    this.#setups = new Setups(detector, settings, view);
    this.#cache = new VerdictCache(path.join(settings.cacheFolder, "format"));
    this.#detector = detector;
    this.#settings = settings;
  }

  /** `outputs` holds what each region's template wrote, not indented. */
  blocks(page: Page, outputs: string[]): Promise<Blocks> {
    return formatBlocks(page, outputs, this.#formatterOf(page.file));
  }

  /** The formatted text of a whole file, or `undefined` where no formatter takes it. */
  async wholeFile({ file, text, location }: Output, current: string | undefined): Promise<string | undefined> {
    const formatter = this.#formatterOf(file);
    const verdict = await formatFully(formatter, text, current);
    if (verdict.kind !== "rejected") return verdict.kind === "formatted" ? verdict.text : undefined;
    throw new Problem(
      "formatterRejects",
      rejectionMessage(formatter, verdict, relativePath(this.#settings.cwd, file), text),
      location,
    );
  }

  /**
   * For each text, a warning where a tool that the project uses and presharp does not follow would change it. Each
   * warning is given once. All are asked together, so that a tool can batch them.
   */
  async objectionsTo(all: Generated[]): Promise<(Diagnostic | undefined)[]> {
    const found = await Promise.all(all.map((generated) => this.#objectionTo(generated)));
    return found.map((each) => {
      if (!each || this.#dismissed.has(each.rival)) return undefined;
      for (const rival of Object.keys(RIVALS) as Rival[]) {
        if (RIVALS[rival] === RIVALS[each.rival]) this.#dismissed.add(rival);
      }
      return each.warning;
    });
  }

  async #objectionTo(generated: Generated): Promise<{ rival: Rival; warning: Diagnostic } | undefined> {
    const { file } = "page" in generated ? generated.page : generated;
    const texts = "page" in generated ? generated.fillings.map(({ body }) => body) : [generated.text];
    for (const rival of this.#detector.commandFor(file) ? [] : this.#detector.rivalsOf(file)) {
      if (this.#dismissed.has(rival)) continue;
      // ESLint is slow to start, so it is asked only where it may have something to do.
      if (rival === "sorter" && !texts.some((text) => MODULE_STATEMENT.test(text))) continue;
      if (rival === "styler" && !isScriptFile(file)) continue;
      try {
        const tool = this.#rivalFor(rival, file);
        const warning = tool && (await objection(rival, tool, generated));
        if (warning) return { rival, warning };
      } catch {
        // Nobody asked for this tool, and one that cannot run changes nothing.
      }
    }
    return undefined;
  }

  #rivalFor(rival: Rival, file: string): Formatter | undefined {
    const setup = this.#setups.one(RIVALS[rival][0], file);
    if (rival !== "globalDprint")
      return setup && this.#chain([setup], file, rival === "biomeLinter" ? "lint" : "format");
    const config = new Map(this.#detector.folder(path.dirname(file)).configs).get("dprint");
    return setup || config === undefined ? undefined : this.#command(DPRINT_COMMAND, path.dirname(config), file);
  }

  /** The project's own files that decide how `file` is formatted, as real paths. */
  inputsOf(file: string): string[] {
    if (this.#detector.commandFor(file)) return [];
    return this.#setups.of(file).flatMap((setup) => {
      let inputs = this.#inputs.get(setup);
      if (!inputs) {
        const awaited = [
          ".editorconfig",
          ...TOOLS[setup.tool].ignoreFiles.filter((name) => name === ".prettierignore"),
        ];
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

  #formatterOf(file: string): Formatter {
    const command = this.#detector.commandFor(file);
    if (command) return this.#command(command.command, command.pattern.base, file);
    const setups = this.#setups.of(file);
    const formatter = this.#chain(setups, file, "check");
    const fixers = setups.filter(({ tool }) => tool === "eslint" || tool === "biome");
    if (fixers.length > 0) {
      const without = this.#chain(
        setups.filter(({ tool }) => tool !== "eslint"),
        file,
        "format",
      );
      formatter.fixer = { title: fixers.map(({ tool }) => TOOLS[tool].title).join(" or "), without };
    }
    return formatter;
  }

  #command(line: string, cwd: string, file: string): Formatter {
    const key = `${cwd}\0${line}`;
    const formatter = this.#commands.get(key) ?? new CommandFormatter(line, cwd, this.#settings.timeout);
    this.#commands.set(key, formatter);
    return formatter.for(file);
  }

  /** Hands a text from tool to tool, until one has formatted it and not just fixed it. */
  #chain(setups: Setup[], file: string, task: Task): Formatter {
    const formatter: Formatter = {
      title: "",
      format: async (text) => {
        let result: Verdict = { kind: "skipped" };
        for (const setup of setups) {
          const verdict = await this.#verdict(setup, task, file, text);
          if (verdict.kind === "skipped") continue;
          formatter.title = TOOLS[setup.tool].title;
          if (verdict.kind === "rejected" || setup === setups.at(-1)) return verdict;
          ({ text } = result = verdict);
          // Biome sorts also where its formatter is turned off.
          const mayOnlySort = setup.tool === "biome" && task === "check";
          const isFixedOnly = mayOnlySort
            ? (await this.#verdict(setup, "format", file, text)).kind === "skipped"
            : setup.tool === "eslint";
          if (!isFixedOnly) break;
        }
        return result;
      },
    };
    return formatter;
  }

  #verdict(setup: Setup, task: Task, file: string, text: string): Promise<Verdict> {
    const { tool, fingerprint } = setup;
    // These two may treat a file that is yet to be written in another way.
    const isThere =
      (tool === "eslint" || tool === "dprint") && fs.existsSync(tool === "eslint" ? file : path.dirname(file));
    const key = `${fingerprint} ${tool === "biome" ? task : isThere} `;
    return this.#cache.verdict(file, key, text, async () => {
      if (tool === "biome") return this.#biome.run(task, setup, file, text);
      if (tool !== "eslint" && ignoredBy(setup, file)) return { kind: "skipped" };
      return (tool === "oxfmt" ? runOxfmt : tool === "dprint" ? runDprint : runInProcess)(setup, file, text);
    });
  }
}
