import fs from "node:fs";
import path from "node:path";
import type { Settings } from "../config/settings.js";
import { Ledger } from "../pipeline/ledger.js";
import { isScriptFile } from "../regions/context.js";
import { MARKER } from "../regions/markers.js";
import { discover, type Discovery } from "../workspace/discover.js";
import { exists } from "../workspace/disk.js";
import type { LockEntry } from "../workspace/lock.js";
import { foldersUp, isInside, LOCK_NAME } from "../workspace/paths.js";
import { sourceKind } from "../workspace/source-kind.js";
import type { Documents } from "./documents.js";
import { staticSettings } from "./settings.js";
import { parseFile, type Parsed, type Template } from "./templates.js";

/** Larger files are data or bundles, and reading them all would hold up each search. */
const LARGEST_SEARCHED = 4 * 1024 * 1024;

/** A file with the templates that its tags belong to. For an included file, those are its includer's. */
export interface Subject extends Parsed {
  file: string;
  settings: Settings;
  isIncluded: boolean;
}

/** The templates and files around those that are open. */
export class Project {
  readonly #documents: Documents;
  readonly #walks = new Map<string, Discovery>();
  readonly #includers = new Map<string, string | undefined>();

  constructor(documents: Documents) {
    this.#documents = documents;
  }

  diskMayHaveChanged(): void {
    this.#walks.clear();
    this.#includers.clear();
  }

  /** An edit may add an include or remove one. */
  edited(file: string): void {
    if (!/<%@\s*include/i.test(this.#documents.textOf(file) ?? "")) return;
    for (const [included, includer] of this.#includers) {
      if (includer === undefined && included !== file) this.#includers.delete(included);
    }
  }

  settingsOf(file: string): Promise<Settings> {
    return staticSettings(file, this.#documents.folderOf(file), this.#documents.view());
  }

  async subjectOf(file: string): Promise<Subject> {
    const settings = await this.settingsOf(file);
    const parsed = parseFile(file, settings, this.#documents);
    const own: Subject = { ...parsed, file, settings, isIncluded: false };
    const mayBeIncluded =
      sourceKind(file) === "partial" ||
      (parsed.templates.length === 0 && !isScriptFile(file) && this.#documents.textOf(file)?.includes("<%"));
    if (!mayBeIncluded) return own;

    if (!this.#includers.has(file)) this.#includers.set(file, await this.#includerOf(file, settings));
    const includer = this.#includers.get(file);
    const host =
      includer === undefined
        ? undefined
        : (await this.#templatesIn(includer)).find(({ includes }) => includes.has(file));
    return host ? { ...own, templates: [host], isIncluded: true } : own;
  }

  /** The templates whose code has that word, with what they include, and the scripts that have it. */
  async mentioning(word: string, settings: Settings): Promise<{ templates: Template[]; scripts: string[] }> {
    const templates: Template[] = [];
    const scripts: string[] = [];
    for (const [file, text] of this.#texts(settings, (each) => each.includes(word) || each.includes("<%@"))) {
      if (isScriptFile(file) && text.includes(word)) scripts.push(file);
      if (!holdsTemplates(file, text)) continue;
      templates.push(...(await this.#templatesIn(file)).filter(({ program }) => program.userCode.includes(word)));
    }
    return { templates, scripts };
  }

  /** What the locks say of a file. A template anywhere in the project may write it. */
  lockEntriesOf(file: string, settings: Settings): LockEntry[] {
    const above = [...foldersUp(path.dirname(file))].filter(
      (folder) => isInside(settings.root, folder) && exists(path.join(folder, LOCK_NAME)),
    );
    return new Ledger(above).byFile.get(file) ?? new Ledger(this.#walk(settings).lockFolders).byFile.get(file) ?? [];
  }

  /** One that is run by itself tells more than a partial, whose own names may come from further up. */
  async #includerOf(file: string, settings: Settings): Promise<string | undefined> {
    const candidates = this.#texts(settings, (text) => /<%@\s*include/i.test(text))
      .filter(([each, text]) => each !== file && holdsTemplates(each, text))
      .map(([each]) => each)
      .sort((first, second) => Number(sourceKind(first) === "partial") - Number(sourceKind(second) === "partial"));
    for (const candidate of candidates) {
      if ((await this.#templatesIn(candidate)).some(({ includes }) => includes.has(file))) return candidate;
    }
    return undefined;
  }

  async #templatesIn(file: string): Promise<Template[]> {
    return parseFile(file, await this.settingsOf(file), this.#documents).templates;
  }

  /** Open files come first. */
  #texts(settings: Settings, isWanted: (text: string) => boolean): [file: string, text: string][] {
    const { candidates } = this.#walk(settings);
    const open = new Set(this.#documents.files);
    return [...new Set([...open, ...candidates.keys()])].flatMap((file): [string, string][] => {
      try {
        if (!open.has(file) && fs.statSync(file).size > LARGEST_SEARCHED) return [];
        const text = this.#documents.textOf(file, settings.encoding);
        if (text === undefined || !isWanted(text)) return [];
        return open.has(file) || !candidates.get(file)?.isSkipped?.(file) ? [[file, text]] : [];
      } catch {
        // What cannot be read is reported by a run.
        return [];
      }
    });
  }

  /** Also where no template runs, since the scripts there may use a helper. */
  #walk({ root }: Settings): Discovery {
    let walk = this.#walks.get(root);
    if (!walk) this.#walks.set(root, (walk = discover({ root, include: [{ base: root, text: "." }], exclude: [] })));
    return walk;
  }
}

function holdsTemplates(file: string, text: string): boolean {
  return sourceKind(file) !== "regions" || text.includes(MARKER);
}
