import { error, warning, type Diagnostic, type Location } from "../diagnostics/diagnostic.js";
import { LineIndex } from "../diagnostics/lines.js";
import type { Inputs } from "../workspace/reader.js";
import type { FileView } from "../workspace/view.js";
import { Authorship, type Case } from "./authorship.js";
import { blanked, isWithin, keyOf, looseKeyOf, type Binding, type Span } from "./bindings.js";
import { Dependencies } from "./dependencies.js";
import { History } from "./history.js";
import { linesOf, unknownLines, type Line } from "./lines.js";
import type { Repositories } from "./repository.js";
import { Version } from "./version.js";

const SHOWN_LINES = 20;
/** Spares most files the parser. It is asked of the whole text, since a marker may lie inside a statement's braces. */
const MAY_BIND = /\b(import|export|require)\b/;
const STRAY =
  "A run writes this into a generated block too, so the file has it twice. An import sorter may have moved it out of the block. Delete this copy.";

/** A file whose blocks a run is about to replace. */
export interface Rewrite {
  file: string;
  before: string;
  after: string;
  inputs: Inputs;
  /** The bodies of its blocks, as the record has them: what it should hold now, and all recent generations. */
  current: string[][];
  recent: string[][];
  isClean: boolean;
  isForced: boolean;
}

/** An error for each hand-written import that the rewrite would drop, or else warnings for other edits. */
export function review(rewrite: Rewrite, repositories: Repositories, view: FileView): Diagnostic[] {
  const { file, inputs, isClean, isForced } = rewrite;
  const before = new Version(file, rewrite.before);
  const found = flat(before.bodies);
  if (found === "" || rewrite.current.some((bodies) => flat(bodies) === found)) return [];

  const after = new Version(file, rewrite.after);
  const recorded = rewrite.current.map((bodies) => before.withBodies(bodies));
  const recent = rewrite.recent.map((bodies) => before.withBodies(bodies));
  const repository = repositories.of(file);
  const history = new History(file, repository);
  const facts: Case = { before, after, inputs, repository, view, history, recorded, recent, isClean };
  // A seal has already told whether its block was edited.
  const unsealed = before.regions.flatMap(({ block }): Span[] =>
    block && block.seal === undefined ? [[block.start.next, block.end.start]] : [],
  );
  const index = new LineIndex(before.text);
  const locate = (offset: number): Location => ({ file, ...index.position(offset) });

  const foreign = foreignBindings(facts, unsealed);
  if (foreign.length > 0 && !isForced) {
    const statements = new Map(foreign.toReversed().map((binding) => [binding.statement[0], binding]));
    return [...statements].map(([start, binding]) => {
      const fellows = foreign.filter(({ statement }) => statement[0] === start);
      return error("foreignImport", refusal(fellows, facts), locate(binding.start));
    });
  }

  const strays = strayStatements(facts).map((start) => warning("strayImport", STRAY, locate(start)));
  const offsets = [
    ...foreign.map(({ start }) => start),
    ...editedLines(facts, unsealed, rewrite).map((line) => line.offset),
  ];
  const numbers = [...new Set(offsets.sort((first, second) => first - second).map((at) => locate(at).line))];
  if (offsets[0] === undefined) return strays;
  const shown = numbers.slice(0, SHOWN_LINES).map((line) => `${line}: ${index.lineText(line)?.trim()}`);
  const message = [
    "A run overwrites these lines, which were edited by hand in a generated block. Make the change in the template, or outside the block.",
    ...shown,
    ...(numbers.length > shown.length ? ["and more"] : []),
  ];
  return [warning("editedBlock", message.join("\n"), locate(offsets[0])), ...strays];
}

function flat(bodies: string[]): string {
  return bodies.join("").replace(/\r\n?/g, "\n");
}

/** Where the names stand, one for each statement, that lie outside the blocks and are about to be generated as well. */
function strayStatements({ before, after }: Case): number[] {
  if (!MAY_BIND.test(before.text)) return [];
  const generated = ({ bindings, blocks }: Version): string[] =>
    bindings.filter(({ start }) => isWithin(blocks, start)).map(keyOf);
  const added = new Set(generated(after));
  for (const key of generated(before)) added.delete(key);
  const strays = before.bindings.filter((each) => added.has(keyOf(each)));
  return [...new Map(strays.toReversed().map(({ statement, start }) => [statement[0], start])).values()];
}

function foreignBindings(facts: Case, unsealed: Span[]): Binding[] {
  const { before, after } = facts;
  if (!MAY_BIND.test(before.text)) return [];
  const inBlocks = before.bindings.filter(({ start }) => isWithin(unsealed, start));
  if (inBlocks.length === 0) return [];
  const oldKeys = new Set(before.bindings.map(keyOf));
  const newKeys = new Set(after.bindings.map(keyOf));
  const respelled = new Set(after.bindings.filter((each) => !oldKeys.has(keyOf(each))).map(looseKeyOf));
  const lost = inBlocks.filter((each) => !newKeys.has(keyOf(each)) && !respelled.has(looseKeyOf(each)));
  const authorship = new Authorship(facts);
  return lost.filter((binding) => !authorship.isGenerated(binding));
}

function refusal(bindings: Binding[], { before, recorded, isClean }: Case): string {
  const [{ verb, module, statement }] = bindings as [Binding];
  const names = bindings.flatMap(({ alias }) => alias || []).join(", ");
  const what = `${verb === "export" ? "export" : "import"} of ${[names, module && `"${module}"`].filter(Boolean).join(" from ")}`;
  const finding =
    recorded.length > 0
      ? `The template did not write this ${what}`
      : `Nothing shows that the template wrote this ${what}`;
  const alternative = isClean ? "If it is generated, run presharp once before --clean." : "To drop it, use --force.";
  const text = before.text.slice(...statement);
  const remedy = `${finding}, and a run would delete it. An import sorter may have moved it into the block. Move it out of the block, or add it to the template. ${alternative}`;
  // The code frame shows one line.
  return /[\r\n]/.test(text) ? `${remedy}\n${text}` : remedy;
}

/** Without a record there is no telling an edit from what an earlier template wrote. */
function editedLines(facts: Case, unsealed: Span[], { recent, current }: Rewrite): Line[] {
  if (recent.length === 0) return [];
  const { before, after, history, isClean } = facts;
  // Imports have been judged by their bindings, however a sorter arranged them.
  const withoutImports = (version: Version): string =>
    blanked(
      version.text,
      version.bindings.map(({ statement }) => statement),
    );
  const text = withoutImports(before);
  const lines = unsealed.flatMap(([start, end]) => linesOf(text.slice(start, end), start));
  const unknown = unknownLines(lines, [...recent.flat(), ...after.bodies]);

  const gists = new Map<Version, Set<string>>();
  const holds = (version: Version, { gist }: Line): boolean => {
    if (!gists.has(version)) {
      const rest = withoutImports(version);
      gists.set(
        version,
        new Set(version.blocks.flatMap((span) => linesOf(rest.slice(...span)).map((line) => line.gist))),
      );
    }
    return gists.get(version)?.has(gist) ?? false;
  };
  const isOutputTheSame = !isClean && current.some((bodies) => flat(bodies) === flat(after.bodies));
  const verdicts = new Map<string, boolean>();
  // Lines that came with a commit are an edit only if nothing has changed that could explain them.
  return unknown.filter((line) => {
    const isIn = (version: Version): boolean => holds(version, line);
    if (!isOutputTheSame) return history.commitWith(isIn) === undefined;
    const origin = history.originOf(isIn);
    if (!origin) return true;
    if (!verdicts.has(origin.commit)) {
      const then = new Dependencies(origin.version, facts, origin.commit);
      const now = new Dependencies(before, facts);
      verdicts.set(origin.commit, then.textsChangedIn(now).length === 0 && then.listsTheSameAs(now));
    }
    return verdicts.get(origin.commit) ?? false;
  });
}
