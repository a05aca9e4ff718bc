import path from "node:path";
import { Problem, startOf } from "../diagnostics/diagnostic.js";
import { sameContent } from "../workspace/disk.js";
import { gitRootOf, realPath } from "../workspace/paths.js";
import { Spellings } from "../workspace/spelling.js";
import type { FileView } from "../workspace/view.js";
import { configIn, findConfig } from "./read.js";
import { settingsUnder, type ConfigRunner, type Overrides, type Settings } from "./settings.js";

const MOST_ROUNDS = 10;

/** With `view`, configs are read as a run will leave them. */
export async function readSettings(
  options: Overrides,
  runner: ConfigRunner,
  view?: FileView,
): Promise<NearestSettings> {
  const cwd = realPath(path.resolve(options.cwd ?? "."));
  const file = options.config === undefined ? findConfig(cwd, gitRootOf(cwd)) : namedConfig(options.config, cwd);
  return new NearestSettings(await settingsUnder(file, { ...options, cwd }, cwd, runner, view), runner, view);
}

/** As the disk spells it. A link to the file is not followed, because the config's paths start from where the link is. */
function namedConfig(name: string, cwd: string): string {
  const file = path.resolve(cwd, name);
  return new Spellings().onDisk(path.join(realPath(path.dirname(file)), path.basename(file)), cwd);
}

/** Gives each file the settings of its nearest config. A config is read when the first of its files is asked about. */
export class NearestSettings {
  /** Those of the folder that the run starts in. They also serve files with no config above them. */
  readonly ofRun: Settings;
  /** Those of the other configs that have been read. */
  readonly nested: Settings[] = [];
  readonly #runner: ConfigRunner;
  readonly #view: FileView | undefined;
  readonly #byFolder = new Map<string, Promise<Settings>>();
  #round = 1;

  constructor(ofRun: Settings, runner: ConfigRunner, view?: FileView) {
    this.ofRun = ofRun;
    this.#runner = runner;
    this.#view = view;
  }

  /** The settings as they will be once the view's changes are written, if those make a difference. */
  async after(view: FileView): Promise<NearestSettings | undefined> {
    const isAsRead = (file: string): boolean => sameContent(this.#view?.changes.get(file), view.changes.get(file));
    const touched = [this.ofRun, ...this.nested].filter(({ configInputs }) => !configInputs.every(isAsRead));
    if (this.ofRun.clean || touched.length === 0) return undefined;
    const next = await readSettings(this.ofRun.options, this.#runner, view);
    next.#round = this.#round + 1;
    for (const current of touched) {
      const { from } = current.libraries;
      if (JSON.stringify(current === this.ofRun ? next.ofRun : await next.of(from)) === JSON.stringify(current))
        continue;
      if (this.#round < MOST_ROUNDS) return next;
      const message = `After ${this.#round} runs, the config and the templates that generate what it imports still change each other. Make one independent of the other.`;
      throw new Problem("neverSettles", message, startOf(from));
    }
    return undefined;
  }

  /** Rejects where that config is not valid. */
  of(file: string): Promise<Settings> {
    return this.#in(path.dirname(file));
  }

  #in(folder: string): Promise<Settings> {
    let settings = this.#byFolder.get(folder);
    if (!settings) this.#byFolder.set(folder, (settings = this.#find(folder)));
    return settings;
  }

  async #find(folder: string): Promise<Settings> {
    const { ofRun } = this;
    if (ofRun.options.config !== undefined || folder === ofRun.cwd) return ofRun;
    const file = configIn(folder);
    if (file === undefined) {
      const isTop = folder === path.dirname(folder) || gitRootOf(folder) === folder;
      return isTop ? ofRun : this.#in(path.dirname(folder));
    }
    if (file === ofRun.configFile) return ofRun;
    const own = await settingsUnder(
      file,
      { ...ofRun.options, cwd: ofRun.cwd, paths: [] },
      folder,
      this.#runner,
      this.#view,
    );
    const settings = { ...own, debugFolder: ofRun.debugFolder };
    this.nested.push(settings);
    return settings;
  }
}
