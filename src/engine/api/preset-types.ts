/** The common jobs, each in one call. Each gives text for a value tag. Paths are relative to the file that is being run. */
export interface Presets {
  /**
   * Re-exports the folder's modules and its subfolders' index files, with the extensions that the tsconfig calls for.
   * Tests, stories, declaration files and the barrel itself are skipped.
   *
   * @example PreSharp.presets.barrel({ style: "named", exclude: "internal.ts" })
   */
  barrel(options?: BarrelOptions): string;
  /**
   * Lists this Markdown file's headings, as links with GitHub's anchors.
   *
   * @example PreSharp.presets.toc({ maxDepth: 3 })
   */
  toc(options?: TocOptions): string;
  /**
   * Shows a file, some of its lines or one of its declarations in a Markdown code fence.
   *
   * @example PreSharp.presets.embed("src/math.ts", { symbol: "add" })
   */
  embed(path: string, options?: EmbedOptions): string;
  /**
   * Gives a command's standard output, without colour codes. It runs in this file's folder, with no shell, and finds
   * the commands of installed packages. A failure is an error that shows its standard error.
   *
   * @example PreSharp.presets.exec("node", ["cli.js", "--help"], { language: "text" })
   */
  exec(command: string, args?: readonly string[], options?: ExecOptions): string;
  /**
   * Makes an aligned Markdown table from objects, whose keys are the header, or from arrays, of which the first is.
   *
   * @example PreSharp.presets.table([{ Flag: "--check", Meaning: "Write nothing" }])
   */
  table(rows: readonly object[], options?: TableOptions): string;
  /**
   * Documents a module's exports in Markdown, from their signatures and doc comments. The module is not run.
   *
   * @example await PreSharp.presets.api("src/index.ts")
   */
  api(path: string, options?: ApiOptions): Promise<string>;
  /**
   * Lists the packages of the npm, pnpm or Yarn monorepo that holds this file, as Markdown links with descriptions.
   *
   * @example PreSharp.presets.workspaces({ exclude: "examples/*" })
   */
  workspaces(options?: WorkspacesOptions): string;
}

type OneOrMore = string | readonly string[];

export interface BarrelOptions {
  /** Globs of the modules to export, in place of the folder's modules and its subfolders' index files. */
  include?: OneOrMore | undefined;
  /** Globs of files or folders to leave out. */
  exclude?: OneOrMore | undefined;
  /** `"star"`, the default, writes `export *`. `"named"` lists each name. `"namespace"` writes `export * as name`. */
  style?: "star" | "named" | "namespace" | undefined;
  /** How the paths end, where the tsconfig should not decide. */
  extension?: "js" | "ts" | "none" | undefined;
}

export interface TocOptions {
  /** The highest level to list: 2 for `##`. By default every heading but the title is listed. */
  minDepth?: number | undefined;
  /** The deepest level to list: 3 for `###`. The default is 6. */
  maxDepth?: number | undefined;
}

export interface EmbedOptions {
  /** The declaration to show, with its doc comment: a name, `"default"`, or a member such as `"Stack.push"`. */
  symbol?: string | undefined;
  /** The first and last line to show, counting from 1. With no last line, the rest of the file is shown. */
  lines?: readonly [first: number, last?: number] | undefined;
  /** The fence's language. By default it follows from the file's name. */
  language?: string | undefined;
}

export interface ExecOptions {
  /** Puts the output in a Markdown code fence of this language, such as `"text"`. */
  language?: string | undefined;
}

export interface TableOptions {
  /** Takes the cells as Markdown, so that they may hold code and links. By default text stays text. */
  markdown?: boolean | undefined;
}

export interface ApiOptions {
  /** The exports to document, in this order. By default all that are not marked `@internal`. */
  symbol?: OneOrMore | undefined;
  /** The level of each export's heading. The default is 3, for `###`. */
  depth?: number | undefined;
}

export interface WorkspacesOptions {
  /** Globs of the packages to list, by name or by folder from the monorepo's root. */
  include?: OneOrMore | undefined;
  /** Globs of the packages to leave out, by name or by folder. */
  exclude?: OneOrMore | undefined;
}
