import path from "node:path";
import { leadsToFile, namesIn } from "../workspace/disk.js";
import { blanked, stemOf, type Binding } from "./bindings.js";
import { Dependencies, isCodeFile, type Surroundings } from "./dependencies.js";
import type { History, Origin } from "./history.js";
import type { Version } from "./version.js";

export interface Case extends Surroundings {
  before: Version;
  after: Version;
  history: History;
  /** The file with the blocks that the record says it should have. Empty without a record. */
  recorded: Version[];
  /** The same for all of its recent generations, one of which a stash may have brought back. */
  recent: Version[];
  /** No template was run, so `after` says nothing of what they make. */
  isClean: boolean;
}

/** The names that code uses. Imports and templates do not count. */
type Identifiers = Record<"oldBlocks" | "newBlocks" | "newFile", Set<string>>;

const TAG = /<%[^]*?%>/g;
const IMPORT_TEXT =
  /\b(?:import|export)\b[^;="'(]{0,2000}["'][^"'\n]*|\bexport\s*(?:type\s*)?\{[^}]*|^.*\b(?:import |require\().*/gm;

/** Weighs whether a template wrote a binding that stands in its block and is not in its new output. In doubt, it did not. */
export class Authorship {
  readonly #case: Case;
  readonly #survivors: Binding[];
  readonly #dependencies = new Map<string | undefined, Dependencies>();
  readonly #vocabularies = new Map<string, Set<string>>();
  #commonWords: Set<string> | undefined;
  #identifiers: Identifiers | undefined;

  constructor(facts: Case) {
    this.#case = facts;
    this.#survivors = facts.after.generatedBindings;
  }

  isGenerated(binding: Binding): boolean {
    const { before, history, recorded, recent, isClean } = this.#case;
    const isInBlock = (version: Version): boolean => version.placeOf(binding) === "inside";
    if (recorded.some(isInBlock)) return true;

    const origin = history.originOf(isInBlock);
    if (!origin && recorded.length > 0 && !recent.some(isInBlock)) return false;
    // Where the templates changed too, a region may have taken the place of a list that was kept by hand.
    const [earlier, later] = origin ? [origin.earlier, origin.version] : [history.committed, before];
    if (earlier?.placeOf(binding) === "outside" && earlier.templates === later.templates) return false;

    if (this.#servedOnlyLinesThatGo(binding) && !isClean) return true;
    if (this.#isDead(binding)) return true;
    if (isClean) return this.#accountsFor(this.#now(), binding);
    return origin !== undefined && this.#changeConcerns(origin, binding);
  }

  /** Whether what the templates depended on at that commit explains the binding, and what explains it has changed. */
  #changeConcerns({ commit, version }: Origin, binding: Binding): boolean {
    const [then, now] = [this.#dependenciesOf(version, commit), this.#now()];
    if (!this.#accountsFor(then, binding)) return false;
    const wasListed = this.#isAmong(then.listed, binding);
    if (wasListed && !this.#isAmong(now.listed, binding)) return true;
    // The new output has a use for the name, so it is the import that the templates leave to others.
    if (binding.verb !== "export" && this.#identifiersInUse().newBlocks.has(binding.alias)) return false;
    const words = this.#tellingWords(binding);
    return then.textsChangedIn(now).some((file) => {
      if (file === version.file || isCodeFile(file)) return true;
      return [then, now].some((each) => words.some((word) => this.#mentions(each, file, word)));
    });
  }

  /** Whether the templates write statements of that form, and have a source for the names in this one. */
  #accountsFor(dependencies: Dependencies, binding: Binding): boolean {
    const texts = [...dependencies.texts.values()];
    const [templates = ""] = texts;
    const mayWrite = (text: string): boolean => patternFor(binding).test(withoutCode(text));
    // Where the templates spell out no import at all, a helper does.
    const writers = /\b(import|export|require)\b/.test(withoutCode(templates)) ? [templates] : texts;
    if (!this.#hasSibling(binding) && !writers.some(mayWrite)) return false;

    const listed = dependencies.listed.filter((file) => this.#isAmong([file], binding));
    const isNamed = (word: string): boolean =>
      [...dependencies.texts.keys()].some((file) => this.#mentions(dependencies, file, word));
    if (listed.length === 0) return this.#tellingWords(binding).every(isNamed);
    // A sorter may have merged a name into the statement for a module that is still generated.
    const isModuleKept = this.#survivors.some(({ module }) => module === binding.module);
    return !isModuleKept || this.#tellingWords(binding).every(isNamed);
  }

  /** Whether its module is gone and nothing uses it. Where no generated import finds its module, all may be yet to be built. */
  #isDead({ module, alias, verb }: Binding): boolean {
    if (!isRelative(module) || (verb !== "export" && this.#identifiersInUse().newFile.has(alias))) return false;
    const others = this.#survivors.filter((other) => isRelative(other.module));
    return this.#isGone(module) && (others.length === 0 || others.some((other) => !this.#isGone(other.module)));
  }

  /** A git-ignored module may only be yet to be built. */
  #isGone(module: string): boolean {
    const { before, view, repository } = this.#case;
    const filesIn = (folder: string): string[] =>
      namesIn(folder).filter((name) => view.changes.get(path.join(folder, name)) !== null);
    const target = path.resolve(path.dirname(before.file), module.replace(/[?#].*/, ""));
    const stem = path.basename(target).replace(/\.[cm]?[jt]sx?$/, "");
    const isModule = (name: string): boolean => name.startsWith(stem) && /^(\.d)?\.\w+$/.test(name.slice(stem.length));
    if (leadsToFile(target) && view.changes.get(target) !== null) return false;
    if (filesIn(path.dirname(target)).some(isModule) || filesIn(target).length > 0) return false;
    return repository.ignoredAmong([target, `${target}.ts`]).size === 0;
  }

  #servedOnlyLinesThatGo({ verb, alias }: Binding): boolean {
    const { oldBlocks, newFile } = this.#identifiersInUse();
    return verb !== "export" && oldBlocks.has(alias) && !newFile.has(alias);
  }

  #identifiersInUse(): Identifiers {
    const inUse = (version: Version, isBlocksOnly: boolean): Set<string> => {
      const imports = version.bindings.filter(({ module }) => module !== "").map(({ statement }) => statement);
      const comments = version.regions.map(({ first, last }): [number, number] => [first.start, last.end]);
      const text = blanked(version.text, [...imports, ...comments]);
      const code = isBlocksOnly ? version.blocks.map((span) => text.slice(...span)).join("\n") : text;
      return new Set(code.replace(/^\s*(\/\/|#).*/gm, "").match(/[\p{ID_Continue}$]+/gu));
    };
    const { before, after } = this.#case;
    return (this.#identifiers ??= {
      oldBlocks: inUse(before, true),
      newBlocks: inUse(after, true),
      newFile: inUse(after, false),
    });
  }

  #hasSibling(binding: Binding): boolean {
    return this.#survivors.some((other) => formOf(other) === formOf(binding));
  }

  /** The words that set a binding apart from those that are still generated, or else all of its words. */
  #tellingWords(binding: Binding): string[] {
    const wordsOfBinding = ({ module, name, alias }: Binding): string[] =>
      wordsIn(`${stemOf(module)} ${name === "default" ? "" : name} ${alias}`);
    const common = (this.#commonWords ??= new Set(this.#survivors.flatMap(wordsOfBinding)));
    const words = wordsOfBinding(binding);
    const telling = words.filter((word) => !common.has(word));
    return telling.length > 0 ? telling : words;
  }

  #mentions({ texts }: Dependencies, file: string, word: string): boolean {
    const text = texts.get(file) ?? "";
    let vocabulary = this.#vocabularies.get(text);
    if (!vocabulary) {
      const isTemplate = file === this.#case.before.file || file.endsWith(".presharp");
      this.#vocabularies.set(text, (vocabulary = vocabularyOf(text, isTemplate)));
    }
    return vocabulary.has(word) || vocabulary.has(word.replace(/\d+$/, "#"));
  }

  /** Whether one of the files is its module. An alias such as `@/a/b` is matched by its last name. */
  #isAmong(files: string[], { module }: Binding): boolean {
    const stem = (file: string): string => stemOf(file.replaceAll(path.sep, "/"));
    const wanted = stem(isRelative(module) ? path.resolve(path.dirname(this.#case.before.file), module) : module);
    const ending = wanted.slice(wanted.lastIndexOf("/"));
    return files.some((file) =>
      isRelative(module) ? stem(file) === wanted : ending[0] === "/" && stem(file).endsWith(ending),
    );
  }

  #now(): Dependencies {
    return this.#dependenciesOf(this.#case.before, undefined);
  }

  #dependenciesOf(version: Version, commit: string | undefined): Dependencies {
    let found = this.#dependencies.get(commit);
    if (!found) this.#dependencies.set(commit, (found = new Dependencies(version, this.#case, commit)));
    return found;
  }
}

function isRelative(module: string): boolean {
  return /^\.\.?\//.test(module);
}

/** The words from which a text could make an import. In a template that counts, `m<%= n %>` gives `m#`, for `m12`. */
function vocabularyOf(text: string, isTemplate: boolean): Set<string> {
  const counted = /[<>]=? *\d|\brange\(|length: *\d/.test(text) ? text.match(/\p{L}{1,100}(?=<%|\$\{)/gu) : null;
  const stems = (counted ?? []).map((stem) => `${stem.toLowerCase()}#`);
  // The rest of a template's output may well use names that are imported by hand.
  const parts = isTemplate ? [...(text.match(TAG) ?? []), ...(withoutCode(text).match(IMPORT_TEXT) ?? [])] : [text];
  const withoutExclusions = parts.join("\n").replace(/["'`]![^"'`\s]+["'`]/g, "");
  return new Set([...wordsIn(withoutExclusions), ...stems]);
}

/** In lower case and the singular, so that `user_roles` explains `UserRole`. */
function wordsIn(text: string): string[] {
  const words = text.match(/(?:\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+)\d*|\d+/gu) ?? [];
  return words.map((word) => word.toLowerCase().replace(/(?<=..)(ies|es|[sey])$/, ""));
}

/** Each tag becomes a placeholder, so that a template's own imports do not pass for its output. */
function withoutCode(text: string): string {
  return text.replace(TAG, "_");
}

function formOf({ verb, name, alias }: Binding): string {
  if (verb === "require") return verb;
  if (name === "*") return `${verb} *${alias && " as"}`;
  return name === "" || (name === "default" && verb === "import") ? `${verb} ${name}` : `${verb} {`;
}

function patternFor(binding: Binding): RegExp {
  const form = formOf(binding);
  if (form === "require") return /\brequire\(/;
  if (form === "import ") return /\bimport\s*["'_]/;
  if (form === "import default") return /\bimport\s+(type\s+)?[\w$]/;
  if (form === "import {") return /\bimport\b[^"'\n]*\{|\bfrom \S+ import\b/;
  if (form === "export {") return /\bexport\s*(type\s*|_\s*)?\{/;
  return binding.verb === "export" ? /\bexport\s*(type\s*|_\s*)?\*/ : /\bimport\b[^"'\n]*\*|^import [\w.]+$/m;
}
