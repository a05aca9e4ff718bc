import path from "node:path";
import { Problem } from "../diagnostics/diagnostic.js";
import type { BarrelOptions } from "../engine/api/preset-types.js";
import { isScriptFile } from "../regions/context.js";
import { camelCase, identifier, quote } from "../text/index.js";
import { GLOBS, oneOf, type Call } from "./call.js";
import { ExportFinder, type Export, type Exports } from "./exports.js";
import { byDistance, naturally } from "./order.js";
import { compilerOptionsOf, extensionFor, specifierFor, type CompilerOptions } from "./specifiers.js";

interface Module {
  /** Its path from the barrel's folder. */
  name: string;
  specifier: string;
}

const SCRIPTS = "{ts,tsx,mts,cts,js,jsx,mjs,cjs}";
const COMPONENT = /\.(vue|svelte|astro)$/;
const SKIPPED = [
  /\.(test|spec|test-d|spec-d|e2e|e2e-spec|cy|bench|stories|story|presharp)\.\w+$/,
  /\.d\.([cm]?ts|\w+\.ts)$/,
  /(^|\/)__(tests?|mocks|fixtures|stories)__\//,
  // The folder's index is the barrel, or else most likely exports it.
  /^index\.\w+$/,
];

export function barrel(call: Call, options: BarrelOptions = {}): string {
  call.requireOptions(options, {
    include: GLOBS,
    exclude: GLOBS,
    style: oneOf("star", "named", "namespace"),
    extension: oneOf("js", "ts", "none"),
  });
  const compilerOptions = compilerOptionsOf(call);
  // Node finds a JavaScript file only by its whole name.
  const isPlainJavaScript = !compilerOptions && /jsx?$/.test(call.output);
  const extension = options.extension ?? (isPlainJavaScript ? "js" : extensionFor(call, compilerOptions));
  const modules = modulesFor(call, options, compilerOptions)
    .map((name) => ({ name, specifier: specifierFor(call, name, extension, compilerOptions) }))
    .sort((first, second) => byDistance(first.specifier, second.specifier));

  const finder = new ExportFinder(call);
  // A module may import from the barrel, whose new text must not depend on its old.
  const names = new TakenNames(finder.passOver(call.output));
  const clausesOf = (module: Module): string[] => {
    if (options.style === "named") return namedClauses(module, exportsOf(call, module, finder), names);
    if (options.style !== "namespace") return ["*"];
    const name = nameAfter(module);
    names.take(name, module.name, module);
    return [`* as ${name}`];
  };
  return modules
    .flatMap((module) => clausesOf(module).map((clause) => `export ${clause} from ${quote(module.specifier)};`))
    .join("\n");
}

function modulesFor(call: Call, { include, exclude = [], style }: BarrelOptions, compiler?: CompilerOptions): string[] {
  const wanted = [include ?? [`*.${SCRIPTS}`, `*/index.${SCRIPTS}`]].flat();
  const unwanted = [exclude].flat().map((glob) => `!${glob.replace(/^\.\/|\/$/g, "")}`);
  const found = new Set(call.api.glob([...wanted, ...unwanted]));
  if (include && found.size === 0 && call.api.glob(wanted).length === 0) {
    call.host.warnOfPreset(
      'No file matches the barrel\'s "include". Its globs are relative to the template\'s file, and name files, as "shapes/*.ts" does.',
    );
  }
  const own = [call.output, call.host.file].map((file) => call.nameOf(file));
  const takesJavaScript =
    include || !compiler || compiler["allowJs"] || compiler["checkJs"] || /jsx?$/.test(call.output);

  return [...found].filter((name) => {
    if (own.includes(name) || SKIPPED.some((pattern) => pattern.test(name))) return false;
    if (!isScriptFile(name)) return style === "named" && COMPONENT.test(name);
    const [, stem, kind] = /^(.*)\.([cm]?)jsx?$/s.exec(name) ?? [];
    if (stem === undefined) return true;
    const isCompiled = found.has(`${stem}.${kind}ts`) || found.has(`${stem}.tsx`);
    return !isCompiled && (takesJavaScript || found.has(`${stem}.d.${kind}ts`));
  });
}

function exportsOf(call: Call, { name }: Module, finder: ExportFinder): Exports {
  const file = path.resolve(call.folder, name);
  if (!COMPONENT.test(name)) return finder.exportsOf(file);
  return { byName: new Map([["default", { origin: file, isType: false, declarations: [] }]]), isComplete: true };
}

function namedClauses(module: Module, { byName, isComplete }: Exports, names: TakenNames): string[] {
  const entries = [...byName]
    .sort(([first], [second]) => naturally(first, second))
    .flatMap(([name, found]) => {
      const exported = name === "default" ? nameAfter(module, found) : name;
      // `export default Button` beside `export function Button`.
      if (name !== exported && byName.get(exported)?.origin === found.origin) return [];
      const isNew = names.take(exported, found.origin, module);
      if (!isNew || (!isComplete && name === exported)) return [];
      const plain = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? name : quote(name);
      return { clause: name === exported ? plain : `default as ${exported}`, isType: found.isType };
    });
  const areTypes = entries.every(({ isType }) => isType);
  const list = entries.map(({ clause, isType }) => (isType && !areTypes ? `type ${clause}` : clause)).join(", ");
  return [...(isComplete ? [] : ["*"]), ...(list === "" ? [] : [`${areTypes ? "type " : ""}{ ${list} }`])];
}

/** `date-picker.tsx` gives `datePicker`, or `DatePicker` where the declaration is spelled so. */
function nameAfter({ name }: Module, found?: Export): string {
  const parts = name.replace(/\.\w+$/, "").split("/");
  const stem = (parts.at(-1) === "index" ? parts.at(-2) : parts.at(-1)) as string;
  const letters = (word: string): string => word.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
  const declared = found?.declarations[0]?.name;
  if (declared !== undefined && declared !== "default" && letters(declared) === letters(stem)) return declared;
  if (identifier(stem) === stem) return stem;
  const word = camelCase(stem);
  const isCapitalized = /^\p{Lu}/u.test(stem) || COMPONENT.test(name);
  return identifier(isCapitalized ? word.charAt(0).toUpperCase() + word.slice(1) : word);
}

class TakenNames {
  readonly #owners = new Map<string, { origin: string; module: Module }>();
  readonly #originInBarrel: (name: string) => string;

  constructor(originInBarrel: (name: string) => string) {
    this.#originInBarrel = originInBarrel;
  }

  /** Returns false where the barrel already exports that very thing under that name. */
  take(name: string, origin: string, module: Module): boolean {
    if (origin === this.#originInBarrel(name)) return false;
    const owner = this.#owners.get(name);
    if (!owner) this.#owners.set(name, { origin, module });
    if (!owner || owner.origin === origin) return !owner;
    const message =
      owner.module === module
        ? `${module.name} exports "${name}", and its default export would get that name too. Rename one, or exclude the module.`
        : `Both ${owner.module.name} and ${module.name} give the barrel the name "${name}". Rename one, or exclude a module.`;
    throw new Problem("exportClash", message);
  }
}
