import path from "node:path";
import { gitRootOf } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import { configIn } from "./read.js";
import { settingsUnder, type Settings } from "./settings.js";

/** Gives each file the settings of its nearest config. A config is read when the first of its files is asked about. */
export class NearestSettings {
  /** Those of the folder that the run starts in. They also serve files with no config above them. */
  readonly ofRun: Settings;
  /** Those of the other configs that have been read. */
  readonly nested: Settings[] = [];
  readonly #view: FileView | undefined;
  readonly #byFolder = new Map<string, Promise<Settings>>();

  /** With `view`, configs are read as a run will leave them. */
  constructor(ofRun: Settings, view?: FileView) {
    this.ofRun = ofRun;
    this.#view = view;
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
    const own = await settingsUnder(file, { ...ofRun.options, cwd: ofRun.cwd, paths: [] }, this.#view, folder);
    const settings = { ...own, debugFolder: ofRun.debugFolder };
    this.nested.push(settings);
    return settings;
  }
}
