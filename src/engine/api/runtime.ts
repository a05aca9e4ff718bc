import type { Runtime } from "../../template/emit.js";
import type { Tracer } from "../compile/tracer.js";
import type { Outputs } from "./outputs.js";
import { valueText } from "./values.js";

/** What emitted code calls. Not closures: cached compiled code would keep those alive, and the whole job with them. */
export class TemplateRuntime implements Runtime {
  readonly #texts: string[];
  readonly #outputs: Outputs;
  readonly #tracer: Tracer;

  constructor(texts: string[], outputs: Outputs, tracer: Tracer) {
    this.#texts = texts;
    this.#outputs = outputs;
    this.#tracer = tracer;
  }

  text(text: string): void {
    this.#outputs.write(text, true);
  }

  textAt(index: number): void {
    this.#outputs.write(this.#texts[index] as string, true);
  }

  value(value: unknown, indent?: string): void {
    this.#outputs.write(valueText(value, indent));
  }

  throwing(): { value?: unknown } {
    return this.#tracer.throwing();
  }
}
