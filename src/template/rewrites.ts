import path from "node:path";
import type { Token } from "../script/scanner.js";
import { resolveGiven } from "../workspace/paths.js";
import type { Origins } from "./program.js";

const RELATIVE = /^\.\.?([\\/]|$)/;

/** A change to a tag's code. */
export interface Rewrite {
  start: number;
  end: number;
  text: string;
}

/** Makes an included file's imports work in the scope of the file that includes it. */
export class ImportRewriter {
  origins: Origins | undefined;
  readonly #root: string;
  /** The file that first imported each binding. */
  readonly #importers = new Map<string, string>();
  #spares = 0;

  constructor(root: string) {
    this.#root = root;
  }

  rewrite(file: string, tokens: Token[]): Rewrite[] {
    const rewrites: Rewrite[] = [];
    let clauseStart: number | undefined;
    for (const [index, token] of tokens.entries()) {
      if (token.text === "import" && tokens[index - 1]?.text !== ".") clauseStart = index + 1;
      if (token.kind !== "string") continue;
      const before = tokens[index - 1]?.text;
      const isDynamic = before === "(" && clauseStart === index - 1;
      const isRequired = before === "(" && clauseStart === index - 4 && tokens[index - 2]?.text === "require";
      if (before !== "from" && before !== "import" && !isDynamic && !isRequired) continue;
      const specifier = this.rebase(file, token.text.slice(1, -1));
      // Where the root names it too, the root's own meaning stands.
      if (!RELATIVE.test(specifier) && (file === this.#root || !this.origins?.has(specifier))) {
        (this.origins ??= new Map()).set(specifier, file);
      }
      if (before === "from" && clauseStart !== undefined) {
        rewrites.push(...this.#spareRepeats(file, specifier, tokens.slice(clauseStart, index)));
      }
      if (specifier !== token.text.slice(1, -1)) rewrites.push({ ...token, text: JSON.stringify(specifier) });
      clauseStart = undefined;
    }
    return rewrites;
  }

  /** A specifier written in `file`, as the root file would write it. */
  rebase(file: string, specifier: string): string {
    if (!RELATIVE.test(specifier) || path.dirname(file) === path.dirname(this.#root)) return specifier;
    return specifierOf(resolveGiven(path.dirname(file), specifier), path.dirname(this.#root));
  }

  /** Two files may import the same thing. The second gets a spare name, which nothing uses. */
  #spareRepeats(file: string, specifier: string, clause: Token[]): Rewrite[] {
    const rewrites: Rewrite[] = [];
    let inBraces = false;
    for (const [index, token] of clause.entries()) {
      if (token.text === "{") inBraces = true;
      if (token.kind !== "word" || !/^(,|}|from)$/.test(clause[index + 1]?.text ?? "")) continue;
      const isAlias = clause[index - 1]?.text === "as";
      const imported = isAlias ? clause[index - 2]?.text : inBraces ? token.text : "default";
      const key = `${token.text} ${imported} ${specifier}`;
      const first = this.#importers.get(key);
      if (first === undefined) this.#importers.set(key, file);
      else if (first !== file || file !== this.#root) {
        const spare = `__presharpSpare${this.#spares++}`;
        rewrites.push({ ...token, text: inBraces && !isAlias ? `${token.text} as ${spare}` : spare });
      }
    }
    return rewrites;
  }
}

/** How a file in `folder` imports `target`. On another Windows drive there is no relative way. */
export function specifierOf(target: string, folder: string, paths: path.PlatformPath = path): string {
  const relative = paths.relative(folder, target).replaceAll(paths.sep, "/");
  return paths.isAbsolute(relative) || /^\.\.(\/|$)/.test(relative) ? relative : `./${relative}`;
}

/** `throw "text"` carries no stack, so it passes through `mark`, which notes where it is. */
export function markThrows(tokens: Token[], mark: string): Rewrite[] {
  let afterParentheses: Map<Token, string> | undefined;
  return tokens.flatMap((token, index) => {
    const next = tokens[index + 1];
    if (token.text !== "throw" || tokens[index - 1]?.text === "." || !next || next.text === "new") return [];
    // Before other punctuation it may be the name of a property or a method.
    const isStatement =
      next.text === "("
        ? next.start > token.end &&
          !/^[{:]$/.test((afterParentheses ??= followersOfParentheses(tokens)).get(next) ?? "")
        : next.kind !== "punctuation" || /[{[]/.test(next.text);
    return isStatement ? [{ ...token, text: `throw ${mark} =` }] : [];
  });
}

/** For each `(`, what follows its `)`. */
function followersOfParentheses(tokens: Token[]): Map<Token, string> {
  const followers = new Map<Token, string>();
  const open: Token[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.text === "(") open.push(token);
    const opener = token.text === ")" ? open.pop() : undefined;
    if (opener) followers.set(opener, tokens[index + 1]?.text ?? "");
  }
  return followers;
}
