import { isProblem, type Problem } from "../diagnostics/diagnostic.js";
import type { Settings } from "../config/settings.js";
import { aliased, EMPTY } from "../engine/modules/front-end.js";
import { Resolver } from "../engine/modules/resolver.js";
import { ownTypes } from "../typecheck/program-setup.js";
import { Reader } from "../workspace/reader.js";
import type { FileView } from "../workspace/view.js";

/** The module that a directive names, as a run finds it, or why it is not found. */
export function findModule(specifier: string, from: string, settings: Settings, view: FileView): string | Problem {
  const alias = aliased(specifier, settings.alias);
  if (alias === EMPTY) return alias;
  try {
    const importer = alias === undefined ? from : settings.libraries.from;
    return (
      ownTypes(specifier) ?? new Resolver().resolve(alias ?? specifier, importer, "import", new Reader(view, settings))
    );
  } catch (thrown) {
    if (isProblem(thrown)) return thrown;
    throw thrown;
  }
}

/** Tells where it looked for a module that is not there. TypeScript does not look in all of those places. */
export class NotingResolver extends Resolver {
  readonly #settings: Settings;
  readonly #onMissing: (file: string) => void;

  constructor(settings: Settings, onMissing: (file: string) => void) {
    super();
    this.#settings = settings;
    this.#onMissing = onMissing;
  }

  override resolve(...[specifier, from, style, { view }]: Parameters<Resolver["resolve"]>): string {
    const reader = new Reader(view, this.#settings);
    try {
      return super.resolve(specifier, from, style, reader);
    } catch (thrown) {
      for (const file of reader.inputs.files) this.#onMissing(file);
      throw thrown;
    }
  }
}
