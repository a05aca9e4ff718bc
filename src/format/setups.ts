import path from "node:path";
import type { Settings } from "../config/settings.js";
import { hash } from "../hash.js";
import { load } from "../load.js";
import { readFile } from "../workspace/disk.js";
import { isInstalled, readManifest } from "../workspace/packages.js";
import { realPath } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import {
  BIOME_CONFIG,
  chainOf,
  CONFIGS,
  MANIFEST,
  MANIFEST_KEYS,
  type Detector,
  type Folder,
  type ToolName,
} from "./detect.js";
import { installationOf } from "./installation.js";
import { referencesOf } from "./references.js";
import { TOOLS, type Setup } from "./tool.js";

/** Works out which formatters apply in a folder and what decides their results, without loading them. */
export class Setups {
  readonly #detector: Detector;
  readonly #settings: Settings;
  readonly #view: FileView;
  readonly #known = new Map<string, Setup | undefined>();
  readonly #references = new Map<string, string[]>();

  constructor(detector: Detector, settings: Settings, view: FileView) {
    this.#detector = detector;
    this.#settings = settings;
    this.#view = view;
  }

  /** In the order in which they are offered the file. ESLint only fixes, and leaves the file to the others. */
  of(file: string): Setup[] {
    const { format } = this.#settings;
    const { configs } = this.#detector.folder(path.dirname(file));
    const configured = configs.map(([tool]) => tool).filter((tool) => tool !== "eslint");
    const tools =
      format === "none"
        ? []
        : format === "auto"
          ? configured
          : format === "eslint"
            ? [format, ...configured]
            : [format];
    return tools.flatMap((tool) => this.one(tool, file) ?? []);
  }

  /** `undefined` where the tool is not installed, and need not be. */
  one(tool: ToolName, file: string): Setup | undefined {
    let folder = this.#detector.folder(path.dirname(file));
    // Most folders add nothing to the one above, and share its setups.
    while (folder.names.length === 0 && !folder.hasPackages && folder.parent) folder = folder.parent;
    const key = `${tool} ${folder.path}`;
    if (!this.#known.has(key)) this.#known.set(key, this.#in(tool, folder));
    return this.#known.get(key);
  }

  #in(tool: ToolName, folder: Folder): Setup | undefined {
    const { format, gitRoot } = this.#settings;
    const installation = installationOf(tool, folder, gitRoot, format === tool);
    if (installation === undefined) return undefined;
    const config = new Map(folder.configs).get(tool);
    const files = this.#filesOf(tool, folder, installation);
    const home = this.#homeOf(tool, folder, config);
    const fingerprint = hash(JSON.stringify([tool, home, process.env["BIOME_BINARY"], ...files]), 32);
    return { tool, installation, config, home, files, fingerprint };
  }

  #filesOf(tool: ToolName, start: Folder, installation: string): Map<string, string> {
    const files = new Map<string, string>();
    const add = (file: string, isConfig: boolean, read = this.#readerFor(tool)): void => {
      const text = files.has(file) ? undefined : read(file);
      if (text === undefined) return;
      files.set(file, text);
      // ESLint's plugins come to hundreds of files, which their packages' versions stand for.
      if (!isConfig || (tool === "eslint" && isInstalled(file))) return;
      for (const named of this.#referencesOf(tool, file, text)) add(named, path.basename(named) !== "package.json");
    };
    add(path.join(installation, "package.json"), false);

    // Prettier follows .gitignore from version 3 on.
    const version = String(readManifest(path.join(installation, "package.json"))["version"]);
    const ignoreNames = tool === "prettier" && version.startsWith("2.") ? [".prettierignore"] : TOOLS[tool].ignoreFiles;

    let isInRepository = true;
    for (const { path: folder, names } of chainOf(start)) {
      const configs = names.filter((name) => CONFIGS[tool].test(name));
      const manifests = names.filter((name) => MANIFEST.test(name));
      for (const name of configs) add(path.join(folder, name), true);
      for (const name of manifests) add(path.join(folder, name), tool in MANIFEST_KEYS);
      add(path.join(folder, ".editorconfig"), false);

      // All but Biome are taken to read only the ignore files of a folder that they are run in.
      const isProject =
        configs.length + manifests.length > 0 || names.includes(".git") || folder === this.#settings.root;
      const ignoreFiles = tool === "biome" || isProject ? ignoreNames : [];
      for (const name of isInRepository ? ignoreFiles : []) add(path.join(folder, name), false, this.#readPending);
      isInRepository &&= folder !== this.#settings.gitRoot;
    }
    return files;
  }

  #referencesOf(tool: ToolName, file: string, text: string): string[] {
    let references = this.#references.get(tool + file);
    if (!references) {
      const config =
        path.basename(file) === "package.json"
          ? JSON.stringify(readManifest(file)[MANIFEST_KEYS[tool] ?? ""] ?? 0)
          : text;
      this.#references.set(tool + file, (references = referencesOf(file, config, this.#readerFor(tool))));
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

  /** Biome is handed copies of its config, but the others read the disk. */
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
