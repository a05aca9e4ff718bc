import { hasErrors, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { load } from "../load.js";
import { findRegions } from "../regions/find.js";
import { mayNestDeeply } from "../script/nesting.js";
import { decode } from "../workspace/encoding.js";
import type { FileView } from "../workspace/view.js";
import type { Change } from "../workspace/write.js";
import type { Outcome } from "../results/outcome.js";

type Span = [start: number, end: number];

/** Gets templates past faults in the very code that they are about to replace, as in a barrel that names a deleted module. */
export class StaleOutput {
  readonly #outcomes: Map<string, Outcome>;
  readonly #view: FileView;
  readonly #writerOf: (file: string) => string | undefined;
  /** By writer, its stale files less their faults. */
  readonly #standIns = new Map<string, Map<string, Change>>();
  readonly #made = new WeakSet<Change>();
  #firstOutcomes: Map<string, Outcome> | undefined;

  constructor(outcomes: Map<string, Outcome>, view: FileView, writerOf: (file: string) => string | undefined) {
    this.#outcomes = outcomes;
    this.#view = view;
    this.#writerOf = writerOf;
  }

  /** Finds an error in a file's old generated text, and makes a stand-in without it. `shown` are the changes in the view. */
  hideOneFault(shown: Map<string, Change[]>, givenUp: Set<string>): boolean {
    for (const { source, templates, diagnostics } of this.#outcomes.values()) {
      const errors = diagnostics.filter(({ severity }) => severity === "error");
      for (const place of errors.flatMap(({ location, notes }) => [location, ...notes.map((note) => note.location)])) {
        if (!place || !templates.some(({ inputs }) => inputs.files.includes(place.file))) continue;
        const { file } = place;
        const writer = this.#writerOf(file) ?? file;
        const own = this.#standIns.get(writer) ?? new Map<string, Change>();
        const isNewOutput = shown.get(writer)?.some((change) => change.file === file && change !== own.get(file));
        if (isNewOutput || givenUp.has(writer) || !hasErrors(this.#outcomes.get(writer)?.diagnostics ?? [])) continue;

        const bytes = this.#view.read(file, true);
        const text = bytes && decode(bytes, source.settings.encoding).text;
        const standIn = text === undefined ? undefined : standInFor(text, place, writer !== file);
        if (standIn === undefined || standIn === text) continue;
        const after = standIn === null ? undefined : Buffer.from(standIn);
        this.#standIns.set(writer, own.set(file, { file, before: own.get(file)?.before ?? bytes, after }));
        this.#firstOutcomes ??= new Map(this.#outcomes);
        this.#made.add(own.get(file) as Change);
        return true;
      }
    }
    return false;
  }

  /** The changes to show for a failed source: its own, and stand-ins for the files that it has not made anew. */
  over(writer: string, changes: Change[]): Change[] {
    const own = changes.filter((change) => !this.#made.has(change));
    const standIns = [...(this.#standIns.get(writer)?.values() ?? [])];
    return [...own, ...standIns.filter(({ file }) => !own.some((change) => change.file === file))];
  }

  /** Where stand-ins did not help, the error without them may be the cause as well as the one with them. */
  restoreFirstErrors(): void {
    for (const [file, first] of this.#firstOutcomes ?? []) {
      const { diagnostics } = this.#outcomes.get(file) as Outcome;
      const isLost = ({ message }: Diagnostic): boolean => !diagnostics.some((each) => each.message === message);
      if (hasErrors(diagnostics)) diagnostics.unshift(...first.diagnostics.filter(isLost));
    }
  }
}

/**
 * A file's text less the generated code that fails at `fault`, with positions as they were. It is `null` where the whole
 * file must go, and `undefined` where the fault is in no generated text.
 */
function standInFor(text: string, fault: Location, isWholeFile: boolean): string | null | undefined {
  const offset = new LineIndex(text).offset(fault.line, fault.column);
  const holdsFault = ([start, end]: Span): boolean => start <= offset && offset < end;
  const generated: Span | undefined = isWholeFile ? [0, text.length] : blocksOf(fault.file, text).find(holdsFault);
  if (!generated) return undefined;

  // The other statements stay, because modules that import this one may need them as they load.
  const statement = statementsOf(fault.file, text).find(holdsFault);
  if (statement && statement[0] >= generated[0] && statement[1] <= generated[1]) return blanked(text, statement);
  return isWholeFile ? null : blanked(text, generated);
}

function blocksOf(file: string, text: string): Span[] {
  return findRegions(file, text).regions.flatMap(({ block }): Span[] =>
    block ? [[block.start.next, block.end.start]] : [],
  );
}

/** None for a file that does not parse. */
function statementsOf(file: string, text: string): Span[] {
  if (!/\.[cm]?[jt]sx?$/.test(file) || mayNestDeeply(text)) return [];
  const { program, errors } = load<typeof import("oxc-parser")>("oxc-parser").parseSync(file, text);
  return errors.length > 0 ? [] : program.body.map(({ start, end }) => [start, end]);
}

function blanked(text: string, [start, end]: Span): string {
  return text.slice(0, start) + text.slice(start, end).replace(/[^\r\n]/g, " ") + text.slice(end);
}
