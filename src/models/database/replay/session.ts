import { Problem } from "../../../diagnostics/diagnostic.js";
import { locate } from "../../../diagnostics/lines.js";
import type { Script } from "../script.js";
import type { Catalog, Value } from "./catalog.js";
import { Cursor } from "./cursor.js";
import { type Builtins, Evaluator, isKnown } from "./evaluator.js";
import { outlineOf } from "./tables.js";
import { Fault, Refusal, type Token } from "./tokens.js";

/** A `jump` leaves the block that has its label. */
export type Step =
  | { kind: "plain"; tokens: Token[] }
  | { kind: "block"; steps: Step[]; label?: string }
  | { kind: "jump"; label: string }
  | { kind: "if"; condition: Token[]; met: Step[]; unmet: Step[] }
  | { kind: "loop"; condition?: Token[]; steps: Step[]; offset: number }
  | { kind: "try"; steps: Step[]; handler?: Step[]; resumes?: boolean };

export interface Language {
  /** The batches of a script. */
  parse(text: string): Iterable<Step[]>;
  perform(statement: Cursor, session: Session): void;

  builtins: Builtins;
  /** Whether a variable outlives its batch, and is seen by the procedures that are called. */
  isShared(variable: string): boolean;
}

/** The label of a whole batch or procedure. */
export const RETURN = "";
/** One statement that is no definition, whatever its unknown parts are. */
const LEAVES_SCHEMA =
  /^\s*(select|insert(\s+ignore)?(\s+into)?|update|delete|truncate|grant|dbcc|alter\s+(database|sequence|index))\s(?!.*(\b(create|alter|drop|rename|exec|execute|into)\b|;\s*\S))/is;
const [MOST_TURNS, MOST_DEPTH] = [2000, 32];

/** A place from which it is not known whether statements run, and the schema at that place. */
interface Doubt {
  outline: string;
  offset: number | undefined;
}

/** Runs scripts against a catalogue. What may or may not run is run too, and must leave the schema as it was. */
export class Session {
  readonly evaluator: Evaluator;
  /** By their names in lower case. */
  variables = new Map<string, Value>();
  #script: Script = { file: "", text: "" };
  #offset = 0;
  #depth = 0;
  #doubts = 0;
  #resumes = false;
  /** The blocks that may have been left already. */
  #mayHaveLeft = new Map<string, Doubt>();
  #outline = { version: -1, text: "" };

  constructor(
    readonly catalog: Catalog,
    readonly language: Language,
  ) {
    this.evaluator = new Evaluator(catalog, language.builtins, () => this.variables);
  }

  get isInDoubt(): boolean {
    return this.#doubts > 0 || this.#mayHaveLeft.size > 0;
  }

  /** The file and line of the statement that is running. */
  get place(): string {
    const { file, text } = this.#script;
    return `${file}:${locate(file, text, this.#offset).line}`;
  }

  get outline(): string {
    const { catalog } = this;
    if (this.#outline.version !== catalog.version) {
      this.#outline = { version: catalog.version, text: outlineOf(catalog) };
    }
    return this.#outline.text;
  }

  runScripts(scripts: Script[]): void {
    try {
      for (const script of scripts) {
        this.#script = script;
        for (const batch of this.language.parse(script.text)) this.#scoped(batch, new Map());
      }
    } catch (thrown) {
      if (!(thrown instanceof Fault)) throw thrown;
      const { file, text } = this.#script;
      const lead = thrown instanceof Refusal ? "This statement failed" : "Cannot follow this statement";
      throw new Problem("badSchema", `${lead}: ${thrown.message}.`, locate(file, text, thrown.offset ?? this.#offset));
    } finally {
      this.evaluator.close();
    }
  }

  set(name: string, value: Value): void {
    this.variables.set(name.toLowerCase(), value);
  }

  /** Runs SQL that is made at run time, and gives its variables. */
  execute(sql: Value, variables = new Map<string, Value>()): Map<string, Value> {
    if (!isKnown(sql) && LEAVES_SCHEMA.test(String(sql))) {
      for (const table of this.catalog.tables) table.rows = undefined;
      this.catalog.version++;
      return new Map();
    }
    if (!isKnown(sql)) throw new Fault("only a server can tell what SQL it runs. Write that SQL out, or load a dump");
    return this.call("the SQL that it runs", () => [...this.language.parse(String(sql ?? ""))].flat(), variables);
  }

  /** Runs statements from elsewhere, and gives their variables. A fault in them is reported at the call. */
  call(what: string, parse: () => Step[], variables: Map<string, Value>): Map<string, Value> {
    if (this.#depth >= MOST_DEPTH) throw new Fault("its calls nest too deeply");
    const [left, doubts] = [this.#mayHaveLeft, this.#doubts];
    [this.#mayHaveLeft, this.#doubts] = [new Map(), doubts + left.size];
    this.#depth++;
    try {
      return this.#scoped(parse(), variables);
    } catch (thrown) {
      if (thrown instanceof Fault) {
        thrown.offset = undefined;
        if (this.#depth === 1) thrown.message = `in ${what}, ${thrown.message}`;
      }
      throw thrown;
    } finally {
      this.#depth--;
      [this.#mayHaveLeft, this.#doubts] = [left, doubts];
    }
  }

  #scoped(steps: Step[], own: Map<string, Value>): Map<string, Value> {
    const outer = this.variables;
    const share = (from: Map<string, Value>, to: Map<string, Value>) => {
      for (const [name, value] of from) if (this.language.isShared(name)) to.set(name, value);
    };
    share(outer, (this.variables = own));
    try {
      const left = this.#block(steps, RETURN);
      if (left !== undefined || this.#mayHaveLeft.size > 0) throw new Fault("it jumps to a label inside another block");
      return own;
    } finally {
      share(own, (this.variables = outer));
    }
  }

  /** Gives the label of the block to leave, if any. */
  #run(steps: Step[]): string | undefined {
    for (const step of steps) {
      const label = this.#step(step);
      if (label !== undefined) return label;
    }
    return undefined;
  }

  #step(step: Step): string | undefined {
    switch (step.kind) {
      case "plain":
        return this.#plain(step.tokens);
      case "jump":
        return step.label;
      case "block":
        return this.#block(step.steps, step.label);
      case "if": {
        const isMet = this.evaluator.test(step.condition);
        if (isMet !== undefined) return this.#run(isMet ? step.met : step.unmet);
        for (const steps of [step.met, step.unmet]) this.#maybe(steps, step.condition[0]?.offset);
        return undefined;
      }
      case "loop":
        return this.#loop(step);
      case "try":
        return this.#try(step);
    }
  }

  #plain(tokens: Token[]): undefined {
    if (this.#depth === 0) this.#offset = tokens[0]?.offset ?? 0;
    const before = this.#mayHaveLeft.size > 0 ? new Map(this.variables) : undefined;
    try {
      this.language.perform(new Cursor(tokens), this);
    } catch (thrown) {
      if (!this.#resumes || !(thrown instanceof Refusal)) throw thrown;
    }
    if (before) this.#forgetChangesSince(before);
  }

  #block(steps: Step[], label: string | undefined): string | undefined {
    if (label === undefined) return this.#run(steps);
    let left: string | undefined;
    try {
      left = this.#run(steps);
    } catch (thrown) {
      if (!(thrown instanceof Refusal) || !this.#mayHaveLeft.has(label)) throw thrown;
    }
    const doubt = this.#mayHaveLeft.get(label);
    this.#mayHaveLeft.delete(label);
    if (doubt) this.#requireUnchanged(doubt);
    if (doubt && left !== undefined && left !== label)
      this.#mayHaveLeft.set(left, this.#mayHaveLeft.get(left) ?? doubt);
    return doubt || left === label ? undefined : left;
  }

  #loop({ condition, steps, offset }: Step & { kind: "loop" }): string | undefined {
    const doubts = this.#mayHaveLeft.size;
    for (let turn = 0; turn < MOST_TURNS && this.#mayHaveLeft.size === doubts; turn++) {
      const goesOn = condition ? this.evaluator.test(condition) : true;
      if (goesOn === false) return undefined;
      if (goesOn === undefined) break;
      const label = this.#run(steps);
      if (label !== undefined) return label;
    }
    // In the second turn, all that the first one set is unknown.
    this.#maybe(steps, offset);
    this.#maybe(steps, offset);
    return undefined;
  }

  #try({ steps, handler, resumes = false }: Step & { kind: "try" }): string | undefined {
    const before = this.#resumes;
    this.#resumes = resumes || (before && !handler);
    try {
      return this.#run(steps);
    } catch (thrown) {
      if (!handler || !(thrown instanceof Refusal)) throw thrown;
      return this.#run(handler);
    } finally {
      this.#resumes = before;
    }
  }

  #maybe(steps: Step[], offset: number | undefined): void {
    if (steps.length === 0) return;
    const [doubt, variables] = [{ outline: this.outline, offset }, new Map(this.variables)];
    this.#doubts++;
    try {
      const label = this.#run(steps);
      if (label !== undefined && !this.#mayHaveLeft.has(label)) this.#mayHaveLeft.set(label, doubt);
    } catch (thrown) {
      // The scripts do run on their server, so a branch that would fail is not the one taken.
      if (!(thrown instanceof Refusal)) throw thrown;
    } finally {
      this.#doubts--;
    }
    this.#requireUnchanged(doubt);
    this.#forgetChangesSince(variables);
  }

  #forgetChangesSince(before: Map<string, Value>): void {
    for (const [name, value] of this.variables) if (before.get(name) !== value) this.variables.set(name, undefined);
  }

  #requireUnchanged({ outline, offset }: Doubt): void {
    if (this.outline === outline) return;
    throw new Fault(
      "the schema depends on a condition that only a server can decide. Simplify it, or load a dump",
      offset,
    );
  }
}
