// What a bundler gives front-end modules, as far as a template needs it to get at their routes, tokens and messages.
import path from "node:path";
import type { JobSettings } from "../../config/settings.js";
import { exists } from "../../workspace/disk.js";
import { foldersUp, relativePath } from "../../workspace/paths.js";
import type { Reader } from "../../workspace/reader.js";
import type { Exports, Module } from "./module.js";
import { finish, finishNow, type Steps } from "./steps.js";

/** The id of a module that has every export, each of which does nothing. */
export const EMPTY = "presharp:empty";
export const ENVIRONMENT = { MODE: "production", PROD: true, DEV: false, SSR: true, BASE_URL: "/" };

const STYLE_SHEET = /\.(css|pcss|postcss|s[ac]ss|less|styl|stylus)$/i;
const ASSET = /\.(a?png|jpe?g|gif|svg|ico|webp|avif|bmp|tiff?|mp[34]|m4a|mov|webm|ogg|wav|woff2?|eot|[ot]tf|pdf)$/i;
const COMPONENT = /\.(vue|svelte|astro|mdx)$/i;
const GUARDS = new Set(["server-only", "client-only"]);

/** What the config's `alias` makes of a specifier. The longest key that is the specifier, or a folder of it, wins. */
export function aliased(specifier: string, alias: JobSettings["alias"]): string | undefined {
  const names = Object.keys(alias).filter((name) => specifier === name || specifier.startsWith(`${name}/`));
  const [name] = names.sort((first, second) => second.length - first.length);
  if (name === undefined) return GUARDS.has(specifier) ? EMPTY : undefined;
  return alias[name] === false ? EMPTY : alias[name] + specifier.slice(name.length);
}

/** The exports of a file that is not run, if this is one. */
export function standInFor(file: string, query: string, reader: Reader): Exports | undefined {
  const asks = (...words: string[]): boolean => query.split(/[?&=]/).some((word) => words.includes(word));
  if (file === EMPTY) return anyName(() => inert);
  if (asks("raw") || (asks("inline") && STYLE_SHEET.test(file))) return { default: reader.text(file).text };
  if (asks("worker", "sharedworker", "react", "component") || COMPONENT.test(file)) return { default: inert };
  if (asks("url") || ASSET.test(file)) {
    // From the package's folder, so that the machine's paths do not show.
    const top = [...foldersUp(path.dirname(file))].find((folder) => exists(path.join(folder, "package.json")));
    return { default: `/${relativePath(top ?? path.dirname(file), file)}`, ReactComponent: inert };
  }
  // A CSS module maps each class name to itself.
  return STYLE_SHEET.test(file) ? anyName((name) => (name === "default" ? anyName(String) : name)) : undefined;
}

/** Vite's `import.meta.glob`. */
export function globImports(file: string, reader: Reader, load: (specifier: string, sync: boolean) => Steps<Module>) {
  return (patterns: string | string[], options: { eager?: boolean; import?: string; query?: string } = {}): Exports => {
    const pick = ({ exports }: Module): unknown => (options.import ? exports[options.import] : exports);
    const names = reader.glob({ folder: path.dirname(file), patterns: [patterns].flat() });
    const entries = names
      .filter((name) => name !== path.basename(file))
      .map((name) => {
        const key = name.startsWith("../") ? name : `./${name}`;
        const specifier = key + (options.query?.replace(/^\??/, "?") ?? "");
        const lazily = async (): Promise<unknown> => pick(await finish(load(specifier, false)));
        return [key, options.eager ? pick(finishNow(load(specifier, true))) : lazily];
      });
    return Object.fromEntries(entries);
  };
}

/** Without `then`, or `await` would wait for it for ever. */
function anyName(valueOf: (name: string) => unknown, target: object = {}): Exports {
  return new Proxy(target as Exports, {
    has: () => true,
    get: (own, name) =>
      typeof name === "symbol" || name in own || name === "then" ? Reflect.get(own, name) : valueOf(name),
  });
}

/** Can be called, constructed, extended and read from, and gives itself. */
const inert: object = anyName(
  () => inert,
  Object.freeze(function standIn(): object {
    return inert;
  }),
);
