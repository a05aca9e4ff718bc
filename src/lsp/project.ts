import fs from "node:fs";
import path from "node:path";
import { Ledger } from "../pipeline/ledger.js";
import { isScriptFile } from "../regions/context.js";
import { MARKER } from "../regions/markers.js";
import { discover, type Discovery } from "../workspace/discover.js";
import { exists } from "../workspace/disk.js";
import type { LockEntry } from "../workspace/lock.js";
import { isInstalled } from "../workspace/packages.js";
import { foldersUp, isInside, LOCK_NAME } from "../workspace/paths.js";
import { sourceKind } from "../workspace/source-kind.js";
import type { Documents } from "./documents.js";
import { staticSettings, type StaticSettings } from "./settings.js";
import { parseFile, type Parsed, type Template } from "./templates.js";

/** Larger files are data or bundles, and reading them all would hold up each search. */
const LARGEST_SEARCHED = 4 * 1024 * 1024;
const INCLUDE = /<%@\s*include/i;

/** A file with the templates that its tags belong to. For an included file, those are its includer's. */
export interface Subject extends Parsed {
  file: string;
  settings: StaticSettings;
  mayBeIncluded: boolean;
  isIncluded: boolean;
}

/** The templates and files around those that are open. */
export class Project {
  readonly #documents: Documents;
  readonly #walks = new Map<string, Discovery>();
  /** By root, the files that have an `Include`. */
  readonly #includers = new Map<string, string[]>();
  readonly #lastHosts = new Map<string, string>();

  constructor(documents: Documents) {
    this.#documents = documents;
  }

  /** Without a file, anything may have come or gone. */
  diskMayHaveChanged(file?: string): void {
    this.#includers.clear();
    if (file === undefined) this.#walks.clear();
    else this.noticed(file);
  }

  /** Not every editor tells of new files, so one that no walk came by is the only sign of them. */
  noticed(file: string): void {
    for (const [root, { candidates, lockFolders }] of this.#walks) {
      const isKnown = path.basename(file) === LOCK_NAME ? lockFolders.has(path.dirname(file)) : candidates.has(file);
      if (!isKnown && isInside(root, file) && !isInstalled(file)) this.#walks.delete(root);
    }
  }

  settingsOf(file: string): Promise<StaticSettings> {
    return staticSettings(file, this.#documents.folderOf(file), this.#documents.view());
  }

  async subjectOf(file: string): Promise<Subject> {
    const settings = await this.settingsOf(file);
    const parsed = parseFile(file, settings, this.#documents);
    const mayBeIncluded =
      sourceKind(file) === "partial" ||
      (parsed.templates.length === 0 && !isScriptFile(file) && !!this.#documents.textOf(file)?.includes("<%"));
    const own: Subject = { ...parsed, file, settings, mayBeIncluded, isIncluded: false };
    const host = mayBeIncluded ? await this.#hostOf(file, settings) : undefined;
    return host ? { ...own, templates: [host], isIncluded: true } : own;
  }

  /** The templates whose code has that word, with what they include, and the scripts that have it. */
  async mentioning(word: string, settings: StaticSettings): Promise<{ templates: Template[]; scripts: string[] }> {
    const templates: Template[] = [];
    const scripts: string[] = [];
    const isWord = new RegExp(`(?<![\\w$])${word.replace(/[^\w\u0080-\uffff]/g, ".")}(?![\\w$])`);
    for (const [file, text] of this.#texts(settings, (each) => isWord.test(each) || INCLUDE.test(each))) {
      if (isScriptFile(file) && isWord.test(text)) scripts.push(file);
      if (!holdsTemplates(file, text)) continue;
      templates.push(...(await this.#templatesIn(file)).filter(({ program }) => isWord.test(program.userCode)));
    }
    return { templates, scripts };
  }

  /** What the locks say of a file. A template anywhere in the project may write it. */
  lockEntriesOf(file: string, settings: StaticSettings): LockEntry[] {
    const view = this.#documents.view();
    const above = [...foldersUp(path.dirname(file))].filter(
      (folder) => isInside(settings.root, folder) && exists(path.join(folder, LOCK_NAME)),
    );
    const entriesIn = (folders: Iterable<string>): LockEntry[] | undefined =>
      new Ledger(folders, view).byFile.get(file);
    const others = (): string[] => [...this.#walk(settings).lockFolders].filter((folder) => !above.includes(folder));
    return entriesIn(above) ?? entriesIn(others()) ?? [];
  }

  /** A template that includes the file. One that is open wins, and the disk is searched once for each change to it. */
  async #hostOf(file: string, settings: StaticSettings): Promise<Template | undefined> {
    const open = this.#documents.files.filter((each) => INCLUDE.test(this.#documents.textOf(each) ?? ""));
    const near = await this.#firstHost(file, open);
    if (near && !near.isRendered) return near;
    let stored = this.#includers.get(settings.root);
    if (!stored) {
      stored = this.#texts(settings, (text) => INCLUDE.test(text)).map(([each]) => each);
      this.#includers.set(settings.root, stored);
    }
    const last = this.#lastHosts.get(file);
    const host = await this.#firstHost(file, [...(last === undefined ? [] : [last]), ...open, ...stored]);
    if (host) this.#lastHosts.set(file, host.program.file);
    return host;
  }

  /** One that is run by itself tells more than a partial, whose own names may come from further up. */
  async #firstHost(file: string, candidates: string[]): Promise<Template | undefined> {
    const isPartial = (each: string): number => Number(sourceKind(each) === "partial");
    const others = [...new Set(candidates)].filter((each) => each !== file);
    for (const candidate of others.sort((first, second) => isPartial(first) - isPartial(second))) {
      const host = (await this.#templatesIn(candidate)).find(({ includes }) => includes.has(file));
      if (host) return host;
    }
    return undefined;
  }

  async #templatesIn(file: string): Promise<Template[]> {
    return parseFile(file, await this.settingsOf(file), this.#documents).templates;
  }

  /** Open files come first. */
  #texts(settings: StaticSettings, isWanted: (text: string) => boolean): [file: string, text: string][] {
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
  #walk({ root }: StaticSettings): Discovery {
    let walk = this.#walks.get(root);
    if (!walk) this.#walks.set(root, (walk = discover({ root, include: [{ base: root, text: "." }], exclude: [] })));
    return walk;
  }
}

function holdsTemplates(file: string, text: string): boolean {
  return sourceKind(file) !== "regions" || text.includes(MARKER);
}
