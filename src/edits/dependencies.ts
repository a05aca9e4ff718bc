import path from "node:path";
import type { Inputs } from "../workspace/reader.js";
import { globMatcher, type FileView, type Glob } from "../workspace/view.js";
import type { Repository } from "./repository.js";
import type { Version } from "./version.js";

const LITERAL = /(["'`])([^"'`\s<>]{1,200})\1/g;
/** A module's name may leave out its ending, or name the compiled file. */
const ENDINGS = ["", ".ts", ".js"];

/** Where a file's inputs are looked up. `inputs` are those of this run, and `view` has the files as it leaves them. */
export interface Surroundings {
  inputs: Inputs;
  repository: Repository;
  view: FileView;
}

/** What a file's templates depend on, now or at one commit. No template code is run to learn it. */
export class Dependencies {
  /** The text of each input, and of the templates under the name of their file. */
  readonly texts = new Map<string, string>();
  readonly globs: Glob[];
  readonly #surroundings: Surroundings;
  readonly #commit: string | undefined;
  #listed: string[] | undefined;

  /** The paths and globs that the templates spell out count as inputs too. */
  constructor(version: Version, surroundings: Surroundings, commit?: string) {
    const { inputs, repository, view } = surroundings;
    this.#surroundings = surroundings;
    this.#commit = commit;
    this.globs = [...inputs.globs];
    this.texts.set(version.file, version.templates);
    const take = (file: string): void => {
      if (this.texts.has(file) || file.includes(`${path.sep}node_modules${path.sep}`)) return;
      const hasChanged = commit !== undefined && (repository.changedSince(commit).has(file) || view.changes.has(file));
      const text = hasChanged ? repository.textAt(commit, repository.nameOf(file)) : currentText(file, view);
      if (text !== undefined) this.texts.set(file, text.replaceAll("\r", ""));
    };

    for (const [file, text] of this.texts) {
      if (file !== version.file && !isCodeFile(file)) continue;
      // Outside its tags, a template's strings are output.
      const code = file === version.file || file.endsWith(".presharp") ? text.match(/<%[^]*?%>/g)?.join("\n") : text;
      const literals = [...(code ?? "").matchAll(LITERAL)].map(([, , literal = ""]) => literal.replace(/\\+/g, "/"));
      const patterns = literals.filter((literal) => /^!.|\*/.test(literal));
      if (patterns.some((pattern) => pattern[0] !== "!"))
        this.globs.push({ folder: path.dirname(version.file), patterns });
      for (const literal of literals.filter((each) => /[./]/.test(each))) {
        const named = path.resolve(path.dirname(file), literal);
        for (const each of [...ENDINGS.map((ending) => named + ending), named.replace(/\.js$/, ".ts")]) take(each);
      }
    }
    inputs.files.forEach(take);
  }

  /** The files that the globs list. */
  get listed(): string[] {
    if (this.#listed) return this.#listed;
    const { repository, view } = this.#surroundings;
    if (this.#commit === undefined) return (this.#listed = this.globs.flatMap((glob) => listing(glob, view)));
    const files = this.globs.length > 0 ? [...repository.filesAt(this.#commit)] : [];
    return (this.#listed = this.globs.flatMap((glob) => files.filter(globMatcher(glob))));
  }

  /** The inputs, and the file itself for its templates, whose text is not the same in the other. */
  textsChangedIn(other: Dependencies): string[] {
    const files = new Set([...this.texts.keys(), ...other.texts.keys()]);
    return [...files].filter((file) => this.texts.get(file) !== other.texts.get(file));
  }

  listsTheSameAs(other: Dependencies): boolean {
    const [own, theirs] = [new Set(this.listed), new Set(other.listed)];
    return own.size === theirs.size && [...own].every((file) => theirs.has(file));
  }
}

export function isCodeFile(file: string): boolean {
  return /\.([cm]?[jt]sx?|presharp)$/.test(file);
}

function listing(glob: Glob, view: FileView): string[] {
  try {
    return view.glob(glob).map((name) => path.resolve(glob.folder, name));
  } catch {
    // A string that only looked like a glob.
    return [];
  }
}

function currentText(file: string, view: FileView): string | undefined {
  try {
    return view.read(file, true)?.toString();
  } catch {
    return undefined;
  }
}
