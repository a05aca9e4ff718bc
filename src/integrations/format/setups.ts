import path from "node:path";
import type { Settings } from "../../config/settings.js";
import { hash } from "../../hash.js";
import { load } from "../../load.js";
import { readFile } from "../../workspace/disk.js";
import { readManifest } from "../../workspace/packages.js";
import { realPath } from "../../workspace/paths.js";
import type { FileView } from "../../workspace/view.js";
import {
  BIOME_CONFIG,
  chainOf,
  MANIFEST,
  PRETTIER_CONFIG,
  type Detector,
  type Folder,
  type ToolName,
} from "./detect.js";
import { installationOf } from "./installation.js";
import { referencesOf } from "./references.js";
import type { Setup } from "./tool.js";

export const PRETTIER_IGNORE_FILES = [".gitignore", ".prettierignore"];
const BIOME_IGNORE_FILES = [".gitignore", ".ignore", ".git/info/exclude"];

/** Works out which formatters apply in a folder and what decides their results, without loading them. */
export class Setups {
  readonly #detector: Detector;
  readonly #settings: Settings;
  readonly #view: FileView;
  readonly #byFolder = new Map<Folder, Setup[]>();
  readonly #references = new Map<string, string[]>();

  constructor(detector: Detector, settings: Settings, view: FileView) {
    this.#detector = detector;
    this.#settings = settings;
    this.#view = view;
  }

  /** In the order in which they are offered the file. */
  of(file: string): Setup[] {
    let folder = this.#detector.folder(path.dirname(file));
    // Most folders add nothing to the one above, and share its setups.
    while (folder.names.length === 0 && folder.parent) folder = folder.parent;
    let setups = this.#byFolder.get(folder);
    if (!setups) this.#byFolder.set(folder, (setups = this.#in(folder)));
    return setups;
  }

  #in(folder: Folder): Setup[] {
    const { format, gitRoot } = this.#settings;
    const configs = new Map(folder.configs);
    const tools = format === "auto" ? [...configs.keys()] : format === "none" ? [] : [format];
    return tools.flatMap((tool) => {
      const installation = installationOf(tool, folder, gitRoot, format !== "auto");
      if (installation === undefined) return [];
      const config = configs.get(tool);
      const files = this.#filesOf(tool, folder, installation);
      const home = this.#homeOf(tool, folder, config);
      const fingerprint = hash(JSON.stringify([tool, home, process.env["BIOME_BINARY"], ...files]), 32);
      return { tool, installation, config, home, files, fingerprint };
    });
  }

  #filesOf(tool: ToolName, start: Folder, installation: string): Map<string, string> {
    const files = new Map<string, string>();
    const add = (file: string, isConfig: boolean, read = this.#readerFor(tool)): void => {
      const text = files.has(file) ? undefined : read(file);
      if (text === undefined) return;
      files.set(file, text);
      if (!isConfig) return;
      for (const named of this.#referencesOf(tool, file, text)) add(named, path.basename(named) !== "package.json");
    };
    add(path.join(installation, "package.json"), false);

    let isInRepository = true;
    for (const { path: folder, names } of chainOf(start)) {
      const configs = names.filter((name) => (tool === "biome" ? BIOME_CONFIG : PRETTIER_CONFIG).test(name));
      const manifests = names.filter((name) => MANIFEST.test(name));
      for (const name of configs) add(path.join(folder, name), true);
      for (const name of manifests) add(path.join(folder, name), tool === "prettier");
      add(path.join(folder, ".editorconfig"), false);

      // Prettier reads only the ignore files of the folder that it is run in.
      const isProject =
        configs.length + manifests.length > 0 || names.includes(".git") || folder === this.#settings.root;
      const ignoreFiles = tool === "biome" ? BIOME_IGNORE_FILES : isProject ? PRETTIER_IGNORE_FILES : [];
      for (const name of isInRepository ? ignoreFiles : []) add(path.join(folder, name), false, this.#readPending);
      isInRepository &&= folder !== this.#settings.gitRoot;
    }
    return files;
  }

  #referencesOf(tool: ToolName, file: string, text: string): string[] {
    let references = this.#references.get(file);
    if (!references) {
      const config =
        path.basename(file) === "package.json" ? JSON.stringify(readManifest(file)["prettier"] ?? 0) : text;
      this.#references.set(file, (references = referencesOf(file, config, this.#readerFor(tool))));
    }
    return references;
  }

  /** Biome runs in the folder of its root config, and finds nested ones from there. */
  #homeOf(tool: ToolName, start: Folder, config: string | undefined): string {
    for (const { path: folder, names } of tool === "biome" ? chainOf(start) : []) {
      const name = names.find((each) => BIOME_CONFIG.test(each));
      if (name !== undefined && !isNested(this.#readPending(path.join(folder, name)) ?? "")) return folder;
    }
    return config === undefined ? this.#settings.root : path.dirname(config);
  }

  /** Biome is handed copies of its config, but Prettier reads the disk. */
  #readerFor(tool: ToolName): (file: string) => string | undefined {
    return tool === "biome" ? this.#readPending : (file) => readFile(file)?.toString();
  }

  readonly #readPending = (file: string): string | undefined =>
    this.#view.read(this.#view.changes.size > 0 ? realPath(file) : file)?.toString();
}

function isNested(biomeConfig: string): boolean {
  if (!/"root"|"\/\/"/.test(biomeConfig)) return false;
  const fields = Object(load<typeof import("jsonc-parser")>("jsonc-parser").parse(biomeConfig)) as Record<
    string,
    unknown
  >;
  return fields["root"] === false || fields["extends"] === "//";
}
