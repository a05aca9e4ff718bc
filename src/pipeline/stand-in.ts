import type { Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import { load } from "../load.js";
import { findRegions } from "../regions/find.js";
import { mayNestDeeply } from "../script/nesting.js";

type Span = [start: number, end: number];

/**
 * A file's text less the stale generated code that fails at `fault`, so that the template which would mend it can run.
 * Positions stay as they are. It is `null` where the whole file must go, and `undefined` where the fault is in no
 * generated text.
 */
export function standInFor(text: string, fault: Location, isWholeFile: boolean): string | null | undefined {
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
