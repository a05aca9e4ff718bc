import path from "node:path";
import { checkedOptions } from "../../data/options.js";
import { readData } from "../../data/read-data.js";
import { Problem } from "../../diagnostics/diagnostic.js";
import { resolveGiven, resolveInput } from "../../workspace/paths.js";
import type { JobContext } from "../job-context.js";
import { ownModule } from "../modules/packages.js";
import type { Presets } from "./preset-types.js";
import type { PreSharp } from "./types.js";
import { Sink, type Outputs } from "./outputs.js";
import { valueText } from "./values.js";

export interface ApiParts {
  outputs: Outputs;
  render(file: string, params: unknown): Promise<string>;
  warn(message: string): void;
}

/** The `PreSharp` object of one template. */
export function createApi({ job, settings, reader, cache }: JobContext, { outputs, render, warn }: ApiParts): PreSharp {
  const { file } = job.template;
  const folder = path.dirname(file);
  const resolve = (name: string, value: unknown, from = resolveInput): string => {
    if (typeof value === "string" && value !== "" && !value.includes("\0")) return from(folder, value);
    throw badArgument(name, "a path", value);
  };
  const outputPath = (name: string, value: unknown): string => {
    if (typeof value === "string" && /(^|[/\\])\.{0,2}$/.test(value))
      throw badArgument(name, "the path of a file", value);
    return resolve(name, value, resolveGiven);
  };
  const callable = <Result>(name: string, body: () => Result): (() => Result) => {
    if (typeof body === "function") return body;
    throw badArgument(name, "a function that writes the text", body);
  };
  const frame = <Result>(name: string, sinks: Sink[], body: () => Result): Result => {
    const sink = new Sink();
    sinks.push(sink);
    return outputs.capture(sink, callable(name, body));
  };

  let presets: Presets | undefined;

  return Object.freeze({
    file,
    get presets() {
      return (presets ??= ownModule<{ createPresets(): Presets }>("presets").createPresets());
    },
    defines: Object.freeze(Object.assign(Object.create(null) as Record<string, string>, settings.defines)),
    write: (value) => outputs.write(valueText(value)),
    readText: (name) => reader.text(resolve("readText", name)).text,
    readData: ((name: string, given?: unknown) => {
      const absolute = resolve("readData", name);
      const { bytes } = reader.bytes(absolute);
      return readData(cache.memory, absolute, bytes, settings.encoding, checkedOptions(absolute, given));
    }) as PreSharp["readData"],
    glob(patterns) {
      const list: unknown[] = Array.isArray(patterns) ? [...patterns] : [patterns];
      if (list.every((pattern) => typeof pattern === "string" && pattern !== "")) {
        return reader.glob({ folder, patterns: list as string[] });
      }
      throw badArgument("glob", "a pattern or a list of patterns", patterns);
    },
    render: (name, params = {}) => render(resolve("render", name), params),
    // `setOutput(undefined)` is a slip, and must not quietly return to the own output.
    setOutput: (...names: unknown[]) =>
      outputs.switchTo(names.length === 0 ? undefined : outputPath("setOutput", names[0])),
    withOutput: (name, body) => outputs.withFile(outputPath("withOutput", name), callable("withOutput", body)),
    setJson(name, keyPath, value) {
      const keys: unknown[] = Array.isArray(keyPath) ? [...keyPath] : [keyPath];
      if (keys.length === 0 || !keys.every(isKey)) {
        throw badArgument(
          "setJson",
          "a key, or a list of keys and indexes",
          keys.find((key) => !isKey(key)),
        );
      }
      outputs.jsonValues.set(outputPath("setJson", name), keys, value);
    },
    header: (body) => frame("header", outputs.headers, body),
    footer: (body) => frame("footer", outputs.footers, body),
    warn: (message) => warn(String(message)),
    fail(message) {
      throw new Problem("failed", String(message));
    },
  } satisfies PreSharp);
}

function isKey(key: unknown): key is string | number {
  return typeof key === "string" || (Number.isSafeInteger(key) && (key as number) >= 0);
}

function badArgument(name: string, wanted: string, value: unknown): Problem {
  const found = typeof value === "string" ? JSON.stringify(value) : value === null ? "null" : typeof value;
  return new Problem("badCall", `PreSharp.${name} needs ${wanted}, but got ${found}.`);
}
