import { error, hasErrors, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { sameContent } from "../workspace/disk.js";
import { relativePath } from "../workspace/paths.js";
import type { FileView } from "../workspace/view.js";
import type { Change } from "../workspace/write.js";
import { Dependents } from "./dependents.js";
import { Graph } from "./graph.js";
import { changesOf, type Outcome, type Plan, type Source } from "../results/outcome.js";
import { StaleOutput } from "./stale-output.js";

/** A cycle may run this often, and once more for each of its sources. It is low because output may double each time. */
const BASE_RUNS = 10;
/** No source runs more often, however it is linked. */
const MOST_RUNS = 60;

export type Planner<Planned extends Plan> = (outcomes: Map<string, Outcome>) => Map<string, Planned>;

/** Keeps the view as the run will leave the files, and knows which sources have seen something else. */
export class Settler<Planned extends Plan> {
  readonly view: FileView;
  readonly outcomes = new Map<string, Outcome>();
  plans: Map<string, Planned>;

  readonly #planner: Planner<Planned>;
  readonly #staleOutput: StaleOutput;
  /** What the view held before any template ran. */
  readonly #base: Map<string, Buffer | null>;
  readonly #graph = new Graph();
  readonly #runs = new Map<string, number>();
  #unrun: Source[];
  readonly #stale = new Set<string>();
  readonly #givenUp = new Set<string>();
  readonly #taken = new WeakSet<Outcome>();
  /** The changes that are in the view, by the source that makes them. */
  #shown = new Map<string, Change[]>();
  /** Until nothing else is due, a failure is not final: a template may lack only what another is yet to write. */
  #areFailuresFinal = false;

  /** `writerOf` gives the template that last wrote a whole file. */
  constructor(
    sources: Source[],
    view: FileView,
    planner: Planner<Planned>,
    writerOf: (file: string) => string | undefined,
  ) {
    this.view = view;
    this.#unrun = sources;
    this.#planner = planner;
    this.#staleOutput = new StaleOutput(this.outcomes, view, writerOf);
    this.#base = new Map(view.changes);
    // Even with no source to run, the files of templates that are gone must go.
    this.plans = sources.length > 0 ? new Map() : planner(this.outcomes);
  }

  /** The sources to run next. */
  due(): Source[] {
    const due = this.#unrun;
    this.#unrun = [];
    while (due.length === 0 && this.#stale.size > 0) {
      const ready = this.#graph.ready(this.#stale);
      for (const file of ready) this.#giveUpIfEndless(file);
      const sources = ready.flatMap((file) => (this.#stale.delete(file) && this.outcomes.get(file)?.source) || []);
      if (sources.length > 0) return sources;
      this.accept([]);
    }
    return due;
  }

  accept(outcomes: Outcome[]): void {
    for (const outcome of outcomes) {
      const { file } = outcome.source;
      this.outcomes.set(file, outcome);
      this.#runs.set(file, (this.#runs.get(file) ?? 0) + 1);
    }
    this.#replan();
    while (this.#stale.size === 0 && !this.#areFailuresFinal) {
      if (this.#staleOutput.hideOneFault(this.#shown, this.#givenUp)) this.#runs.clear();
      else {
        this.#areFailuresFinal = true;
        this.#staleOutput.restoreFirstErrors();
        if (![...this.outcomes.values()].some(({ diagnostics }) => hasErrors(diagnostics))) return;
      }
      this.#replan();
    }
  }

  /** Once nothing is due, the outcomes that no earlier call gave. */
  takeSettled(): Outcome[] {
    const settled = this.#stale.size > 0 ? [] : [...this.outcomes.values()].filter((each) => !this.#taken.has(each));
    for (const outcome of settled) this.#taken.add(outcome);
    return settled;
  }

  /** Adds diagnostics to sources that have run. What those with errors would have written is withdrawn. */
  amend(diagnostics: Map<string, Diagnostic[]>): void {
    for (const [file, added] of diagnostics) this.outcomes.get(file)?.diagnostics.push(...added);
    if (diagnostics.size > 0) this.#replan();
  }

  #replan(): void {
    this.plans = this.#planner(this.outcomes);
    const shown = new Map<string, Change[]>();
    for (const [file, { changes }] of this.plans) if (changes.length > 0) shown.set(file, changes);
    for (const [file, outcome] of this.outcomes) {
      if (this.#givenUp.has(file) || !hasErrors(outcome.diagnostics)) continue;
      if (this.#areFailuresFinal) this.#giveUp(file);
      else {
        // Keep a failed source's last output visible, or it alternates between failing and passing.
        const changes = this.#shown.get(file) ?? changesOf(outcome);
        shown.set(file, this.#staleOutput.over(file, changes));
      }
    }
    if (shown.size > 0 || this.#shown.size > 0) this.#show(shown);
  }

  /** Lays the changes over the view, and marks the sources that saw something else. */
  #show(shown: Map<string, Change[]>): void {
    const [earlier, later] = [byFile(this.#shown), byFile(shown)];
    this.#shown = shown;
    const { changes } = this.view;
    changes.clear();
    for (const [file, content] of this.#base) changes.set(file, content);
    for (const [file, { after }] of later) changes.set(file, after ?? null);

    const dependents = new Dependents();
    for (const [file, { templates }] of this.outcomes) for (const { inputs } of templates) dependents.add(file, inputs);
    for (const [writer, { products, assignments }] of this.outcomes) {
      for (const file of new Set([writer, ...[...products, ...assignments].map((each) => each.file)])) {
        for (const reader of dependents.of(file, false)) this.#graph.link(writer, reader);
      }
    }
    for (const [file, { writer, before }] of new Map([...earlier, ...later])) {
      const [was, is] = [earlier, later].map((map) => (map.has(file) ? map.get(file)?.after : before));
      for (const reader of sameContent(was, is) ? [] : dependents.of(file, !was || !is)) {
        this.#graph.link(writer, reader);
        if (!this.#givenUp.has(reader)) this.#stale.add(reader);
      }
    }
  }

  #giveUpIfEndless(file: string): void {
    const runs = this.#runs.get(file) ?? 0;
    if (runs <= BASE_RUNS || this.#givenUp.has(file)) return;
    const cycle = this.#graph.cycleOf(file);
    if (runs < MOST_RUNS && (cycle.length === 0 || runs < BASE_RUNS + cycle.length)) return;

    const members = (cycle.length > 0 ? cycle : [file]).filter((member) => this.outcomes.has(member)).sort();
    const { cwd } = (this.outcomes.get(file) as Outcome).source.settings;
    const names = members.map((member) => relativePath(cwd, member)).join(", ");
    const message = `After ${runs} runs, the templates of ${names} still change what they read. Make their output independent of its earlier self, and of time and chance.`;
    for (const member of members) {
      const { templates, diagnostics } = this.outcomes.get(member) as Outcome;
      const reading = templates.find(({ inputs }) => inputs.files.length + inputs.globs.length > 0);
      diagnostics.push(error("neverSettles", message, reading?.location ?? startOf(member)));
      this.#giveUp(member);
    }
  }

  #giveUp(file: string): void {
    this.#givenUp.add(file);
    this.#stale.delete(file);
  }
}

function byFile(shown: Map<string, Change[]>): Map<string, Change & { writer: string }> {
  return new Map([...shown].flatMap(([writer, changes]) => changes.map((each) => [each.file, { ...each, writer }])));
}
