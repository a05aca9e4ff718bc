import type { AsyncLocalStorage } from "node:async_hooks";
import path from "node:path";
import { Problem, type Location } from "../../diagnostics/diagnostic.js";
import { load } from "../../load.js";
import type { Directive } from "../../template/directives.js";
import { TEMPLATE_SUFFIX } from "../../workspace/source-kind.js";
import { MAX_SIZE } from "../../workspace/disk.js";
import { resolveGiven } from "../../workspace/paths.js";
import type { Job, JobResult, Output, TracedText } from "../protocol.js";
import { JsonValues } from "./json-values.js";

const PIECES_A_CHUNK = 4096;

/** Text that is being written. */
export class Sink {
  /** Stays empty unless the output is traced. */
  readonly trace: TracedText[] = [];
  #chunks = "";
  #pieces: string[] = [];

  add(text: string): void {
    // Joined now and then: millions of separate strings would take many times their length in memory.
    if (this.#pieces.push(text) < PIECES_A_CHUNK) return;
    this.#chunks = this.text;
    this.#pieces = [];
  }

  get text(): string {
    return this.#chunks + this.#pieces.join("");
  }
}

/** Where text goes now, and where `setOutput()` returns to. A generator starts with neither. */
interface Cursor {
  current: Sink | undefined;
  own: Sink | undefined;
  renderDepth: number;
}

type Written = Pick<JobResult, "text" | "trace" | "outputs" | "ownFile" | "jsonValues">;

/** Everything that one template writes. */
export class Outputs {
  readonly #own: Sink | undefined;
  /** By absolute path. `site` was made where the file was first named. */
  readonly #files = new Map<string, { sink: Sink; site: Error }>();
  readonly headers: Sink[] = [];
  readonly footers: Sink[] = [];
  readonly jsonValues = new JsonValues();
  /** Set by text that came after the template had ended. */
  #lateWrite: Problem | undefined;

  readonly #root: Cursor;
  // Lets `withOutput` and `render` calls overlap, as under Promise.all, without mixing their text.
  #cursors: AsyncLocalStorage<Cursor> | undefined;
  readonly #unfinished = new Set<Promise<unknown>>();
  #length = 0;
  #closed = false;

  readonly #locateCaller: (() => Location) | undefined;
  /** The traces of rendered templates, by their text without white space, which a value tag may add. */
  readonly #renderedTraces = new Map<string, TracedText[]>();

  /** With `locateCaller`, the output is traced. */
  constructor(hasOwnOutput: boolean, locateCaller: (() => Location) | undefined) {
    this.#locateCaller = locateCaller;
    this.#own = hasOwnOutput ? new Sink() : undefined;
    this.#root = { current: this.#own, own: this.#own, renderDepth: 0 };
  }

  get renderDepth(): number {
    return this.#cursor.renderDepth;
  }

  write(text: string, isLiteral = false): void {
    const sink = this.#cursor.current;
    if (this.#closed) {
      const message =
        "This is written after the template has ended. Await the call, and use for...of in place of forEach.";
      this.#lateWrite ??= new Problem("badCall", message);
    } else if ((this.#length += text.length) > MAX_SIZE) throw outputTooLarge();
    else if (sink) {
      sink.add(text);
      if (this.#locateCaller && text !== "") {
        const rendered = isLiteral ? undefined : this.#renderedTraces.get(text.replace(/\s+/g, ""));
        for (const part of rendered ?? [{ text, location: this.#locateCaller(), isLiteral }]) sink.trace.push(part);
      }
    } else if (text.trim() !== "") {
      throw new Problem(
        "badCall",
        "A generator has no output of its own. Call PreSharp.setOutput(path) before writing.",
      );
    }
  }

  /** Without a file, returns to the template's own output. */
  switchTo(file: string | undefined): void {
    const cursor = this.#cursor;
    cursor.current = file === undefined ? cursor.own : this.#sinkOf(file);
  }

  withFile<Result>(file: string, body: () => Result): Result {
    return this.#with({ ...this.#cursor, current: this.#sinkOf(file) }, body);
  }

  /** Sends what `body` writes to `sink`. */
  capture<Result>(sink: Sink, body: () => Result, renderDepth = this.renderDepth): Result {
    return this.#with({ current: sink, own: sink, renderDepth }, body);
  }

  /** Rendered text counts towards the limit where it is finally written, not at each level. */
  release(sink: Sink): string {
    const { text } = sink;
    this.#length -= text.length;
    if (sink.trace.length > 0) this.#renderedTraces.set(text.replace(/\s+/g, ""), sink.trace);
    return text;
  }

  /** Waits for async bodies that the template did not await. */
  async finished(): Promise<void> {
    while (this.#unfinished.size > 0) await Promise.allSettled(this.#unfinished);
  }

  close(): void {
    this.#closed = true;
    this.#cursors?.disable();
  }

  /** All that was written, with headers and footers. `directive` names a template file's own output. */
  collect(job: Job, directive: Directive | undefined, locate: (site: Error) => Location): Written {
    if (this.#lateWrite) throw this.#lateWrite;
    const traceOf = (...sinks: (Sink | undefined)[]): TracedText[] | undefined =>
      this.#locateCaller && sinks.flatMap((sink) => sink?.trace ?? []);
    const outputs = [...this.#files].map(([file, { sink, site }]): Output => ({
      file,
      text: sink.text,
      location: locate(site),
      trace: traceOf(...this.headers, sink, ...this.footers),
    }));
    const jsonValues = this.jsonValues.collect(locate);
    const written: Written = { text: this.#own?.text ?? "", trace: traceOf(this.#own), outputs, jsonValues };
    if (job.kind === "templateFile" && (outputs.length + jsonValues.length === 0 || written.text.trim() !== "")) {
      const { file } = job.template;
      const ownFile = directive
        ? resolveGiven(path.dirname(file), directive.value)
        : file.slice(0, -TEMPLATE_SUFFIX.length);
      const trace = traceOf(...this.headers, this.#own, ...this.footers);
      outputs.unshift({ file: ownFile, text: written.text, location: (directive ?? job).location, trace });
      Object.assign(written, { text: "", ownFile });
    }

    const [header, footer] = [this.headers, this.footers].map((sinks) => sinks.map((sink) => sink.text).join(""));
    let size = job.kind === "region" ? Buffer.byteLength(written.text) : 0;
    for (const output of outputs) {
      output.text = `${header}${output.text}${footer}`;
      if ((size += Buffer.byteLength(output.text)) > MAX_SIZE) break;
    }
    if (size > MAX_SIZE) throw outputTooLarge();
    return written;
  }

  get #cursor(): Cursor {
    return this.#cursors?.getStore() ?? this.#root;
  }

  #sinkOf(file: string): Sink {
    let output = this.#files.get(file);
    if (!output) this.#files.set(file, (output = { sink: new Sink(), site: new Error() }));
    return output.sink;
  }

  #with<Result>(cursor: Cursor, body: () => Result): Result {
    this.#cursors ??= new (load<typeof import("node:async_hooks")>("node:async_hooks").AsyncLocalStorage)();
    const result = this.#cursors.run(cursor, body);
    if (!(result instanceof Promise)) return result;
    this.#unfinished.add(result);
    return result.finally(() => this.#unfinished.delete(result)) as Result;
  }
}

function outputTooLarge(): Problem {
  const message =
    "This template has written more than 64 MiB. Look for a loop that does not end, or split the template.";
  return new Problem("outputTooLarge", message);
}
