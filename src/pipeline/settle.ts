import { error, hasErrors, startOf, type Diagnostic } from "../diagnostics/diagnostic.js";
import { sameContent } from "../workspace/disk.js";
import { decode } from "../workspace/encoding.js";
import { relativePath } from "../workspace/paths.js";
import type { Change } from "../workspace/write.js";
import { generate, type Context } from "./generate.js";
import { Graph } from "./graph.js";
import { changesOf, type Outcome, type Source, type Step } from "./outcome.js";
import { Readers } from "./readers.js";
import { standInFor } from "./stand-in.js";

/** A cycle may run this often, and once more for each of its sources. Output that doubles each time stays small. */
const BASE_RUNS = 10;
/** No source runs more often, however it is linked. */
const MOST_RUNS = 60;

export type Planner<Planned extends Step> = (outcomes: Map<string, Outcome>) => Map<string, Planned>;

/** Runs sources, and again those that read what another changes, until each has seen the files as they will be. */
export class Settler<Planned extends Step> {
  readonly outcomes = new Map<string, Outcome>();
  steps = new Map<string, Planned>();

  readonly #context: Context;
  readonly #plan: Planner<Planned>;
  /** What the view held before any template ran. */
  readonly #base: Map<string, Buffer | null>;
  readonly #graph = new Graph();
  readonly #stale = new Set<string>();
  readonly #runs = new Map<string, number>();
  /** The changes that are in the view, by the source that makes them. */
  #shown = new Map<string, Change[]>();
  /** A template may fail only for want of what its own file is yet to write, so at first no failure is final. */
  #isHopeful = true;
  readonly #givenUp = new Set<string>();
  /** The template that last wrote a whole file. */
  readonly #writerOf: (file: string) => string | undefined;
  /** Stale generated files less their faults, which are shown for as long as their writers fail. */
  readonly #standIns = new Map<string, Change & { writer: string }>();
  /** The writers that got past their stale output. Should they fail again, their new output is at fault. */
  readonly #mended = new Set<string>();

  constructor(context: Context, plan: Planner<Planned>, writerOf: (file: string) => string | undefined) {
    this.#writerOf = writerOf;
    this.#context = context;
    this.#plan = plan;
    this.#base = new Map(context.view.changes);
  }

  async settle(sources: Source[]): Promise<void> {
    await this.#run(sources);
    await this.#runStale();
    await this.#getPastStaleOutput();
    this.#isHopeful = false;
    if ([...this.outcomes.values()].some(({ diagnostics }) => hasErrors(diagnostics))) await this.fail(new Map());
  }

  /** Adds diagnostics to sources that have run. What those with errors would have written is withdrawn. */
  async fail(diagnostics: Map<string, Diagnostic[]>): Promise<void> {
    for (const [file, added] of diagnostics) this.outcomes.get(file)?.diagnostics.push(...added);
    this.#replan();
    await this.#runStale();
  }

  /** A template may fail in the very code that it is about to replace, such as a barrel that names a deleted module. */
  async #getPastStaleOutput(): Promise<void> {
    const first = new Map(this.outcomes);
    while ([...this.outcomes.values()].some((outcome) => this.#addStandIn(outcome))) {
      this.#runs.clear();
      this.#replan();
      await this.#runStale();
    }
    // Where that did not help, either error may be the cause.
    for (const [file, { diagnostics }] of this.outcomes) {
      if (!hasErrors(diagnostics)) continue;
      const isNew = ({ message }: Diagnostic): boolean => !diagnostics.some((each) => each.message === message);
      diagnostics.unshift(...(first.get(file)?.diagnostics.filter(isNew) ?? []));
    }
  }

  #addStandIn({ source, templates, diagnostics }: Outcome): boolean {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    for (const place of errors.flatMap(({ location, notes }) => [location, ...notes.map((note) => note.location)])) {
      if (!place || !templates.some(({ inputs }) => inputs.files.includes(place.file))) continue;
      const { file } = place;
      const writer = this.#writerOf(file) ?? file;
      const earlier = this.#standIns.get(file);
      const shown = this.#shown.get(writer)?.find((change) => change.file === file);
      const hasFailed = hasErrors(this.outcomes.get(writer)?.diagnostics ?? []) && !this.#givenUp.has(writer);
      if (shown !== earlier || !hasFailed || this.#mended.has(writer)) continue;
      const bytes = this.#context.view.read(file, true);
      const text = bytes && decode(bytes, source.settings.encoding).text;
      const standIn = text === undefined ? undefined : standInFor(text, place, writer !== file);
      if (standIn === undefined || standIn === text) continue;
      const after = standIn === null ? undefined : Buffer.from(standIn);
      this.#standIns.set(file, { file, writer, before: earlier?.before ?? bytes, after });
      return true;
    }
    return false;
  }

  async #runStale(): Promise<void> {
    while (this.#stale.size > 0) {
      const ready = this.#graph.ready(this.#stale);
      for (const file of ready) this.#giveUpIfEndless(file);
      await this.#run(ready.flatMap((file) => (this.#stale.delete(file) && this.outcomes.get(file)?.source) || []));
    }
  }

  async #run(sources: Source[]): Promise<void> {
    for (const outcome of await generate(sources, this.#context)) {
      const { file } = outcome.source;
      this.outcomes.set(file, outcome);
      this.#runs.set(file, (this.#runs.get(file) ?? 0) + 1);
    }
    this.#replan();
  }

  #replan(): void {
    this.steps = this.#plan(this.outcomes);
    for (const [file, { writer }] of this.#standIns) {
      if (this.steps.has(writer) && this.#standIns.delete(file)) this.#mended.add(writer);
    }
    const shown = new Map<string, Change[]>();
    for (const [file, { changes }] of this.steps) if (changes.length > 0) shown.set(file, changes);
    for (const [file, outcome] of this.outcomes) {
      if (this.#givenUp.has(file) || !hasErrors(outcome.diagnostics)) continue;
      if (!this.#isHopeful) this.#giveUp(file);
      else {
        // Withdrawing the output that made a template fail would only bring it back.
        const kept = (this.#shown.get(file) ?? changesOf(outcome)).filter((change) => !this.#standIns.has(change.file));
        const changes = [...kept, ...[...this.#standIns.values()].filter(({ writer }) => writer === file)];
        if (changes.length > 0) shown.set(file, changes);
      }
    }
    if (shown.size > 0 || this.#shown.size > 0) this.#show(shown);
  }

  /** Lays the changes over the view, and marks the sources that saw something else. */
  #show(shown: Map<string, Change[]>): void {
    const [earlier, later] = [byFile(this.#shown), byFile(shown)];
    this.#shown = shown;
    const { changes } = this.#context.view;
    changes.clear();
    for (const [file, content] of this.#base) changes.set(file, content);
    for (const [file, { after }] of later) changes.set(file, after ?? null);

    const readers = new Readers();
    for (const [file, { templates }] of this.outcomes) for (const { inputs } of templates) readers.add(file, inputs);
    for (const [writer, { products }] of this.outcomes) {
      for (const file of [writer, ...products.map((product) => product.file)]) {
        for (const reader of readers.of(file, false)) this.#graph.link(writer, reader);
      }
    }
    for (const [file, { writer, before }] of new Map([...earlier, ...later])) {
      const [was, is] = [earlier, later].map((map) => (map.has(file) ? map.get(file)?.after : before));
      for (const reader of sameContent(was, is) ? [] : readers.of(file, !was || !is)) {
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
